// The witness decides whether it is safe to pass the site that a proof has found a place for. It is not
// if the callee could also be a function with a parameter of its own in that position:
//
//   let say: Note = note;
//   say = (text, user) => {};   // `user` would be given the site
//   say("hello");
//
// It runs the evaluator in its second mode, which lists every value that the callee might be, and
// compares the parameters of each with the tracked function's. Each clash is an objection. If the
// callee comes from a parameter, it first works out what the file's calls pass to that parameter.
import { append, remember } from "../../project/maps";
import {
  CONSOLE,
  FROM_CONSOLE,
  isConsole,
  memberOf,
  peel,
  UNKNOWN,
  type CallShape,
  type Parameter,
  type Shape,
} from "../shapes";
import type { Evaluator } from "./evaluator";
import { witnessMode, type Mode, type Passed } from "./modes";
import { readConvention, signaturesOf, type Callable, type Taker, type Way } from "./signatures";
import { optionsOf, type Plain, type Value } from "./values";

export interface Objection {
  to: Plain;
  /** The parameter that would get the site. */
  parameter: string;
}

/** A parameter, or the setter of what a built-in has made. */
type Destination = Parameters<Passed>[0];
type Flows = Map<Destination, (() => Shape[])[]>;

/** A function that is passed to a function that is passed to another takes a round for each. */
const MAX_ROUNDS = 6;

/** The parameter in which a function would take for data the site that is passed for `taker`. */
function misreader(
  evaluator: Evaluator,
  callable: Callable,
  taker: Taker,
  way: Way,
  count?: number,
): string | undefined {
  const { parameters, keeps, keepsPropsBut } = callable.signature;
  const { slots, extra, props = [] } = taker.convention;
  const own = readConvention(evaluator, callable, way);
  const at = (index: number): Parameter | undefined =>
    parameters[index]?.rest === false ? parameters[index] : keeps;
  for (const { index } of slots) {
    const parameter = at(index);
    if (!parameter || own?.slots.some((slot) => slot.index === index)) continue;
    const isNamesake = parameter.name.replace(/^_/, "") === taker.signature.parameters[index]?.name;
    if (!isNamesake && !/^(?:mark|site)$/.test(evaluator.only(parameter.type).kind))
      return parameter.name;
  }
  if (!extra) return props.find(({ name }) => keepsPropsBut?.includes(name) === false)?.name;
  const position = Math.max(extra.declared, count ?? 0);
  return (own?.extra?.declared ?? Infinity) <= position ? undefined : at(position)?.name;
}

export function objectionsTo(
  evaluator: Evaluator,
  callee: Value,
  taker: Taker,
  way: Way = "call",
  count?: number,
): Objection[] {
  return evaluator.plain(callee).flatMap((to): Objection[] => {
    if (isConsole(to) || (way === "element" && to.kind === "opaque"))
      return [{ to, parameter: "" }];
    return signaturesOf(evaluator, to, way === "new", count).flatMap((callable) => {
      const parameter = misreader(evaluator, callable, taker, way, count);
      return parameter === undefined ? [] : { to, parameter };
    });
  });
}

export class Witness {
  #evaluator: Evaluator;
  /** Unset until the calls have been followed. */
  #passed: Flows | undefined;
  /** The parameters whose arguments the present evaluator has asked for. */
  readonly #asked = new Set<Destination>();
  readonly #objections = new Map<Value, Map<string, Objection[]>>();

  /** `calls` are those whose arguments count. They are not followed until some argument is asked for. */
  constructor(
    private readonly path: string | undefined,
    private readonly evaluatorIn: (mode: Mode) => Evaluator,
    private readonly calls: () => CallShape[],
  ) {
    this.#evaluator = this.#restart();
  }

  #restart(): Evaluator {
    this.#asked.clear();
    const passed: Passed = (to) => {
      this.#asked.add(to);
      return (this.#passed?.get(to) ?? []).flatMap((args) => args());
    };
    return (this.#evaluator = this.evaluatorIn(witnessMode(passed)));
  }

  /** Every value in view that a shape may be. */
  seen(shape: Shape): Plain[] {
    const value = this.#value(shape);
    return this.#evaluator.plain(value);
  }

  objections(callee: Shape, taker: Taker, way: Way, count: number | undefined): Objection[] {
    const value = this.#value(callee);
    const key = JSON.stringify([
      taker.convention,
      taker.signature.parameters.map(({ name }) => name),
      way,
      count,
    ]);
    const known = remember(this.#objections, value, () => new Map<string, Objection[]>());
    return remember(known, key, () => objectionsTo(this.#evaluator, value, taker, way, count));
  }

  #value(shape: Shape): Value {
    try {
      const value = this.#evaluator.value(shape);
      if (this.#asked.size === 0 || this.#passed) return value;
      this.#followCalls();
      return this.#evaluator.value(shape);
    } catch (error) {
      // What it had begun to follow would pass for unknown, and so for no objection.
      this.#passed = undefined;
      this.#restart();
      throw error;
    }
  }

  /** Whether the callee is the console's only when its receiver is the console itself. */
  isByReceiver(callee: Shape): boolean {
    const evaluator = this.#evaluator;
    const shape = peel(callee);
    if (shape.kind !== "member") return false;
    const others = optionsOf(evaluator.value(shape.of)).filter((one) => one !== CONSOLE);
    return !evaluator
      .plain(evaluator.member(evaluator.either(others), shape.name, true))
      .includes(FROM_CONSOLE);
  }

  /** An evaluator is replaced only if it was told less of some parameter than is now known. */
  #followCalls(): void {
    const calls = this.calls();
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const [told, flows] = [this.#passed, flowsOf(this.#evaluator, calls, this.path)];
      const hasGained = (to: Destination): boolean =>
        (flows.get(to)?.length ?? 0) > (told?.get(to)?.length ?? 0);
      this.#passed = flows;
      if (![...this.#asked].some(hasGained)) return;
      this.#restart();
    }
  }
}

/** Where the arguments of `calls` go. Those of one callee go together, however many overrides it has. */
function flowsOf(
  evaluator: Evaluator,
  calls: readonly CallShape[],
  path: string | undefined,
): Flows {
  const byCallee = new Map<Value, CallShape[]>();
  for (const call of calls) append(byCallee, evaluator.value(call.of), call);
  const flows: Flows = new Map();
  for (const [value, group] of byCallee) {
    const argumentsIn = (from: number, to?: number): Shape[] =>
      group.flatMap(({ args = [] }) => args.slice(from, to));
    for (const callee of optionsOf(value)) {
      const [plain = UNKNOWN] = evaluator.plain(callee);
      const made = callee.kind === "bound" && plain.kind === "contract" && callee.bindings.madeBy;
      // A state is set to a value or by a function, and a context by its provider's prop.
      if (made)
        append(flows, made, () =>
          argumentsIn(0).flatMap((of) => [of, { kind: "result", of }, memberOf(of, "value")]),
        );
      for (const { signature } of signaturesOf(evaluator, plain, !!group[0]?.constructs)) {
        (signature.body ? signature.parameters : []).forEach(({ type, rest, hasDefault }, i) => {
          // A parameter that takes anything would mix up the calls that pass something through it.
          const isMixed = (): boolean =>
            type === UNKNOWN
              ? signature.path !== path && !hasDefault
              : evaluator.value(type).kind === "variable" && evaluator.only(type) === UNKNOWN;
          append(flows, `${signature.body} ${i}`, () =>
            isMixed() ? [] : argumentsIn(i, rest ? undefined : i + 1),
          );
        });
      }
    }
  }
  return flows;
}
