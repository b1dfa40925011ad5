// Which shapes of the file that is being compiled may be, or may lead to, a tracked function.
import type { Describer } from "../proof/describe/describer";
import { describeWrites } from "../proof/describe/writes";
import { peel, type Shape } from "../proof/shapes";
import type { Suspects } from "../proof/tracked-calls";
import { Flow, gainOf } from "./flow";
import { ANYTHING, mayBeTracked, NONE, type Routes } from "./routes";
import { targetFinder } from "./targets";
import type { Verdict } from "./verdict";

type RoutesOf = (shape: Shape) => Routes;

/** Whether the shape is an import, or is got from one by taking members. */
function isFromImport(start: Shape): boolean {
  const shapes = new Set([peel(start)]);
  for (const shape of shapes) {
    if (shape.kind === "module") return true;
    if (shape.kind === "member") shapes.add(peel(shape.of));
    if (shape.kind === "joined") shapes.add(peel(shape.options[0] ?? shape));
  }
  return false;
}

/** In a file that only calls what carries, nothing else has a route, and so nothing else need be described. */
function routesOfImports({ carrying }: Verdict): RoutesOf {
  const flow = new Flow(carrying, new Map(), () => []);
  return (shape) => (isFromImport(shape) ? flow.routesOf(shape) : NONE);
}

function routesOfAll(d: Describer, verdict: Verdict | undefined): RoutesOf {
  const writes = (d.writes ??= describeWrites(d));
  const flow = new Flow(verdict?.carrying ?? new Map(), writes, targetFinder(writes).find);
  const far = targetFinder(writes, verdict?.modules);
  let patchCount = 0;
  let isPatching = false;
  return (shape) => {
    const routes = flow.routesOf(shape);
    // What this file puts on another module's value may come back through any import.
    if (flow.patches.size > patchCount)
      isPatching = [...flow.patches].some(([target, written]) =>
        far.find(target).some((thing) => gainOf(thing, written)),
      );
    patchCount = flow.patches.size;
    return isPatching ? ANYTHING : routes;
  };
}

export function suspectsIn(d: Describer, verdict: Verdict | undefined): Suspects {
  const routesOf = verdict?.onlyCalls ? routesOfImports(verdict) : routesOfAll(d, verdict);
  return {
    carries: (shape) => routesOf(shape).length > 0,
    mayBeTracked: (shape) => mayBeTracked(routesOf(shape)),
  };
}
