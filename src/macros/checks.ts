// A check is one call of a helper, which adds no branch to the user's function. Only a reason that
// has to be evaluated needs one: `value || enforce(false, …, reason)`.
import type * as t from "@babel/types";
import * as b from "../emit/build";
import { isInTry } from "../emit/neighbours";
import { siteLiteral } from "../passing/site-literal";
import { plainArguments } from "../source/macro-arguments";
import { isFunction, isLiteral, unwrap, type Call } from "../source/syntax";
import { LABEL_LIMIT } from "../source/text";
import { isUnused, type Place } from "../source/tree";
import { planParts } from "./assert-parts";
import { planIf } from "./branching";
import { checkDepth } from "./chain";
import type { Macro, Unit } from "./macro";

type Check = (value: t.Expression, ...reason: t.Expression[]) => t.Expression;

/** Whether an expression can become the body of an arrow. */
function canDefer({ source }: Unit, node: t.Node): boolean {
  const { owner } = source.tree.at(node);
  const pauses = (at: Place): boolean =>
    at.owner === owner && /^(?:Await|Yield)/.test(at.node.type);
  return !source.tree.within(node).some(pauses);
}

/** Gives what makes the check of a call whose arguments are edited, with its reason left unevaluated. */
function planCheck(
  unit: Unit,
  place: Place<Call>,
  gives: boolean,
): (node: Call, check: Check) => t.Expression {
  const [, written] = place.node.arguments;
  const isInert = !written || isLiteral(written) || isFunction(unwrap(written));
  const defers = !isInert && !planIf(unit, place) && isInTry(place) && canDefer(unit, written);
  return (node, check) => {
    const [value, ...reason] = node.arguments as [t.Expression, ...t.Expression[]];
    if (isInert) return b.at(node, check(value, ...reason));
    if (defers) return b.at(node, check(value, b.literal(undefined), b.arrow([], b.array(reason))));
    const fail = b.at(node, check(b.literal(false), ...reason));
    // Unlike `||`, this never needs the test's value, so it runs as fast as an `if`.
    return gives ? b.logical(value, "||", fail) : b.conditional(value, b.literal(undefined), fail);
  };
}

export const enforce: Macro = (call, unit) => {
  plainArguments(call, 1, 2, "enforce(value) or enforce(value, reason)");
  const { source, editor } = unit;
  const { place } = call;
  const [text = ""] = source.argumentTexts(place, LABEL_LIMIT);
  const site = siteLiteral(unit, place);
  const expand = planCheck(unit, place, !isUnused(place));
  editor.replace(place, (node: Call) =>
    expand(node, (value, ...reason) =>
      editor.callHelper("enforce", value, site(), editor.quote(place, text), ...reason),
    ),
  );
};

export const assert: Macro = (call, unit) => {
  const [condition] = plainArguments(call, 1, 2, "assert(condition) or assert(condition, reason)");
  const { source, editor } = unit;
  const { place } = call;
  if (!condition || source.project.settings.assert === "strip") return editor.drop(place);
  checkDepth(unit, call, condition);
  const [text = ""] = source.argumentTexts(place, LABEL_LIMIT);
  const site = siteLiteral(unit, place);

  const parts = planParts(unit, condition).map(({ node, optional }) => {
    const part = { label: source.text.of(node, LABEL_LIMIT), optional, variable: "" };
    editor.replace(source.tree.at(node), (value) =>
      b.assign(b.id((part.variable = editor.temporary(place, "part"))), value),
    );
    return part;
  });

  const expand = planCheck(unit, place, false);
  editor.replace(place, (node: Call) => {
    const texts = editor.quote(place, [text, ...parts.map(({ label }) => label)]);
    const values = b.array(parts.map(({ variable }) => b.id(variable)));
    const check = expand(node, (test, ...reason) =>
      editor.callHelper("assert", test, site(), texts, values, ...reason),
    );
    const resets = parts
      .filter(({ optional }) => optional)
      .map(({ variable }) => b.assign(b.id(variable), editor.global(place, "Reflect")));
    return resets.length > 0 ? b.sequence(...resets, check) : check;
  });
};
