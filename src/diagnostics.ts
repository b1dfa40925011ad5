import type { Node } from "@babel/types";

/** A mistake in the user's code or options. Each host adds a code frame that points at `node`. */
export class UsageError extends Error {
  constructor(
    message: string,
    public node?: Node,
  ) {
    super(message);
  }
}

let collected: UsageError[] | undefined;

/** Throws the error, unless errors are being collected. */
export function report(error: UsageError): void {
  if (!collected) throw error;
  collected.push(error);
}

export const hasReported = (): boolean => !!collected?.length;

/** Runs `action` for each item. While errors are being collected, one that fails does not stop the rest. */
export function forEachReporting<T>(items: Iterable<T>, action: (item: T) => void): void {
  for (const item of items) {
    try {
      action(item);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      report(error);
    }
  }
}

/** Runs `action`, and adds to `errors` each one after which it can go on. */
export function collectingInto<T>(errors: UsageError[], action: () => T): T {
  collected = errors;
  try {
    return action();
  } finally {
    collected = undefined;
  }
}

/** Warnings with the same key are printed once. */
export type Warning = [message: string, key: string];

const warned = new Set<string>();
let due: Warning[] | undefined;
let isFirstAnywhere: (key: string) => boolean = () => true;

/** For a build of several processes. `claim` gives whether no other has printed the warning. */
export function shareWarnings(claim: (key: string) => boolean): void {
  isFirstAnywhere = claim;
}

export function warnOnce(message: string, key: string = message): void {
  due?.push([message, key]);
  if (warned.has(key)) return;
  warned.add(key);
  if (isFirstAnywhere(key)) console.warn(`callsite.macro: ${message}`);
}

/** The result of `action`, and the warnings that were due meanwhile, printed or not. */
export function withWarnings<T>(action: () => T): [T, Warning[]] {
  const warnings: Warning[] = (due = []);
  try {
    return [action(), [...new Map(warnings.map((one) => [one[1], one])).values()]];
  } finally {
    due = undefined;
  }
}

/** `"a", "b" or "c"`, for errors that list the valid values. */
export function oneOf(values: readonly unknown[]): string {
  const quoted = values.map((value) => JSON.stringify(value));
  const last = quoted.pop() ?? "";
  return quoted.length > 0 ? `${quoted.join(", ")} or ${last}` : last;
}
