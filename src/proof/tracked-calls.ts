// Finds the calls of one file that reach a tracked function, and how each must pass its site.
import { warnOnce } from "../diagnostics";
import { remember } from "../project/maps";
import { calleeOf, isCall, isInvocation, type Callsite } from "../source/syntax";
import type { Place } from "../source/tree";
import { forwardsSite, type Convention } from "./conventions";
import type { Describer } from "./describe/describer";
import { argumentCount, describeCallee } from "./describe/expressions";
import { describeHeirs } from "./describe/heirs";
import { describeWrites } from "./describe/writes";
import type { Summary } from "./describe/summarize";
import { followedCalls } from "./followed-calls";
import { Evaluator } from "./resolve/evaluator";
import { PROOF, witnessMode, type Mode } from "./resolve/modes";
import { takerOf, type Taker, type Way } from "./resolve/signatures";
import { isTooDeep, MAX_CHAIN, type TooDeep } from "../modules/barrels";
import { objectionsTo, Witness, type Objection } from "./resolve/witness";
import { isConsole, peel, UNKNOWN, type CallShape, type Heir, type Shape } from "./shapes";
import { readOnlyHolders, Views, type Surroundings } from "./view";

export type TrackedCalls = Map<Place<Callsite>, Convention>;

/** What the index can rule out among one file's shapes. */
export interface Suspects {
  /** Whether a tracked function may be reached from the shape. */
  carries(shape: Shape): boolean;
  /** Whether it may be one itself. */
  mayBeTracked(shape: Shape): boolean;
}

