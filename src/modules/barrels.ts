// A barrel is a module that passes on others by `export *`. This finds which of those supply a name,
// from their records alone.
import { append } from "../project/maps";
import type { Import } from "./links";
import type { Modules } from "./modules";
import type { Script } from "./scripts";

export const MAX_CHAIN = 256;

/** Thrown when imports lead further than the stated limits. */
export class TooDeep extends Error {
  /** `start` is the first module on the way. */
  constructor(readonly start?: string) {
    super();
  }
}

/** Chains of objects and spreads take more stack for each step, and may run out of it first. */
export const isTooDeep = (error: unknown): boolean =>
  error instanceof TooDeep || (error as Error).name === "RangeError";

/** An `export *` behind a barrel. */
export interface Star {
  written: Import;
  scripts: readonly (Script | undefined)[];
}

/** A module behind a barrel, and the last `export *` on the way to it. */
export interface Step extends Star {
  script: Script;
  from: Step | undefined;
  depth: number;
}

export interface Supply {
  /** The modules that export the name, and those that may export anything. */
  suppliers: Step[];
  /** The stars that this answer rests on. */
  consulted: readonly Star[];
}

/** The steps to a module, from the last to the first. */
export function* wayTo(last: Step): Generator<Step> {
  for (let step: Step | undefined = last; step; step = step.from) yield step;
}

export class Barrel {
  /** Also those that lead nowhere. */
  readonly #stars: Star[] = [];
  readonly #byName = new Map<string, Step[]>();
  readonly #open: Step[] = [];

  constructor(modules: Modules, barrel: Script) {
    const steps = new Map<Script, Step | undefined>([[barrel, undefined]]);
    for (const [importer, from] of steps) {
      const { own, forwards, stars, isOpen } = importer.record;
      const names = new Set([...own, ...forwards.map(([exported]) => exported)]);
      if (from) for (const name of names) append(this.#byName, name, from);
      if (from && isOpen) this.#open.push(from);

      for (const specifier of stars) {
        const written: Import = [specifier, importer.path, "import"];
        const star = { written, scripts: modules.load(...written) };
        this.#stars.push(star);
        const depth = (from?.depth ?? 0) + 1;
        for (const script of star.scripts)
          if (script && !steps.has(script)) steps.set(script, { ...star, script, from, depth });
      }
    }
  }

  supplyOf(name: string): Supply {
    const named = this.#byName.get(name) ?? [];
    const suppliers = [...new Set([...named, ...this.#open])];
    // A second supplier would be an error in the program. That there is none is a fact about them all.
    const consulted =
      named.length > 0 ? suppliers.flatMap((step) => [...wayTo(step)]) : this.#stars;
    return { suppliers, consulted };
  }
}
