import { warnOnce } from "../diagnostics";
import type { Invocation } from "../source/syntax";
import type { Place } from "../source/tree";
import { forwardsSite, type Convention } from "./conventions";
import type { Describer } from "./describe/describer";
import { argumentCount, describeCallee } from "./describe/expressions";
import { describeHeirs } from "./describe/heirs";
import { describeWrites } from "./describe/writes";
import { Evaluator, peel } from "./resolve/evaluator";
import type { Modules } from "./resolve/modules";
import { conventionOf } from "./resolve/signatures";
import { MAX_CHAIN, TooDeep } from "./resolve/stars";
import type { Summary } from "./resolve/summaries";
import { UNKNOWN, type Heir } from "./shapes";

export type TrackedCalls = Map<Place<Invocation>, Convention>;

function withinLimits(d: Describer, evaluator: Evaluator, action: () => void): void {
  try {
    action();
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

function prove(d: Describer, evaluator: Evaluator, calls: Place<Invocation>[]): TrackedCalls {
  const found: TrackedCalls = new Map();
  for (const call of calls) {
    const { node } = call;
    const callee = d.uses.calls.has(node) ? UNKNOWN : describeCallee(d, node);
    const constructs = node.type === "NewExpression" || node.callee.type === "Super";
    // In a static method `new this()` may make a subclass, with some other constructor.
    if (callee === UNKNOWN || (constructs && peel(callee).kind === "self")) continue;
    withinLimits(d, evaluator, () => {
      const value = evaluator.value(callee);
      const convention = conventionOf(evaluator, value, constructs, argumentCount(node));
      if (convention) found.set(call, convention);
      // So that `asCaller` is refused where the callee would take it for data.
      else if (value.kind === "function" && forwardsSite(d.uses, node))
        found.set(call, { slots: [] });
    });
  }
  return found;
}

/** Whoever sees a method sees the overrides in its file, but need not see those in another. */
function warnOfMisreadings(d: Describer, evaluator: Evaluator, heir: Heir): void {
  for (const [name, parameters] of heir.methods) {
    for (const supertype of parameters.length > 0 ? heir.supertypes : []) {
      const inherited = evaluator.member(evaluator.value(supertype), name);
      const found = evaluator.overrides.misreading(heir, name, inherited);
      if (!found || found.origin?.path === d.path) continue;
      warnOnce(
        `${heir.name}.${name} in ${d.path} has the parameter "${found.parameter.name}" where the method that it overrides ` +
          `takes its call site, "${found.site}". A call through that type would pass the site as "${found.parameter.name}". ` +
          "Keep a site parameter in that position.",
      );
    }
  }
}

/** The calls whose callee is proven to be tracked. With `modules`, proofs may cross files. */
export function findTrackedCalls(d: Describer, modules: Modules | undefined): TrackedCalls {
  const [writes, heirs] = [describeWrites(d), describeHeirs(d)];
  const start = (inView: readonly Summary[]): Evaluator => {
    const evaluator = new Evaluator(modules);
    evaluator.members.addWrites(writes);
    evaluator.overrides.add((evaluator.overrides.local = heirs));
    for (const module of inView) evaluator.enter(module);
    return evaluator;
  };
  const evaluator = start([]);
  // From the inside out, so that each link of a long chain is already known to the next.
  const found = prove(
    d,
    evaluator,
    d.tree.calls.toSorted((a, b) => a.order - b.order),
  );
  const inView = evaluator.entered;
  for (const heir of modules ? heirs : []) {
    withinLimits(d, evaluator, () => warnOfMisreadings(d, evaluator, heir));
  }
  // A later call may have brought into view an override that an earlier one can reach.
  const mayMiss = found.size > 0 && inView.some((module) => module.heirs.length > 0);
  return mayMiss ? prove(d, start(inView), [...found.keys()]) : found;
}
