// A check is one call of a helper, which adds no branch to the user's function. Only a reason that
// has to be evaluated needs one: `value || enforce(false, …, reason)`. That form is also the faster,
// so production, where coverage is not counted, has it too.
import type * as t from "@babel/types";
import * as b from "../emit/build";
import { isInTry } from "../emit/neighbours";
import { siteLiteral } from "../passing/site-literal";
import { plainArguments } from "../source/macro-arguments";
import { isFunction, isLiteral, unwrap, type Call } from "../source/syntax";
import { LABEL_LIMIT } from "../source/text";
import { enclosingParam, isUnused, type Place } from "../source/tree";
import { planParts } from "./assert-parts";
import { planIf } from "./branching";
import { checkDepth } from "../passing/chain";
import type { Macro, Unit } from "./macro";

/** `more` is the reason, the site to blame, and the function that gives both, each if there is one. */
type Check = (value: t.Expression, more: (t.Expression | undefined)[]) => t.Expression;

/** Whether an expression can become the body of an arrow. */
function canDefer({ source }: Unit, node: t.Node): boolean {
  const { owner } = source.tree.at(node);
  const pauses = (at: Place): boolean =>
    at.owner === owner && /^(?:Await|Yield)/.test(at.node.type);
  return !source.tree.within(node).some(pauses);
}

/** Whether evaluating an expression can do nothing and cannot fail. */
function isInert({ source: { tree } }: Unit, wrapped: t.Node): boolean {
  const node = unwrap(wrapped);
  if (node.type !== "Identifier") return isLiteral(node) || isFunction(node);
  const place = tree.at(node);
  const scope = tree.bindingOf(node)?.scope;
  return scope
    ? scope.node === place.owner?.node && !enclosingParam(place)
    : node.name === "undefined";
}

/** Gives what makes the check of a call whose arguments are edited. All but the first are evaluated only on failure. */
function planCheck(
  unit: Unit,
  place: Place<Call>,
  gives: boolean,
): (node: Call, check: Check) => t.Expression {
  const lazy = place.node.arguments.slice(1).filter((node) => !isInert(unit, node));
  const branches = lazy.length > 0 || (unit.production && !isInTry(place));
  const defers =
    branches &&
    !planIf(unit, place) &&
    isInTry(place) &&
    lazy.every((node) => canDefer(unit, node));
  return (node, check) => {
    const [value, reason, site] = node.arguments as [t.Expression, t.Expression?, t.Expression?];
    if (!branches) return b.at(node, check(value, [reason, site, undefined]));
    if (defers)
      return b.at(
        node,
        check(value, [undefined, undefined, b.arrow([], b.array(node.arguments.slice(1)))]),
      );
    const fail = b.at(node, check(b.literal(false), [reason, site, undefined]));
    // Unlike `||`, this never needs the test's value, so it runs as fast as an `if`.
    return gives ? b.logical(value, "||", fail) : b.conditional(value, b.literal(undefined), fail);
  };
}

export const enforce: Macro = (call, unit) => {
  plainArguments(call, 1, 3, "enforce(value), and then perhaps a reason and a site");
  const { source, editor } = unit;
  const { place } = call;
  const [text = ""] = source.argumentTexts(place, LABEL_LIMIT);
  const site = siteLiteral(unit, place);
  const expand = planCheck(unit, place, !isUnused(place));
  editor.replace(place, (node: Call) =>
    expand(node, (value, more) =>
      editor.callHelper("enforce", value, site(), editor.quote(place, text), ...more),
    ),
  );
};

export const assert: Macro = (call, unit) => {
  const [condition] = plainArguments(
    call,
    1,
    3,
    "assert(condition), and then perhaps a reason and a site",
  );
  const { source, editor } = unit;
  const { place } = call;
  if (!condition || source.project.settings.assert === "strip") return editor.drop(place);
  checkDepth(unit, call, condition);
  const [text = ""] = source.argumentTexts(place, LABEL_LIMIT);
  const site = siteLiteral(unit, place);

  const parts = planParts(unit, condition).flatMap(({ node, optional }) => {
    const label = source.partText(node, place.node, LABEL_LIMIT);
    if (label === undefined) return [];
    const part = { label, optional, variable: "" };
    editor.replace(source.tree.at(node), (value) =>
      b.assign(b.id((part.variable = editor.temporary(place, "part"))), value),
    );
    return part;
  });

  const expand = planCheck(unit, place, false);
  editor.replace(place, (node: Call) => {
    const texts = editor.quote(place, [text, ...parts.map(({ label }) => label)]);
    const values = b.array(parts.map(({ variable }) => b.id(variable)));
    const check = expand(node, (test, more) =>
      editor.callHelper("assert", test, site(), texts, values, ...more),
    );
    const resets = parts
      .filter(({ optional }) => optional)
      .map(({ variable }) => b.assign(b.id(variable), editor.global(place, "Reflect")));
    return resets.length > 0 ? b.sequence(...resets, check) : check;
  });
};