export function withinLimits<T>(
  d: Describer,
  evaluator: Evaluator,
  action: () => T,
): T | undefined {
  try {
    return action();
  } catch (error) {
    if (!isTooDeep(error)) throw error;
    const start = (error as TooDeep).start ?? d.path;
    warnOnce(
      `a chain of over ${MAX_CHAIN} re-exports or aliases starts in ${start}, so calls through it get the unknown site; import the function from a file nearer to it`,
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

/** How a callee takes a site, and the values in view that would take that site for data. */
export interface Examination {
  taker: Taker | undefined;
  objections: Objection[];
  /** The witness that has looked for those. */
  witness: Witness;
}

const answerOf = ({ taker, objections }: Omit<Examination, "witness">): string =>
  JSON.stringify([
    taker?.convention,
    objections.length > 0,
    objections.every(({ to }) => isConsole(to)),
  ]);

/** An evaluator in each mode, with the same modules in view. */
interface Judges {
  evaluator: Evaluator;
  witness: Witness;
}

/** Judges the calls of one program. Without `around`, every import is unknown. */
export class Prover {
  /** These two have in view what every call has. */
  readonly evaluator: Evaluator;
  readonly witness: Witness;

  readonly #views: Views;
  readonly #judges = new Map<string, Judges>();
  readonly #evaluators: Evaluator[] = [];
  /** It goes where a witness would, with nothing in view, to find the modules that the callees come through. */
  readonly #scout: Evaluator;
  #calls: CallShape[] | undefined;

  constructor(
    private readonly d: Describer,
    private readonly around: Surroundings | undefined,
  ) {
    this.#views = new Views(d, around);
    this.#evaluators.push((this.#scout = this.#views.evaluatorAlone(witnessMode())));
    ({ evaluator: this.evaluator, witness: this.witness } = this.#judgesWith([]));
  }

  /** Whether a module that was left out of view could have changed an answer so far. */
  get needsWholeView(): boolean {
    const hasKeptToHolders = this.#evaluators.every((evaluator) =>
      withinLimits(this.d, evaluator, () => readOnlyHolders(evaluator)),
    );
    if (hasKeptToHolders) return false;
    const entered = this.#evaluators.flatMap(({ namespaces }) => namespaces.entered);
    return this.#views.lacksAny([...new Set(entered)]);
  }

  #judgesWith(added: readonly Summary[]): Judges {
    const { d, around } = this;
    const create = (mode: Mode): Evaluator => {
      const evaluator = new Evaluator(around?.modules, mode);
      evaluator.members.addWrites((d.writes ??= describeWrites(d)), true);
      evaluator.overrides.add((d.heirs ??= describeHeirs(d)), true);
      for (const summary of [...this.#views.common, ...added])
        evaluator.namespaces.enter(summary, true);
      this.#evaluators.push(evaluator);
      return evaluator;
    };
    return remember(this.#judges, added.map(({ path }) => path).join("\0"), () => ({
      evaluator: create(PROOF),
      witness: new Witness(d.path, create, () => (this.#calls ??= followedCalls(d, around))),
    }));
  }

  /**
   * To find a call's own view takes a proof from scratch, so that is done only where it can matter: where
   * the answer is not the same with the least in view and with the most. More in view can only add
   * objections, so a call that has none with the most needs no other witness.
   */
  examine(call: Place<Callsite>): Examination {
    const taker = this.#follow(call);
    const entered = [this.evaluator, this.#scout].flatMap(({ namespaces }) => namespaces.entered);
    const most = this.#examineWith(this.#views.addedBy(entered), call);
    if (answerOf(most) === answerOf({ taker, objections: [] })) return { ...most, taker };
    const least = this.#examineWith([], call);
    if (answerOf(least) === answerOf(most)) return least;
    const own = this.#views.addedFor(calleeShape(this.d, call), wayOf(call.node));
    return this.#examineWith(own, call);
  }

  /** Follows all the calls once, so that the most that can be in view does not grow from one to the next. */
  prepare(calls: readonly Place<Callsite>[]): void {
    for (const call of calls) withinLimits(this.d, this.evaluator, () => this.#follow(call));
  }

  /** Enters the modules that the callee comes through. Gives how it takes a site with the least in view. */
  #follow(call: Place<Callsite>): Taker | undefined {
    const taker = this.#takerBy(this.evaluator, call);
    this.#scout.unwind();
    if (taker) this.#scout.value(calleeShape(this.d, call));
    return taker;
  }

  #takerBy(evaluator: Evaluator, call: Place<Callsite>): Taker | undefined {
    const callee = calleeShape(this.d, call);
    const way = wayOf(call.node);
    evaluator.unwind();
    // In a static method `new this()` may make a subclass, with some other constructor.
    if (way === "new" && peel(callee).kind === "self") return undefined;
    return takerOf(evaluator, evaluator.value(callee), way, argumentCount(call.node));
  }

  #examineWith(added: readonly Summary[], call: Place<Callsite>): Examination {
    const { evaluator, witness } = this.#judgesWith(added);
    const { node } = call;
    const taker = this.#takerBy(evaluator, call);
    const objections = taker
      ? witness.objections(calleeShape(this.d, call), taker, wayOf(node), argumentCount(node))
      : [];
    return { taker, objections, witness };
  }

  /** How the call passes its site, if it is to get one. */
  prove(call: Place<Callsite>): Convention | undefined {
    const { d, evaluator } = this;
    const { node } = call;
    const callee = calleeShape(d, call);
    const isForwarded = isInvocation(node) && forwardsSite(d.uses, node);
    return withinLimits(d, evaluator, () => {
      const { taker, objections, witness } = this.examine(call);
      const convention = taker?.convention;
      // A template's substitutions are its own, so a site can only follow them.
      const fits =
        node.type !== "TaggedTemplateExpression" ||
        (!!convention?.extra && convention.slots.length === 0);
      if (convention && fits && objections.length === 0) return convention;
      const isPlain = isCall(node) && !isForwarded && (!convention?.props || !!convention.extra);
      if (convention && isPlain && objections.every(({ to }) => isConsole(to)))
        return {
          ...convention,
          unlessConsole: witness.isByReceiver(callee) ? "receiver" : "callee",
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

function proveAll(
  d: Describer,
  around: Surroundings | undefined,
  calls: readonly Place<Callsite>[],
  heirs: readonly Heir[],
): TrackedCalls {
  const found: TrackedCalls = new Map();
  const prover = new Prover(d, around);
  const needsWholeView = (): boolean => !!around?.whole && prover.needsWholeView;
  prover.prepare(calls);
  // The witnesses are most of the work, so this is asked before them too.
  if (needsWholeView()) return proveAll(d, around?.whole, calls, heirs);
  for (const call of calls) {
    const convention = prover.prove(call);
    if (convention) found.set(call, convention);
  }
  if (needsWholeView()) return proveAll(d, around?.whole, calls, heirs);
  for (const heir of heirs) withinLimits(d, prover.evaluator, () => prover.warnOfMisreadings(heir));
  return found;
}

/** The calls that get a site. One whose callee is not among the `suspects` is not tried. */
export function findTrackedCalls(
  d: Describer,
  around: Surroundings | undefined,
  suspects: Suspects,
): TrackedCalls {
  // From the inside out, so that each link of a long chain is already known to the next.
  const calls = d.tree.callsites
    .filter(
      (call) =>
        suspects.mayBeTracked(calleeShape(d, call)) ||
        (isInvocation(call.node) && forwardsSite(d.uses, call.node)),
    )
    .sort((a, b) => a.order - b.order);
  const heirs = (around ? (d.heirs ??= describeHeirs(d)) : []).filter(({ supertypes }) =>
    supertypes.some((one) => suspects.carries(one)),
  );
  if (calls.length + heirs.length === 0) return new Map();
  return proveAll(d, around, calls, heirs);
}
