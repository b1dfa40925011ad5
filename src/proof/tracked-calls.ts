// Finds the calls of one file that reach a tracked function, and how each must pass its site.
import { warnOnce } from "../diagnostics";
import { remember } from "../project/maps";
import { calleeOf, isCall, isInvocation, type Callsite } from "../source/syntax";
import type { Place } from "../source/tree";
import { forwardsSite, type Convention } from "./conventions";
import type { Describer } from "./describe/describer";
import { argumentCount, describeCallee, describeInvocation } from "./describe/expressions";
import { describeHeirs } from "./describe/heirs";
import { describeWrites } from "./describe/writes";
import { Evaluator, type Passed } from "./resolve/evaluator";
import type { Modules } from "./resolve/modules";
import { Script } from "./resolve/scripts";
import { takerOf, type Taker, type Way } from "./resolve/signatures";
import { MAX_CHAIN, TooDeep } from "./resolve/stars";
import { objectionsTo, Witness, type Objection } from "./resolve/witness";
import { isImported } from "./resolve/writes";
import { isConsole, peel, UNKNOWN, type CallShape, type Heir, type Shape } from "./shapes";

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

/** Judges the calls of one program. Without `around`, every import is unknown. */
export class Prover {
  readonly evaluator: Evaluator;
  readonly witness: Witness;

  /** A callee that `mayBeTracked` rules out leads to nothing tracked. */
  constructor(
    private readonly d: Describer,
    private readonly around: Surroundings | undefined,
    mayBeTracked: (shape: Shape) => boolean = () => true,
  ) {
    this.evaluator = this.#create();
    const calls = (): CallShape[] =>
      d.tree.callsites.flatMap(({ node }) => {
        const call = d.uses.calls.has(node) ? undefined : describeInvocation(d, node);
        return call?.args?.length && (mayBeTracked(call.of) || !isImported(call.of)) ? call : [];
      });
    this.witness = new Witness(d.path, (passed) => this.#create(passed), calls);
  }

  #create(passed?: Passed): Evaluator {
    const { d, around } = this;
    const evaluator = new Evaluator(around?.modules, passed);
    evaluator.members.addWrites((d.writes ??= describeWrites(d)), true);
    evaluator.overrides.add((d.heirs ??= describeHeirs(d)), true);
    for (const { summary } of around?.view ?? [])
      if (summary) evaluator.namespaces.enter(summary, true);
    return evaluator;
  }

  /** How the callee takes a site, and the values in view that would take it for data. */
  hear(call: Place<Callsite>): [Taker | undefined, Objection[]] {
    const [callee, way, count] = [
      calleeShape(this.d, call),
      wayOf(call.node),
      argumentCount(call.node),
    ];
    // In a static method `new this()` may make a subclass, with some other constructor.
    if (way === "new" && peel(callee).kind === "self") return [undefined, []];
    const taker = takerOf(this.evaluator, this.evaluator.value(callee), way, count);
    return [taker, taker ? this.witness.objections(callee, taker, way, count) : []];
  }

  /** How the call passes its site, if it is to get one. */
  prove(call: Place<Callsite>): Convention | undefined {
    const { d, evaluator } = this;
    const { node } = call;
    const callee = calleeShape(d, call);
    const isForwarded = isInvocation(node) && forwardsSite(d.uses, node);
    return withinLimits(d, evaluator, () => {
      const [{ convention } = {} as Partial<Taker>, objections] = this.hear(call);
      // A template's substitutions are its own, so a site can only follow them.
      const fits =
        node.type !== "TaggedTemplateExpression" ||
        (!!convention?.extra && convention.slots.length === 0);
      if (convention && fits && objections.length === 0) return convention;
      const isPlain = isCall(node) && !isForwarded && (!convention?.props || !!convention.extra);
      if (convention && isPlain && objections.every(({ to }) => isConsole(to)))
        return {
          ...convention,
          unlessConsole: this.witness.isByReceiver(callee) ? "receiver" : "callee",
        };
      // So that `asCaller` is refused where the callee would take it for data.
      const isKnown =
        isForwarded &&
        (!!convention || evaluator.plain(evaluator.value(callee))[0]?.kind === "function");
      return isKnown ? { slots: [] } : undefined;
    });
  }

  /** Whoever sees a method sees the overrides in its file, but need not see those in another. */
  warnOfMisreadings(heir: Heir): void {
    const { d, evaluator } = this;
    for (const name of heir.methods) {
      for (const supertype of heir.supertypes) {
        const taker = takerOf(evaluator, evaluator.member(evaluator.value(supertype), name));
        if (!taker || taker.signature.path === d.path) continue;
        const own = evaluator.members.get(evaluator.overrides.instanceOf(heir), name);
        const { parameter } = objectionsTo(evaluator, own, taker)[0] ?? {};
        if (!parameter) continue;
        const { slots, extra } = taker.convention;
        const site =
          taker.signature.parameters[slots[0]?.index ?? extra?.declared ?? 0]?.name ??
          "its extra argument";
        warnOnce(
          `${heir.name}.${name} in ${d.path} has the parameter "${parameter}" where the method that it overrides ` +
            `takes its call site, "${site}". A call through that type would pass the site as "${parameter}". ` +
            "Keep a site parameter in that position.",
        );
      }
    }
  }
}

/** The calls that get a site. One whose callee `mayBeTracked` rules out is not tried. */
export function findTrackedCalls(
  d: Describer,
  around: Surroundings | undefined,
  mayBeTracked: (shape: Shape) => boolean,
): TrackedCalls {
  const prover = new Prover(d, around, mayBeTracked);
  const found: TrackedCalls = new Map();
  // From the inside out, so that each link of a long chain is already known to the next.
  for (const call of d.tree.callsites.sort((a, b) => a.order - b.order)) {
    const isWorthIt =
      mayBeTracked(calleeShape(d, call)) ||
      (isInvocation(call.node) && forwardsSite(d.uses, call.node));
    const convention = isWorthIt && prover.prove(call);
    if (convention) found.set(call, convention);
  }
  for (const heir of (around && d.heirs) ?? []) {
    if (heir.supertypes.some(mayBeTracked))
      withinLimits(d, prover.evaluator, () => prover.warnOfMisreadings(heir));
  }
  return found;
}
