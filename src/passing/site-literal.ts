import type * as t from "@babel/types";
import * as b from "../emit/build";
import type { Build } from "../emit/editor";
import { PACKAGE } from "../project/package";
import type { PassedField } from "../proof/conventions";
import { UNKNOWN_SITE } from "../source/source-file";
import { calledName, isCall, stringValue, type Callsite } from "../source/syntax";
import type { Place } from "../source/tree";
import type { Unit } from "./unit";

const HOOK = /^use[A-Z\d]/;

type Values = Record<string, string | number | string[] | undefined>;

function toObject(values: Values): t.ObjectExpression {
  return b.object(Object.entries(values).map(([key, value]) => b.property(key, b.literal(value))));
}

function blanksOf(fields: readonly PassedField[]): Values {
  const blank = (field: string): Values[string] =>
    field === "args" ? [] : field === "parent" ? undefined : "";
  return Object.fromEntries(fields.map((field) => [field, blank(field)]));
}

/** What each field holds when nothing is known. */
export const blanks = (fields: readonly PassedField[]): t.Expression => toObject(blanksOf(fields));

export function unknownSite(fields: readonly PassedField[]): t.Expression {
  return toObject({ ...UNKNOWN_SITE, ...blanksOf(fields.filter((field) => field !== "parent")) });
}

/** The site of a call. That of a macro has no `args`. */
export function siteLiteral(
  { source, uses, receivers, editor }: Unit,
  call: Place<Callsite>,
  fields: readonly PassedField[] = [],
): Build {
  const values: Values = { ...source.site(call) };
  if (values.line === UNKNOWN_SITE.line) return () => unknownSite(fields);
  const texts = fields.flatMap((field): [string, string | string[]][] => {
    if (field === "args")
      return [[field, uses.calls.has(call.node) ? [] : source.argumentTexts(call)]];
    if (field === "callee")
      return [[field, uses.calls.has(call.node) ? "" : source.calleeText(call)]];
    return field === "parent" ? [] : [[field, source.functionName(call, field)]];
  });
  const written = source.written(call).place.node;
  const parent = fields.includes("parent") && receivers.get(call.owner?.node)?.siteFrom(call);
  return () => {
    const site = toObject(values);
    for (const [field, text] of texts)
      site.properties.push(b.property(field, editor.quote(call, text)));
    if (written.type === "JSXOpeningElement" || HOOK.test(calledName(written) ?? "")) {
      // The same object on each render, so that `memo` holds, and an effect that depends on it runs once.
      const kept = editor.constant(`siteOf${calledName(written)}`, site);
      return parent ? editor.callHelper("withParent", kept, parent()) : kept;
    }
    const located = editor.located(call, site);
    if (!parent) return located;
    const own = located === site ? site.properties : [b.spread(located)];
    return { ...site, properties: [...own, b.property("parent", parent())] };
  };
}

/** `{ [Symbol.for("callsite.macro")]: site }`: the extra last argument. */
export function marked({ editor }: Unit, place: Place, site: t.Expression): t.Expression {
  const mark = b.call(b.member(editor.global(place, "Symbol"), "for"), b.literal(PACKAGE));
  return b.object([b.property(mark, site)]);
}

/** Whether an argument is one that `marked` wrote, by itself or inside the helper for a spread. */
export function isMarkedLiteral(argument: t.Node | undefined): boolean {
  const spread = argument?.type === "SpreadElement" ? argument.argument : undefined;
  const node = isCall(spread) ? spread.arguments.at(-1) : argument;
  const [first] = node?.type === "ObjectExpression" ? node.properties : [];
  const key = first?.type === "ObjectProperty" ? first.key : undefined;
  return isCall(key) && stringValue(key.arguments[0]) === PACKAGE;
}
