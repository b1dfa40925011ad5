// What carries among the exports of a module, and among the imports of a file.
import { isSpecialMethod } from "../proof/special-methods";
import { ITSELF } from "../source/name-uses";
import { typeKey } from "../source/scope";
import { WHOLE, type Reference } from "../source/record";
import {
  after,
  before,
  isSurelyOnlyTracked,
  MARK,
  NONE,
  onlyExports,
  union,
  type Routes,
} from "./routes";
import { exportNamed, GIVES, property } from "./steps";

/** The routes of each export that carries, by its name or `typeKey`. `WHOLE` has those of `module.exports`. */
export type Exported = ReadonlyMap<string, Routes>;

/** What carries of the names that a file imports, by the specifier that they come from. */
export type Carrying = ReadonlyMap<string, Exported>;

/** This package's. The macros among them have no route, but a file that imports one needs a proof. */
export const OUR_EXPORTS: Exported = new Map([
  ...["Caller", "CallerArgs"].map((name) => [typeKey(name), MARK] as const),
  ...["caller", "callerOf", "asCaller", "currentFunction", "mangledName", "default"].map(
    (name) => [name, NONE] as const,
  ),
]);

export function routesOfExport(exported: Exported | undefined, key: string): Routes {
  if (!exported) return NONE;
  const commonjs = exported.get(WHOLE) ?? NONE;
  const asDefault =
    key === "default" ? commonjs : key === typeKey("default") ? after(commonjs, GIVES) : NONE;
  return union([exported.get(key) ?? NONE, after(commonjs, property(key)), asDefault]);
}

/** The routes of `import * as all`, or of what `require` gives. */
export function routesOfModule(exported: Exported | undefined): Routes {
  if (!exported) return NONE;
  const named = [...exported].map(([key, routes]) =>
    key === WHOLE
      ? union([routes, before(exportNamed("default"), routes)])
      : before(exportNamed(key), routes),
  );
  return union(named);
}

/** Gives whether `all` has gained anything. */
export function addRoutes(all: Map<string, Routes>, key: string, routes: Routes): boolean {
  const known = all.get(key);
  all.set(key, union([known ?? NONE, routes]));
  return all.get(key) !== known;
}

const keysOf = (name: string): string[] => [name, typeKey(name)];

/** What an import takes from a module. */
export function importedFrom(
  exported: Exported,
  [specifier, how, name, { members } = {}]: Reference,
): [string, Routes][] {
  if (name === WHOLE)
    return (
      members?.flatMap((one) => importedFrom(exported, [specifier, how, one])) ?? [...exported]
    );
  return keysOf(name).flatMap((key): [string, Routes][] => {
    const all = routesOfExport(exported, key);
    const routes = members ? onlyExports(all, members.flatMap(keysOf)) : all;
    const isMacro = exported.get(key)?.length === 0;
    return routes.length > 0 || isMacro ? [[key, routes]] : [];
  });
}

/**
 * Whether all that a file does with an import that has `routes` is to call tracked functions which give nothing
 * that carries, as in `log.info("saved")`. Such a use gives no shape of the file a route but the callee's own.
 */
export const isOnlyCalled = ([, , , { calls } = {}]: Reference, routes: Routes): boolean =>
  !!calls?.every((member) =>
    member === ITSELF
      ? isSurelyOnlyTracked(routes)
      : !isSpecialMethod(member) && isSurelyOnlyTracked(after(routes, property(member))),
  );

/** The same for equal imports, in whatever order they were found. */
export const keyOf = (carrying: Carrying): string =>
  JSON.stringify([...carrying].map(([specifier, names]) => [specifier, [...names].sort()]).sort());
