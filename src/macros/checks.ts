import type * as t from "@babel/types";
import * as b from "../emit/build";
import { plainArguments } from "../source/macro-arguments";
import type { Call } from "../source/syntax";
import { LABEL_LIMIT } from "../source/text";
import { isUnused } from "../source/tree";
import { siteLiteral } from "../passing/site-literal";
import type { Macro } from "./macro";
import { planParts } from "./assert-parts";
import { checkDepth } from "./chain";

/** Unlike `test || fail`, this never needs the test's value, so it runs as fast as an `if`. */
const unless = (test: t.Expression, fail: t.Expression): t.Expression =>
  b.conditional(test, b.literal(undefined), fail);

export const enforce: Macro = (call, unit) => {
  plainArguments(call, 1, 2, "enforce(value) or enforce(value, reason)");
  const { source, editor } = unit;
  const [text] = source.argumentTexts(call.place, LABEL_LIMIT);
  const site = siteLiteral(unit, call.place);
  editor.replace(call.place, (node: Call) => {
    const [value, ...reason] = node.arguments;
    const fail = editor.callHelper("enforceFailed", site(), b.literal(text), ...reason);
    return isUnused(call.place)
      ? unless(value as t.Expression, b.at(node, fail))
      : b.logical(value as t.Expression, "||", b.at(node, fail));
  });
};

export const assert: Macro = (call, unit) => {
  const [condition] = plainArguments(call, 1, 2, "assert(condition) or assert(condition, reason)");
  const { source, editor } = unit;
  const { place } = call;
  if (!condition || source.project.settings.assert === "strip") return editor.drop(place);
  checkDepth(unit, call, condition);
  const [text] = source.argumentTexts(place, LABEL_LIMIT);
  const site = siteLiteral(unit, place);

  const parts = planParts(unit, condition).map(({ node, optional }) => {
    const part = { label: source.text.of(node, LABEL_LIMIT), optional, variable: "" };
    editor.replace(source.tree.at(node), (value) =>
      b.assign(b.id((part.variable = editor.temporary(place, "part"))), value),
    );
    return part;
  });

  editor.replace(place, (node: Call) => {
    const [test, ...reason] = node.arguments as [t.Expression, ...b.Argument[]];
    const labels = b.literal(parts.map(({ label }) => label));
    const values = b.array(parts.map(({ variable }) => b.id(variable)));
    const fail = editor.callHelper(
      "assertFailed",
      site(),
      b.literal(text),
      labels,
      values,
      ...reason,
    );
    const resets = parts
      .filter(({ optional }) => optional)
      .map(({ variable }) => b.assign(b.id(variable), editor.helper("assertFailed")));
    const check = unless(test, b.at(node, fail));
    return resets.length > 0 ? b.sequence(...resets, check) : check;
  });
};
