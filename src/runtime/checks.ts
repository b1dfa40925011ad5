import type { Site } from "../api";

declare const nodeInspector: typeof import("./inspect").nodeInspector;
declare const inspectValue: typeof import("./inspect").inspectValue;
declare const holdsEnvironment: typeof import("./environment").holdsEnvironment;
declare const sketchValue: typeof import("./inspect").sketchValue;

/** What a failed check throws. A new error's stack starts at the caller of `thrower`: the user's line. */
export function checkError(
  thrower: (...args: never[]) => void,
  site: Site,
  check: string,
  given: unknown,
  details: () => string,
): unknown {
  const reason: unknown = typeof given === "function" ? (given as () => unknown)() : given;
  let error = reason as Record<PropertyKey, unknown>;
  if (!(reason instanceof Error) && {}.toString.call(reason) !== "[object Error]") {
    if (Object(reason) === reason) return reason;
    const text = String((reason as string | symbol | undefined) ?? "");
    const why = text && `${text}: `;
    const message = `${why}${check} failed at ${site.file}:${site.line}:${site.column}`;
    error = new Error(message + details()) as never;
    Error.captureStackTrace?.(error, thrower);
  }
  // An error keeps a site of its own, but one that is thrown again does not keep our last.
  const ours = Symbol.for("callsite.macro.site");
  if (error.site === error[ours] && Reflect.set(error, "site", site)) {
    Reflect.defineProperty(error, ours, { value: site, configurable: true });
  }
  return error;
}

export function enforceFailed(site: Site, text: string, reason?: unknown): never {
  throw checkError(enforceFailed, site, `enforce(${text})`, reason, () => "");
}

/** This function itself is the value of a part that was not evaluated. */
export function assertFailed(
  site: Site,
  text: string,
  labels: string[],
  values: unknown[],
  reason?: unknown,
): never {
  throw checkError(assertFailed, site, `assert(${text})`, reason, () => {
    const inspect = nodeInspector();
    const lines = values.map((value, i) => {
      if (value === assertFailed || holdsEnvironment(value)) return "";
      const shown = inspect ? inspectValue(inspect, value, false) : sketchValue(value, []);
      return `\n  ${labels[i]} = ${shown.replace(/\n/g, "\n  ")}`;
    });
    return Array.from(new Set(lines)).join("");
  });
}
