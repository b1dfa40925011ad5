// Gives the values of a dump to a helper. React Compiler takes whatever reaches an unknown function for
// changed, and then memoises less. But it knows that `Array.of` only reads, so in a component:
//
//   dump(query);            becomes   _dump(…, Array.of(query));
//   const q = dump(query);  becomes   const q = (_value = query, _dump(…, Array.of(_value)), _value);
//
// The second form lets it see that `q` is `query`, since it must still learn of what changes `q`.
import type * as t from "@babel/types";
import * as b from "../emit/build";
import { isInComponent, isInTry } from "../emit/neighbours";
import { isAnonymous, isSpread } from "../source/syntax";
import type { Place } from "../source/tree";
import type { Unit } from "./macro";

/** One value for an argument. A spread's is an array. */
export const entryValue = (argument: b.Argument): t.Expression =>
  isSpread(argument) ? b.array([argument]) : (argument as t.Expression);

/** A list of values that nothing will change. */
export function readOnlyList(
  { editor, source }: Unit,
  call: Place,
  values: b.Argument[],
): t.Expression {
  if (!isInComponent(source, call)) return b.array(values);
  return b.call(b.member(editor.global(call, "Array"), "of"), ...values);
}

interface Result {
  isUsed: boolean;
  /** How many of the first arguments are no part of it. */
  hidden?: number;
}

/** `report` makes the helper's call, which must give what `dump` does for the arguments that are not hidden. */
export function handOver(
  unit: Unit,
  call: Place,
  args: b.Argument[],
  report: (list: t.Expression) => t.Expression,
  { isUsed, hidden = 0 }: Result,
): t.Expression {
  const { editor, source } = unit;
  const values = args.map(entryValue);
  if (!isUsed) return report(readOnlyList(unit, call, values));
  if (!isInComponent(source, call)) return report(b.array(values));

  // React Compiler gives up on a sequence inside a `try`, and an assignment would name a function.
  // There the variables are an arrow's parameters.
  const inArrow = isInTry(call) || values.some(isAnonymous);
  const names = values.map(() =>
    inArrow ? editor.uniqueName("_value") : editor.temporary(call, "value"),
  );
  const reported = report(readOnlyList(unit, call, names.map(b.id)));
  const given = names
    .map((name, i) => (isSpread(args[i]) ? b.spread(b.id(name)) : b.id(name)))
    .slice(hidden);
  const [only] = given;
  const result = only && given.length === 1 && !isSpread(only) ? only : b.array(given);
  if (inArrow)
    return b.call(
      b.arrow(names.map(b.id), b.block(b.statement(reported), b.returns(result))),
      ...values,
    );
  const kept = values.map((value, i) => b.assign(b.id(names[i] as string), value));
  return b.sequence(...kept, reported, result);
}
