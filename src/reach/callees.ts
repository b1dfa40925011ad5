// Which shapes of the file that is being compiled may be, or may lead to, a tracked function.
import type { Describer } from "../proof/describe/describer";
import { describeWrites } from "../proof/describe/writes";
import type { Shape } from "../proof/shapes";
import type { Suspects } from "../proof/tracked-calls";
import { Flow, gainOf } from "./flow";
import { ANYTHING, mayBeTracked, type Routes } from "./routes";
import { targetFinder } from "./targets";
import type { Verdict } from "./verdict";

export function suspectsIn(d: Describer, verdict: Verdict | undefined): Suspects {
  const writes = (d.writes ??= describeWrites(d));
  const flow = new Flow(verdict?.carrying ?? new Map(), writes, targetFinder(writes).find);
  const far = targetFinder(writes, verdict?.modules);
  let patchCount = 0;
  let isPatching = false;
  const routesOf = (shape: Shape): Routes => {
    const routes = flow.routesOf(shape);
    // What this file puts on another module's value may come back through any import.
    if (flow.patches.size > patchCount)
      isPatching = [...flow.patches].some(([target, written]) =>
        far.find(target).some((thing) => gainOf(thing, written)),
      );
    patchCount = flow.patches.size;
    return isPatching ? ANYTHING : routes;
  };
  return {
    carries: (shape) => routesOf(shape).length > 0,
    mayBeTracked: (shape) => mayBeTracked(routesOf(shape)),
  };
}
