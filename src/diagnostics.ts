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

const warned = new Set<string>();

/** How often a warning was due, printed or not. */
export let warningCount = 0;

/** Prints a warning, unless this process has printed one with the same `key`. */
export function warnOnce(message: string, key: string = message): void {
  warningCount++;
  if (warned.has(key)) return;
  warned.add(key);
  console.warn(`callsite.macro: ${message}`);
}

/** `"a", "b" or "c"`, for errors that list the valid values. */
export function oneOf(values: readonly unknown[]): string {
  const quoted = values.map((value) => JSON.stringify(value));
  const last = quoted.pop() ?? "";
  return quoted.length > 0 ? `${quoted.join(", ")} or ${last}` : last;
}
