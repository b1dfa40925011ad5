import { UsageError } from "../diagnostics";

type Failure = Error & { code?: unknown; syscall?: unknown };

/** Errors are told by name, since those of Node's own modules are no `Error` inside Jest's sandbox. */
const KINDS = {
  /** A file or package that is not there, as a host's virtual `\0name`, or that we may not read or write. */
  missing: ({ syscall, code, message }: Failure): boolean =>
    syscall !== undefined ||
    // Yarn's Plug'n'Play, which reads packages from zip files, gives the system's code and names no call.
    /^E[A-Z]+$/.test(String(code)) ||
    (code === "ERR_INVALID_ARG_VALUE" && message.includes("null bytes")) ||
    /MODULE_NOT_FOUND|PATH_NOT_EXPORTED|ACCESS_DENIED|INVALID_(?:FILE_)?URL/.test(String(code)),
  /** The user's text is wrong, or is nested deeper than a parser can follow. */
  syntax: (error: Failure): boolean =>
    error instanceof UsageError || /^(?:Syntax|Range|URI)Error$/.test(error.name),
};

type Kind = keyof typeof KINDS;

export const isExpected = (error: unknown, kind: Kind): boolean => KINDS[kind](error as Failure);

/** The result of `action`, or `undefined` if it fails in one of the `expected` ways. */
export function attempt<T>(action: () => T, ...expected: Kind[]): T | undefined {
  try {
    return action();
  } catch (error) {
    if (expected.some((kind) => isExpected(error, kind))) return undefined;
    throw error;
  }
}
