import type { Site } from "../api";

type List = ArrayLike<unknown>;
type Marked = Record<symbol, unknown> & { given?: number };

/** `in` comes first because a Proxy's `get` trap may be tracked, and is handed the proxy itself. */
export function isSite(value: unknown): value is Site {
  const site = value as Site;
  const hasLine = typeof site === "object" && site !== null && "line" in site;
  return hasLine && typeof site.line === "number" && typeof site.file === "string";
}

/** `blanks` are the extra fields of the unknown site. */
export function siteOrUnknown(value: unknown, blanks?: object): Site {
  if (isSite(value)) return value;
  const site = { file: "<unknown caller>", line: 0, column: 0, function: "", module: "" };
  return Object.assign(site, blanks);
}

export function isMarked(value: unknown): value is Marked {
  return value != null && {}.hasOwnProperty.call(value, Symbol.for("callsite.macro"));
}

export function markedSite(value: unknown): unknown {
  return isMarked(value) ? value[Symbol.for("callsite.macro")] : undefined;
}

/** The site in the extra argument, which follows the `declared` parameters. */
export function peekSite(args: List, declared: number): unknown {
  return args.length > declared ? markedSite(args[args.length - 1]) : undefined;
}

/** Removes the extra argument from a rest parameter, and gives its site. */
export function takeSite(rest: unknown[]): unknown {
  return rest.length > 0 && isMarked(rest[rest.length - 1]) ? markedSite(rest.pop()) : undefined;
}

/** Gives `arguments` without the extra argument, or the padding that put that in its place. */
export function realArguments(args: List, declared: number): List {
  const kept = Symbol.for("callsite.macro.received");
  const mark = args[args.length - 1];
  if (kept in args || args.length <= declared || !isMarked(mark)) return args;
  const given = mark.given ?? 0;
  do Array.prototype.pop.call(args);
  while (args.length > given && args.length <= declared && args[args.length - 1] === undefined);
  return Object.defineProperty(args, kept, { value: markedSite(mark) });
}

/** The site that `realArguments` takes away, whether or not it has done so yet. */
export function keptSite(args: List, declared: number): unknown {
  return Reflect.get(realArguments(args, declared), Symbol.for("callsite.macro.received"));
}

export function restOfArguments(args: List, from: number, takesMark: boolean): unknown[] {
  const rest = Array.from(args).slice(from);
  if (takesMark) takeSite(rest);
  return rest;
}

/** A rest parameter, from what an object pattern left of the arguments, and the `last` that it took. */
export function restOfPattern(left: object, from: number, index = -1, last?: unknown): unknown[] {
  const all: unknown[] = Object.assign([], left);
  if (index >= 0 && !isMarked(last)) all[index] = last;
  return all.slice(from);
}

/** `given ?? site`, without a branch in the user's function. */
export function givenOr(given: unknown, site: Site): unknown {
  return given ?? site;
}

/** One object for each pair of a constant site and its parent. */
export function withParent(site: Site, parent: Site): Site {
  const all = ((withParent as { made?: WeakMap<Site, WeakMap<Site, Site>> }).made ??=
    new WeakMap());
  const made = all.get(site) ?? new WeakMap<Site, Site>();
  all.set(site, made);
  if (!made.has(parent)) made.set(parent, Object.assign({}, site, { parent }));
  return made.get(parent) as Site;
}

/** The props of a component that is called as a function. */
export function withProp(
  props: Record<string, unknown> | undefined,
  name: string,
  site: Site,
): object {
  if (props?.[name] !== undefined) return props;
  const copy = Object.create(props ? (Object.getPrototypeOf(props) as object) : {}) as object;
  return Object.assign(copy, props, { [name]: site });
}

/** What a tag is called with. The array of strings is then JavaScript's own, one for each place. */
export function tagArguments(...args: unknown[]): unknown[] {
  return args;
}

/** For a call with a spread, where positions are known only at run time. */
export function fillArgument(args: unknown[], index: number, site?: Site): unknown[] {
  if (site && args[index] === undefined) args[index] = site;
  return args;
}

/** The same for the extra argument. */
export function appendMark(args: unknown[], declared: number, mark?: Marked): unknown[] {
  if (!mark) return args;
  mark.given = args.length;
  args[Math.max(args.length, declared)] = mark;
  return args;
}

export function unless<T>(isConsole: boolean, site: T): T | undefined {
  return isConsole ? undefined : site;
}

/** A method of the console that has been bound, or replaced since it was taken, is known only as native. */
export function isConsoles(method: unknown): boolean {
  const text = typeof method === "function" ? Function.prototype.toString.call(method) : "";
  return /\[native code]\s*}\s*$/.test(text) || Object.values(console).includes(method);
}

/** A site with exactly the fields of `blanks`, which also stand in for those that it lacks. */
export function withFields(site: Record<string, unknown>, blanks: Record<string, unknown>): object {
  const { file, line, column, module } = site;
  const result: Record<string, unknown> = { file, line, column, function: site.function, module };
  Object.keys(blanks).forEach((key) => {
    const value = site[key] ?? blanks[key];
    if (value !== undefined) result[key] = value;
  });
  return result;
}

/** A site forwarded with `asCaller` may lack the field. */
export function siteField(site: Record<string, unknown>, field: string): unknown {
  return site[field] ?? "";
}

/** A site forwarded with `asCaller` has no `short` of its own. */
export function shortName(site: Site & { short?: string }): string {
  return site.short ?? site.function.slice(site.function.lastIndexOf(".") + 1);
}

export function fullName(site: Site): string {
  return site.function && `${site.module}:${site.function}`;
}

/** Gives `site`. If that is none, it looks for one among the arguments, which are `list` and `more`. */
export function checkFresh(
  site: unknown,
  name: string,
  positional: boolean,
  list: List,
  more?: unknown[],
): unknown {
  if (!isSite(site)) warnIfStale(name, Array.from(list).concat(more ?? []), positional);
  return site;
}

export function warnIfStale(name: string, args: unknown[], positional: boolean): void {
  if (globalThis.process?.env?.NODE_ENV === "production") return;
  const fields = ["file", "line", "column", "function", "module"];
  const hasFields = (value: unknown): boolean =>
    value != null && fields.every((field) => ({}).hasOwnProperty.call(value, field));
  // forEach and its kin end with an array, and their element may well be a site of the user's.
  const maySayStale = positional && !Array.isArray(args[args.length - 1]);
  if (!args.some((arg) => isMarked(arg) || (maySayStale && hasFields(arg)))) return;
  const warned = ((warnIfStale as { warned?: Set<string> }).warned ??= new Set());
  if (warned.has(name)) return;
  warned.add(name);
  console.warn(
    `callsite.macro: ${name} got its call site in the wrong parameter, so its caller was ` +
      "probably compiled against an older version of it. Clear your build cache.",
  );
}
