import type { Site } from "../api";

type List = ArrayLike<unknown>;
type Marked = Record<symbol, unknown>;

export function isSite(value: unknown): value is Site {
  return typeof (value as Site)?.line === "number" && typeof (value as Site).file === "string";
}

export function isMarked(value: unknown): value is Marked {
  return value != null && {}.hasOwnProperty.call(value, Symbol.for("callsite.macro"));
}

/** The site in the extra argument, which follows the `declared` parameters. */
export function peekSite(args: List, declared: number): Site | undefined {
  const last = args.length > declared ? args[args.length - 1] : undefined;
  const site = isMarked(last) ? last[Symbol.for("callsite.macro")] : undefined;
  return isSite(site) ? site : undefined;
}

/** Removes the extra argument from a rest parameter, and gives its site. */
export function takeSite(rest: unknown[]): Site | undefined {
  const site = peekSite(rest, 0);
  if (rest.length > 0 && isMarked(rest[rest.length - 1])) rest.pop();
  return site;
}

/** Removes the extra argument from `arguments`, and the padding that put it in its place. */
export function dropSite(args: List, declared: number): void {
  if (args.length <= declared || !isMarked(args[args.length - 1])) return;
  do Array.prototype.pop.call(args);
  while (args.length > 0 && args.length <= declared && args[args.length - 1] === undefined);
}

/** For a call with a spread, where positions are known only at run time. */
export function fillArgument(args: unknown[], index: number, site?: Site): unknown[] {
  if (args[index] === undefined) args[index] = site;
  return args;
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

/** A site forwarded with `asCaller` has no `short` of its own. */
export function shortName(site: Site & { short?: string }): string {
  return site.short ?? site.function.slice(site.function.lastIndexOf(".") + 1);
}

export function fullName(site: Site): string {
  return site.function && `${site.module}:${site.function}`;
}

export function warnIfStale(name: string, args: List, positional: boolean): void {
  if (globalThis.process?.env?.NODE_ENV === "production") return;
  const fields = ["file", "line", "column", "function", "module"];
  const hasFields = (value: unknown): boolean =>
    value != null && fields.every((field) => ({}).hasOwnProperty.call(value, field));
  // forEach and its kin end with an array, and their element may well be a site of the user's.
  const maySayStale = positional && !Array.isArray(args[args.length - 1]);
  if (!Array.from(args).some((arg) => isMarked(arg) || (maySayStale && hasFields(arg)))) return;
  const warned = ((warnIfStale as { warned?: Set<string> }).warned ??= new Set());
  if (warned.has(name)) return;
  warned.add(name);
  console.warn(
    `callsite.macro: ${name} got its call site in the wrong parameter, so its caller was ` +
      "probably compiled against an older version of it. Clear your build cache.",
  );
}
