import type { Convention } from "../conventions";
import {
  isConsole,
  OPAQUE,
  UNKNOWN,
  type ContractShape,
  type FunctionShape,
  type Signature,
} from "../shapes";
import type { Close, Evaluator } from "./evaluator";
import { MAX_FALLBACKS, type Plain, type Value } from "./values";

/** A signature, and what puts in the type arguments of the supertype that has it. */
export interface Callable {
  signature: Signature;
  close: Close;
}

const same: Close = (value) => value;

/** A contract and all that it extends, nearest first. */
function contractsIn(evaluator: Evaluator, start: ContractShape): Map<Plain, Close> {
  const found = new Map<Plain, Close>([[start, same]]);
  for (const [contract, outer] of found) {
    for (const base of contract.kind === "contract" ? contract.bases : []) {
      const value = evaluator.value(base);
      if (value.kind === "either") continue;
      evaluator.each(value, (plain, close) => {
        if (!found.has(plain)) found.set(plain, (inner) => outer(close(inner)));
        return OPAQUE;
      });
    }
  }
  return found;
}

function allSignatures(evaluator: Evaluator, callee: Plain, constructs: boolean): Callable[] {
  if (callee.kind === "function") {
    const decides = (c: FunctionShape): boolean =>
      c.signatures.length > 0 || (constructs && !!c.open);
    const owner = decides(callee) ? callee : [...evaluator.lineage(callee)].find(decides);
    const close: Close = owner === callee ? same : (value) => evaluator.inherited(callee, value);
    return owner?.signatures.map((signature) => ({ signature, close })) ?? [];
  }
  for (const [contract, close] of callee.kind === "contract"
    ? contractsIn(evaluator, callee)
    : []) {
    const own =
      contract.kind === "contract"
        ? contract.signatures.filter((one) => one.constructs === constructs)
        : [];
    if (own.length > 0) return own.map((signature) => ({ signature, close }));
  }
  return [];
}

/** The signatures that a call could mean. Only the number of arguments tells overloads apart. */
export function signaturesOf(
  evaluator: Evaluator,
  callee: Plain,
  constructs: boolean,
  count?: number,
): Callable[] {
  const all = allSignatures(evaluator, callee, constructs);
  if (all.length < 2) return all;
  const fitting = all.filter(({ signature: { minArguments, maxArguments, isLastResort } }) => {
    return (
      !isLastResort && (count === undefined || (minArguments <= count && count <= maxArguments))
    );
  });
  return fitting.length > 0 ? fitting : all.filter(({ signature }) => signature.isLastResort);
}

/** The optional props of a declared component that have the type `Caller`. */
function markedProps(
  evaluator: Evaluator,
  { parameters: [props] }: Signature,
  close: Close,
): Convention["props"] {
  const found: NonNullable<Convention["props"]> = [];
  evaluator.each(close(evaluator.value(props?.type)), (plain) => {
    for (const [contract] of plain.kind === "contract" ? contractsIn(evaluator, plain) : []) {
      for (const [name, { optional, type }] of contract.kind === "contract"
        ? contract.members
        : []) {
        const mark = optional ? evaluator.only(type) : UNKNOWN;
        if (mark.kind === "mark" && !mark.rest) found.push({ name, fields: [...mark.fields] });
      }
    }
    return OPAQUE;
  });
  return found;
}

/** How a function is reached. */
export type Way = "call" | "new" | "element";

export function readConvention(
  evaluator: Evaluator,
  { signature, close }: Callable,
  way: Way,
): Convention | undefined {
  const { convention, marks } = signature;
  if (way === "element") {
    const props = marks ? markedProps(evaluator, signature, close) : convention?.props;
    return props?.length ? { slots: [], props } : undefined;
  }
  if (!marks) return convention;
  const declared: Convention = { slots: [] };
  for (const { index, rest, type } of marks) {
    const mark = evaluator.only(type);
    if (mark.kind !== "mark" || mark.rest !== rest) continue;
    if (rest) declared.extra = { declared: index, fields: [...mark.fields] };
    else declared.slots.push({ index, fields: [...mark.fields] });
  }
  return declared.extra || declared.slots.length > 0 ? declared : undefined;
}

/** How a callee takes its site, and a signature that says so. */
export interface Taker {
  convention: Convention;
  signature: Signature;
}

/** A function that takes no site proves nothing, but may still be called beside one that does. */
const BYSTANDER = "bystander";
type Answer = Taker | typeof BYSTANDER | undefined;

function agreed(answers: readonly Answer[]): Answer {
  const takers = answers.filter((one) => one !== BYSTANDER);
  if (takers.length === 0) return answers[0];
  const texts = new Set(takers.map((one) => JSON.stringify(one?.convention)));
  return texts.size === 1 ? takers[0] : undefined;
}

function answerOf(evaluator: Evaluator, callee: Value, way: Way, count?: number, hops = 0): Answer {
  const of = (value: Value, more = 0): Answer =>
    answerOf(evaluator, value, way, count, hops + more);
  if (callee.kind === "backed") {
    const own = of(callee.value);
    if (typeof own === "object" || hops >= MAX_FALLBACKS) return own;
    return of(callee.fallback(), 1) ?? own;
  }
  if (callee.kind === "either") return agreed(callee.options.map((option) => of(option)));
  const answers: Answer[] = [];
  evaluator.each(callee, (plain, outer) => {
    const callables = signaturesOf(evaluator, plain, way === "new", count);
    const takers = callables.map(({ signature, close }) => {
      const convention = readConvention(
        evaluator,
        { signature, close: (value) => outer(close(value)) },
        way,
      );
      return convention && { convention, signature };
    });
    const isSeen = isConsole(plain) || callables.some(({ signature }) => signature.body);
    answers.push(isSeen && takers.every((one) => !one) ? BYSTANDER : agreed(takers));
    return OPAQUE;
  });
  return agreed(answers);
}

/** How the callee's value, or else its type, takes a site. All that take one must agree. */
export function takerOf(
  evaluator: Evaluator,
  callee: Value,
  way: Way = "call",
  count?: number,
): Taker | undefined {
  const answer = answerOf(evaluator, callee, way, count);
  return answer === BYSTANDER ? undefined : answer;
}

/** How a value takes a site, whether it is called, constructed or used as an element. */
export const takerAnyWay = (evaluator: Evaluator, value: Value): Taker | undefined =>
  takerOf(evaluator, value) ??
  takerOf(evaluator, value, "new") ??
  takerOf(evaluator, value, "element");
