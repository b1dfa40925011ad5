import type * as t from "@babel/types";
import type { Field } from "../api";
import { oneOf, UsageError } from "../diagnostics";
import type { MacroCall } from "./macro-uses";
import { stringValue } from "./syntax";

export const FIELDS: readonly Field[] = ["args", "signature", "mangled", "parent", "callee"];
const FORMS = ["short", "full", "signature"] as const;

/** The call's arguments, after checking that there are `min` to `max` and that none is spread. */
export function plainArguments(
  { name, place }: MacroCall,
  min: number,
  max: number,
  usage: string,
): t.Expression[] {
  const given = place.node.arguments;
  const spread = given.find((argument) => argument.type === "SpreadElement");
  if (spread) {
    throw new UsageError(
      `${name} cannot take a spread, because it reads its arguments at compile time; write ${usage}`,
      spread,
    );
  }
  if (given.length < min || given.length > max) {
    const problem = given.length < min ? "needs an argument" : "has too many arguments";
    throw new UsageError(`${name} ${problem}; write ${usage}`, given[max] ?? place.node);
  }
  return given as t.Expression[];
}

function choice<T extends string>(
  { name }: MacroCall,
  node: t.Node,
  what: string,
  values: readonly T[],
): T {
  const text = stringValue(node);
  const value = values.find((candidate) => candidate === text);
  if (value !== undefined) return value;
  const problem =
    text === undefined
      ? `${name} reads its ${what} at compile time, so it must be a string literal`
      : `${name} has no ${what} ${JSON.stringify(text)}`;
  throw new UsageError(`${problem}; use ${oneOf(values)}`, node);
}

/** The fields that `here`, `caller` or `callerOf` asks for, in one fixed order. */
export function requestedFields(call: MacroCall): Field[] {
  const given = call.place.node.arguments.slice(call.name === "callerOf" ? 1 : 0);
  const asked = given.map((node) => choice(call, node, "field", FIELDS));
  return FIELDS.filter((field) => asked.includes(field));
}

/** Which of a function's names `currentFunction` or `mangledName` asks for. */
export function requestedForm(call: MacroCall): (typeof FORMS)[number] | "name" | "mangled" {
  if (call.name === "mangledName") {
    plainArguments(call, 0, 0, "mangledName()");
    return "mangled";
  }
  const [form] = plainArguments(call, 0, 1, 'currentFunction() or currentFunction("short")');
  return form ? choice(call, form, "form", FORMS) : "name";
}
