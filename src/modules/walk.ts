// Follows imports by name, through re-exports, to the modules that declare what is imported. With
//
//   all.ts   export * from "./log"; export * from "./dates";
//
// `import { log } from "./all"` leads to all.ts and log.ts, and not to dates.ts.
import { remember } from "../project/maps";
import { LOADED, WHOLE, type ModuleRecord, type Reference } from "../source/record";
import { wayTo } from "./barrels";
import type { Modules } from "./modules";
import type { Script } from "./scripts";

export interface Walk {
  /** Whether to look inside a module that is reached. */
  opens(script: Script): boolean;
  /** Which imports of a module that is reached are followed in turn. */
  follows(reference: Reference): boolean;
}

/** `import "./setup"`. */
export const isForEffect = ([, , name]: Reference): boolean => name === LOADED;

/** The modules that `imports` lead to from the file at `path`. */
export function modulesBehind(
  modules: Modules,
  path: string,
  imports: ModuleRecord["imports"],
  walk: Walk,
): Script[] {
  const names = new Map<Script, Set<string>>();
  const pending: [Script, string][] = [];
  const reach = (script: Script, name: string): void => {
    const seen = remember(names, script, () => new Set<string>());
    for (const one of [LOADED, name]) {
      if (!seen.has(one)) pending.push([script, one]);
      seen.add(one);
    }
  };
  const follow = (importer: string, [specifier, how, name]: Reference): void => {
    for (const script of modules.load(specifier, importer, how)) if (script) reach(script, name);
  };

  for (const reference of imports) follow(path, reference);
  for (const [script, name] of pending) {
    if (!walk.opens(script)) continue;
    const { imports: further, own, forwards, stars } = script.record;
    if (name === LOADED) {
      for (const reference of further) if (walk.follows(reference)) follow(script.path, reference);
      continue;
    }
    const named = forwards.filter(([exported]) => name === exported || name === WHOLE);
    for (const [, from] of named) follow(script.path, from);
    if (name === WHOLE) {
      for (const star of stars) follow(script.path, [star, "import", WHOLE]);
    } else if (name !== "default" && named.length === 0 && !own.includes(name)) {
      for (const supplier of modules.suppliersOf(script, name)) {
        for (const step of wayTo(supplier)) reach(step.script, LOADED);
        reach(supplier.script, name);
      }
    }
  }
  return [...names.keys()];
}
