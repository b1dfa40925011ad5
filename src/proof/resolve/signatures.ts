import type { Convention } from "../conventions";
import type { FunctionShape, Signature } from "../shapes";
import type { Evaluator } from "./evaluator";
import type { Value } from "./values";

function allSignatures(evaluator: Evaluator, callee: Value, constructs: boolean): Signature[] {
  if (callee.kind === "function") {
    if (callee.signatures.length > 0) return callee.signatures;
    const decides = (c: FunctionShape): boolean =>
      c.signatures.length > 0 || (constructs && !!c.open);
    return [...evaluator.lineage(callee)].find(decides)?.signatures ?? [];
  }
  const contracts = new Set<Value>([callee]);
  for (const contract of contracts) {
    if (contract.kind !== "contract") continue;
    const own = contract.signatures.filter((signature) => signature.constructs === constructs);
    if (own.length > 0) return own;
    for (const base of contract.bases) contracts.add(evaluator.value(base));
  }
  return [];
}

/** The signatures that a call could mean. Only the number of arguments tells overloads apart. */
export function signaturesOf(
  evaluator: Evaluator,
  callee: Value,
  constructs: boolean,
  count: number | undefined,
): Signature[] {
  if (callee.kind === "either") {
    const each = callee.options.map((option) => signaturesOf(evaluator, option, constructs, count));
    return each.some(({ length }) => length === 0) ? [] : each.flat();
  }
  const all = allSignatures(evaluator, callee, constructs);
  if (all.length < 2 || count === undefined) return all;
  return all.filter(
    ({ minArguments, maxArguments }) => minArguments <= count && count <= maxArguments,
  );
}

function readConvention(
  evaluator: Evaluator,
  { convention, marks }: Signature,
): Convention | undefined {
  if (!marks) return convention;
  const declared: Convention = { slots: [] };
  for (const { index, rest, type } of marks) {
    const mark = evaluator.value(type);
    if (mark.kind !== "mark" || mark.rest !== rest) continue;
    if (rest) declared.extra = { declared: index, fields: [...mark.fields] };
    else declared.slots.push({ index, fields: [...mark.fields] });
  }
  return declared.extra || declared.slots.length > 0 ? declared : undefined;
}

/** How a call passes its site, if every signature that it could mean agrees. */
export function conventionOf(
  evaluator: Evaluator,
  callee: Value,
  constructs: boolean,
  count?: number,
): Convention | undefined {
  const [first, ...others] = signaturesOf(evaluator, callee, constructs, count).map((signature) =>
    readConvention(evaluator, signature),
  );
  return first && others.every((other) => sameConvention(first, other)) ? first : undefined;
}

export const sameConvention = (a: Convention | undefined, b: Convention | undefined): boolean =>
  JSON.stringify(a) === JSON.stringify(b);
