import type * as t from "@babel/types";
import { warnOnce } from "../diagnostics";
import { isClass, type Invocation } from "../source/syntax";
import type { Place } from "../source/tree";
import { forwardsSite, type Convention } from "./conventions";
import type { Describer } from "./describe/describer";
import { argumentCount, describeCallee, describeValue } from "./describe/expressions";
import { describeWrites } from "./describe/writes";
import { Evaluator } from "./resolve/evaluator";
import type { Modules } from "./resolve/modules";
import { conventionOf } from "./resolve/signatures";
import { MAX_CHAIN, TooDeep } from "./resolve/stars";
import { UNKNOWN, type Shape } from "./shapes";

export type TrackedCalls = Map<Place<Invocation>, Convention>;

function subclassesOf(d: Describer): Shape[] {
  const classes = new Set<t.Node | undefined>(d.tree.owners.map((o) => o.parent?.parent?.node));
  return [...classes].filter((n) => isClass(n) && n.superClass).map((n) => describeValue(d, n));
}

/** The calls whose callee is proven to be tracked. With `modules`, proofs may cross files. */
export function findTrackedCalls(d: Describer, modules: Modules | undefined): TrackedCalls {
  const found: TrackedCalls = new Map();
  const evaluator = new Evaluator(modules);
  evaluator.members.addWrites(describeWrites(d));
  evaluator.members.subclasses = subclassesOf(d);

  for (const call of d.tree.calls) {
    const { node } = call;
    const callee = d.uses.calls.has(node) ? UNKNOWN : describeCallee(d, node);
    if (callee === UNKNOWN) continue;
    try {
      const constructs = node.type === "NewExpression" || node.callee.type === "Super";
      const value = evaluator.value(callee);
      const convention = conventionOf(evaluator, value, constructs, argumentCount(node));
      if (convention) found.set(call, convention);
      // So that `asCaller` is refused where the callee would take it for data.
      else if (value.kind === "function" && forwardsSite(d.uses, node))
        found.set(call, { slots: [] });
    } catch (error) {
      // Chains of objects and spreads take more stack for each step, and may run out of it first.
      if (!(error instanceof TooDeep || (error as Error).name === "RangeError")) throw error;
      const start = evaluator.chain[0]?.path ?? d.path;
      warnOnce(
        `a chain of over ${MAX_CHAIN} re-exports or aliases starts in ${start}, so calls through it are not filled`,
      );
      evaluator.unwind();
    }
  }
  return found;
}
