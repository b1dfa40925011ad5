// Finds which modules supply a name through `export *`.
import type { Modules } from "./modules";
import type { Summary } from "./summaries";

export const MAX_CHAIN = 256;

/** Up to this many modules behind a barrel, every lookup checks every one. */
const SMALL_BARREL = 64;

/** A module behind a barrel, and the way to it. */
interface Step {
  module: Summary;
  specifier: string;
  from: Step | undefined;
  depth: number;
}

/** Thrown when imports lead further than the stated limits. */
export class TooDeep extends Error {}

/**
 * For each large barrel, the way to every name that just one module supplies. A lookup then checks
 * only that way, which keeps a project's cost linear. A second module that comes to export the same
 * name goes unnoticed until a restart, but that program is invalid anyway.
 */
const indexes = new WeakMap<Summary, Map<string, Step | undefined>>();

function walk(modules: Modules, barrel: Summary, stopsAt: (module: Summary) => boolean): Step[] {
  const steps: Step[] = [{ module: barrel, specifier: "", from: undefined, depth: 0 }];
  const seen = new Set([barrel]);
  for (const from of steps) {
    if (stopsAt(from.module)) continue;
    for (const specifier of from.module.stars) {
      if (from.depth >= MAX_CHAIN) throw new TooDeep();
      for (const module of modules
        .load(specifier, from.module.path, "import")
        .map((f) => f?.summary())) {
        if (!module || seen.has(module)) continue;
        seen.add(module);
        steps.push({ module, specifier, from, depth: from.depth + 1 });
      }
    }
  }
  return steps;
}

/** Takes a remembered way again, through today's files. */
function retrace(modules: Modules, barrel: Summary, step: Step, name: string): Summary | undefined {
  if (!step.from) return barrel;
  const from = retrace(modules, barrel, step.from, name);
  if (!from?.stars.has(step.specifier) || from.named.has(name)) return undefined;
  const [file, another] = modules.load(step.specifier, from.path, "import");
  return another ? undefined : file?.summary();
}

/** The modules that may supply `name`: those that export it, and those in CommonJS. */
export function starSuppliers(modules: Modules, barrel: Summary, name: string): Summary[] {
  const hint = indexes.get(barrel)?.get(name);
  const hinted = hint && retrace(modules, barrel, hint, name);
  if (hinted?.named.has(name)) return [hinted];
  if (hint && modules.waiting) return [];

  const steps = walk(modules, barrel, (module) => module.named.has(name));
  if (steps.length > SMALL_BARREL) {
    const index = new Map<string, Step | undefined>();
    for (const step of walk(modules, barrel, () => false)) {
      for (const key of step.module.named.keys()) index.set(key, index.has(key) ? undefined : step);
    }
    if (!modules.waiting) indexes.set(barrel, index);
  }
  return steps.map(({ module }) => module).filter((m) => m.named.has(name) || m.commonjs);
}
