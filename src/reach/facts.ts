// What follows in a module from those of its imports that carry. It depends on nothing else but the
// module's text, so it is kept on disk, and the module is parsed only when one of the two is new.
import type { Script } from "../modules/scripts";
import { Entry } from "../project/cache";
import { digest } from "../project/disk";
import { keyOf, type Carrying } from "./carrying";
import type { ModuleFlow } from "./module-flow";
import type { Routes } from "./routes";

export interface Facts {
  /** The module's own exports that carry. */
  exports: [key: string, Routes][];
  /** Whether it has a write or a subclass that bears on something tracked. */
  touches: boolean;
  /** Whether it writes something that carries to what may be another module's. */
  patches: boolean;
}

export const NO_FACTS: Facts = { exports: [], touches: false, patches: false };

/** A module in a cycle is asked several times, as its imports come to carry more. */
const MAX_KEPT = 16;

type Kept = [imports: string, Facts][];

const known = new WeakMap<Script, Kept>();

/** `flowFor` parses the module. It is called only if the facts are not known. */
export function factsOf(
  script: Script,
  carrying: Carrying,
  flowFor: () => ModuleFlow | undefined,
): Facts {
  if (carrying.size === 0) return NO_FACTS;
  const imports = digest(keyOf(carrying));
  const entry = new Entry<Kept>(script.path, "facts", script.digest);
  let kept = known.get(script) ?? entry.read() ?? [];
  let facts = kept.find(([key]) => key === imports)?.[1];
  if (!facts) {
    const flow = flowFor();
    facts = flow?.facts ?? NO_FACTS;
    kept = [...kept.slice(1 - MAX_KEPT), [imports, facts]];
    // A file that one process could not parse may only have needed more stack.
    if (flow) entry.write(kept);
  }
  known.set(script, kept);
  return facts;
}
