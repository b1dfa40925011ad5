// These are written into a console call itself, so that a function which is sent elsewhere as text
// still runs.

/**
 * What stands for the first argument of a console call. React Compiler reads this, and memoises as it
 * did only while it changes nothing, joins with no `+`, and has no `||` or `?:` inside its `try`.
 */
export function prefixed(place: string, first: unknown): unknown[] {
  if (typeof first === "string") return [`${place} ${first}`];
  try {
    if (first instanceof Error) return [first];
  } catch {
    // A revoked Proxy is no Error, and the console can show it.
  }
  return [place, first];
}

/** The same for all the arguments. What is spread may be empty, and then a later one is the first. */
export function prefixedList(place: string, args: unknown[]): unknown[] {
  try {
    if (args.length === 0 || args[0] instanceof Error) return args;
  } catch {
    // A revoked Proxy.
  }
  if (typeof args[0] === "string") args[0] = place + " " + args[0];
  else args.unshift(place);
  return args;
}
