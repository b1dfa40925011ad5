// Finds which modules supply a name through `export *`, from their records alone.
import { append } from "../../project/maps";
import { Links, type Link } from "./links";
import { Script } from "./scripts";

export const MAX_CHAIN = 256;

/** Thrown when imports lead further than the stated limits. */
export class TooDeep extends Error {}

/** A module behind a barrel, and the last `export *` on the way to it. */
export interface Step {
  script: Script;
  specifier: string;
  link: Link;
  importer: Script;
  from: Step | undefined;
  depth: number;
}

export class Barrel {
  readonly steps: Step[] = [];
  /** Every `export *` behind it, also those that lead nowhere. */
  readonly links: Link[] = [];
  /** While the host has these to answer, the rest is incomplete. */
  readonly questions: Promise<unknown>[] = [];

  readonly #byName = new Map<string, Step[]>();
  readonly #open: Step[] = [];

  constructor(links: Links, barrel: Script, stars: Iterable<string>) {
    const seen = new Set([barrel]);
    const follow = (importer: Script, specifiers: Iterable<string>, from?: Step): void => {
      for (const specifier of specifiers) {
        const link = links.of(specifier, importer.path, "import");
        if ("then" in link) {
          this.questions.push(link);
          continue;
        }
        this.links.push(link);
        for (const script of link.scripts) {
          if (!script || seen.has(script)) continue;
          seen.add(script);
          this.steps.push({
            script,
            specifier,
            link,
            importer,
            from,
            depth: (from?.depth ?? 0) + 1,
          });
        }
      }
    };
    follow(barrel, stars);
    for (const step of this.steps) {
      const { own, forwards, stars: further, isOpen } = step.script.record;
      for (const name of new Set([...own, ...forwards.map(([exported]) => exported)]))
        append(this.#byName, name, step);
      if (isOpen) this.#open.push(step);
      follow(step.script, further, step);
    }
  }

  /** The modules that may supply `name`: those that export it, and those that may export anything. */
  suppliersOf(name: string): Step[] {
    return [...new Set([...(this.#byName.get(name) ?? []), ...this.#open])];
  }
}

/** The steps to a module, from the last to the first. */
export function* wayTo(last: Step): Generator<Step> {
  for (let step: Step | undefined = last; step; step = step.from) yield step;
}
