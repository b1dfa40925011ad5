/**
 * The first arguments of a console call, with their place. This is written into the call itself, so
 * that a function which is sent elsewhere as text still runs.
 */
export function prefixed(place: string, args: unknown[]): unknown[] {
  try {
    if (args.length === 0 || args[0] instanceof Error) return args;
  } catch {
    // A revoked Proxy is no Error, and the console can show it.
  }
  if (typeof args[0] === "string") args[0] = place + " " + args[0];
  else args.unshift(place);
  return args;
}
