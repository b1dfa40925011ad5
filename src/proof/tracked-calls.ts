// Finds the calls of one file that reach a tracked function, and how each must pass its site.
import { warnOnce } from "../diagnostics";
import { remember } from "../project/maps";
import { calleeOf, isInvocation, type Callsite } from "../source/syntax";
import type { Place } from "../source/tree";
import { forwardsSite, type Convention } from "./conventions";
import type { Describer } from "./describe/describer";
import { argumentCount, describeCallee } from "./describe/expressions";
import { describeHeirs } from "./describe/heirs";
import { describeWrites } from "./describe/writes";
import { Evaluator } from "./resolve/evaluator";
import type { Modules } from "./resolve/modules";
import { Script } from "./resolve/scripts";
import { conventionOf, type Way } from "./resolve/signatures";
import { MAX_CHAIN, TooDeep } from "./resolve/stars";
import { peel, UNKNOWN, type Heir, type Shape } from "./shapes";

export type TrackedCalls = Map<Place<Callsite>, Convention>;

/** What a file's proofs may know of other files. */
export interface Surroundings {
  readonly modules: Modules;
  /** The modules whose writes and overrides count, whichever call is proven. */
  readonly view: readonly Script[];
}

export function withinLimits<T>(
  d: Describer,
  evaluator: Evaluator,
  action: () => T,
): T | undefined {
  try {
    return action();
  } catch (error) {
    // Chains of objects and spreads take more stack for each step, and may run out of it first.
    if (!(error instanceof TooDeep || (error as Error).name === "RangeError")) throw error;
    const start = evaluator.namespaces.chain[0]?.path ?? d.path;
    warnOnce(
      `a chain of over ${MAX_CHAIN} re-exports or aliases starts in ${start}, so calls through it are not filled`,
    );
    evaluator.unwind();
    return undefined;
  }
}

export function wayOf(node: Callsite): Way {
  if (node.type === "JSXOpeningElement") return "element";
  return node.type === "NewExpression" || calleeOf(node).type === "Super" ? "new" : "call";
}

export const calleeShape = (d: Describer, { node }: Place<Callsite>): Shape =>
  remember(d.callees, node, () => (d.uses.calls.has(node) ? UNKNOWN : describeCallee(d, node)));

/** How the call passes its site, if it is proven to take one. */
export function proveCall(
  d: Describer,
  evaluator: Evaluator,
  call: Place<Callsite>,
): Convention | undefined {
  const { node } = call;
  const callee = calleeShape(d, call);
  const way = wayOf(node);
  // In a static method `new this()` may make a subclass, with some other constructor.
  if (way === "new" && peel(callee).kind === "self") return undefined;
  return withinLimits(d, evaluator, () => {
    const value = evaluator.value(callee);
    const convention = conventionOf(evaluator, value, way, argumentCount(node));
    // A template's substitutions are its own, so a site can only follow them.
    const fits =
      node.type !== "TaggedTemplateExpression" ||
      (!!convention?.extra && convention.slots.length === 0);
    if (convention && fits) return convention;
    // So that `asCaller` is refused where the callee would take it for data.
    const isForwarded = isInvocation(node) && forwardsSite(d.uses, node);
    return isForwarded && evaluator.plain(value)[0]?.kind === "function"
      ? { slots: [] }
      : undefined;
  });
}

/** Whoever sees a method sees the overrides in its file, but need not see those in another. */
function warnOfMisreadings(d: Describer, evaluator: Evaluator, heir: Heir): void {
  for (const [name, parameters] of heir.methods) {
    for (const supertype of parameters.length > 0 ? heir.supertypes : []) {
      const inherited = evaluator.member(evaluator.value(supertype), name);
      const found = evaluator.overrides.misreading(heir, name, inherited);
      if (!found || found.path === d.path) continue;
      warnOnce(
        `${heir.name}.${name} in ${d.path} has the parameter "${found.parameter.name}" where the method that it overrides ` +
          `takes its call site, "${found.site}". A call through that type would pass the site as "${found.parameter.name}". ` +
          "Keep a site parameter in that position.",
      );
    }
  }
}

/** An evaluator that has the file's own writes and classes in view. Without `around`, every import is unknown. */
export function evaluatorFor(d: Describer, around: Surroundings | undefined): Evaluator {
  const evaluator = new Evaluator(around?.modules);
  evaluator.members.addWrites((d.writes ??= describeWrites(d)), true);
  evaluator.overrides.add((evaluator.overrides.local = d.heirs ??= describeHeirs(d)), true);
  for (const { summary } of around?.view ?? [])
    if (summary) evaluator.namespaces.enter(summary, true);
  return evaluator;
}

/** The calls whose callee is proven to be tracked. One that `mayBeTracked` rules out is not tried. */
export function findTrackedCalls(
  d: Describer,
  around: Surroundings | undefined,
  mayBeTracked: (shape: Shape) => boolean,
): TrackedCalls {
  const evaluator = evaluatorFor(d, around);
  const found: TrackedCalls = new Map();
  // From the inside out, so that each link of a long chain is already known to the next.
  for (const call of d.tree.callsites.sort((a, b) => a.order - b.order)) {
    const isWorthIt =
      mayBeTracked(calleeShape(d, call)) ||
      (isInvocation(call.node) && forwardsSite(d.uses, call.node));
    const convention = isWorthIt && proveCall(d, evaluator, call);
    if (convention) found.set(call, convention);
  }
  for (const heir of around ? evaluator.overrides.local : []) {
    if (heir.supertypes.some(mayBeTracked))
      withinLimits(d, evaluator, () => warnOfMisreadings(d, evaluator, heir));
  }
  return found;
}
