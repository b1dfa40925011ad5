// What Babel hands to a plugin or a macro.
import type { BabelFile, types } from "@babel/core";
import { UsageError } from "../diagnostics";

export interface Babel {
  types: typeof types;
}

export const rootOf = ({ opts }: BabelFile): string => opts.root ?? opts.cwd ?? process.cwd();

export function withCodeFrames<T>(
  file: BabelFile,
  errorClass: (new (message: string) => Error) | undefined,
  action: () => T,
): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const node = error.node ?? file.ast.program.body[0] ?? file.ast.program;
    throw file.hub.buildError(node, error.message, errorClass as ErrorConstructor);
  }
}
