import type { Site } from "../api";

declare const isSite: typeof import("./sites").isSite;
declare const nodeUtil: typeof import("./node").nodeUtil;
declare const inspectValue: typeof import("./inspect").inspectValue;
declare const safeDepth: typeof import("./environment").safeDepth;
declare const sketchValue: typeof import("./portable").sketchValue;

/** The arguments that matter only on failure: the reason, and the site to blame. */
type Late = [reason?: unknown, blamed?: unknown];

/** What a failed check throws. A new error's stack starts at the caller of `thrower`: the user's line. */
export function checkError(
  thrower: (...args: never[]) => void,
  own: Site,
  check: string,
  details: string,
  late: Late,
): unknown {
  const reason: unknown = typeof late[0] === "function" ? (late[0] as () => unknown)() : late[0];
  const site = isSite(late[1]) ? late[1] : own;
  let error = reason as Record<PropertyKey, unknown>;
  if (!(reason instanceof Error) && {}.toString.call(reason) !== "[object Error]") {
    if (Object(reason) === reason) return reason;
    const text = String((reason as string | symbol | undefined) ?? "");
    const why = text && `${text}: `;
    const message = `${why}${check} failed at ${site.file}:${site.line}${site.column === undefined ? "" : `:${site.column}`}`;
    error = new Error(message + details) as never;
    Error.captureStackTrace?.(error, thrower);
  }
  // An error keeps a site of its own, but one that is thrown again does not keep our last.
  const ours = Symbol.for("callsite.macro.site");
  if (error.site === error[ours] && Reflect.set(error, "site", site)) {
    Reflect.defineProperty(error, ours, { value: site, configurable: true });
  }
  return error;
}

export function enforce(
  value: unknown,
  site: Site,
  text: string,
  reason?: unknown,
  blamed?: unknown,
  deferred?: () => Late,
): unknown {
  if (value) return value;
  throw checkError(enforce, site, `enforce(${text})`, "", deferred ? deferred() : [reason, blamed]);
}

/** The first text is the whole condition's. `Reflect` stands for a part that was not evaluated. */
export function listParts(texts: string[], values: unknown[]): string {
  const inspect = nodeUtil()?.inspect;
  const lines = values.map((value, i) => {
    const depth = value === Reflect ? -1 : safeDepth(value);
    if (depth < 0) return "";
    const shown = inspect
      ? inspectValue(inspect, value, false, { safeDepth: depth })
      : sketchValue(value, Math.min(depth, 3));
    return `\n  ${texts[i + 1]} = ${shown.replace(/\n/g, "\n  ")}`;
  });
  return Array.from(new Set(lines)).join("");
}

export function assert(
  test: unknown,
  site: Site,
  texts: string[],
  values: unknown[],
  reason?: unknown,
  blamed?: unknown,
  deferred?: () => Late,
): void {
  if (test) return;
  const details = listParts(texts, values);
  throw checkError(
    assert,
    site,
    `assert(${texts[0]})`,
    details,
    deferred ? deferred() : [reason, blamed],
  );
}
