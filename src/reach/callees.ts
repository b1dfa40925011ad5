import { Describer } from "../proof/describe/describer";
import { describeHeirs } from "../proof/describe/heirs";
import { describeWrites } from "../proof/describe/writes";
import type { Shape } from "../proof/shapes";
import { calleeShape } from "../proof/tracked-calls";
import { carries } from "./carrying";
import { Flow, type Source } from "./flow";
import { Verdict } from "./verdict";

/** The predicate for the callees and supertypes of one program, and for any `others` of its shapes. */
export function carriersIn(
  d: Describer,
  verdict: Verdict | undefined,
  others: readonly Shape[] = [],
): (shape: Shape) => boolean {
  if (verdict?.isPatched) return () => true;
  const supertypes = (d.heirs ??= describeHeirs(d)).flatMap((heir) => heir.supertypes);
  const callees = d.tree.callsites.map((call) => calleeShape(d, call));
  const flow = new Flow([...callees, ...supertypes, ...others], (d.writes ??= describeWrites(d)));
  const seeds = [...flow.sources].flatMap(([key, shapes]) =>
    carries(verdict?.carrying ?? new Map(), key.split("\0") as Source) ? shapes : [],
  );
  const { shapes, patches } = flow.spread(seeds);
  return (shape) => patches || shapes.has(shape);
}
