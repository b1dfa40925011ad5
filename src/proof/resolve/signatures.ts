import type { Convention } from "../conventions";
import { OPAQUE, UNKNOWN, type ContractShape, type FunctionShape, type Signature } from "../shapes";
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

function readConvention(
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

/** Whether a value is a function whose body we have seen, so that no type can say more of it. */
function isSettled(evaluator: Evaluator, value: Value): boolean {
  const [only, another] = value.kind === "variable" ? [] : evaluator.plain(value);
  return (
    !another &&
    only?.kind === "function" &&
    !only.open &&
    !only.signatures.some((one) => one.isDecorated)
  );
}

function agreed([first, ...others]: readonly (Convention | undefined)[]): Convention | undefined {
  return first && others.every((other) => sameConvention(first, other)) ? first : undefined;
}

/** How a call passes its site, if every function and signature that it could mean agrees. */
export function conventionOf(
  evaluator: Evaluator,
  callee: Value,
  way: Way = "call",
  count?: number,
  hops = 0,
): Convention | undefined {
  const of = (value: Value, more = 0): Convention | undefined =>
    conventionOf(evaluator, value, way, count, hops + more);
  if (callee.kind === "backed") {
    return (
      of(callee.value) ??
      (hops >= MAX_FALLBACKS || isSettled(evaluator, callee.value)
        ? undefined
        : of(callee.fallback(), 1))
    );
  }
  if (callee.kind === "either") return agreed(callee.options.map((option) => of(option)));
  const conventions: (Convention | undefined)[] = [];
  evaluator.each(callee, (plain, outer) => {
    const callables = signaturesOf(evaluator, plain, way === "new", count);
    const read = ({ signature, close }: Callable): Convention | undefined =>
      readConvention(evaluator, { signature, close: (value) => outer(close(value)) }, way);
    conventions.push(agreed(callables.map(read)));
    return OPAQUE;
  });
  return agreed(conventions);
}

const sameConvention = (a: Convention | undefined, b: Convention | undefined): boolean =>
  JSON.stringify(a) === JSON.stringify(b);
