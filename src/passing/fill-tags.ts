// The caller's side for the two kinds of call that have no list of arguments.
//
//   <Row id={1} />   becomes   <Row at={_siteOfRow()} id={1} />
//   sql`a ${b}`      becomes   sql(..._tagArguments`a ${b}`, { [Symbol.for("callsite.macro")]: site })
import type * as t from "@babel/types";
import * as b from "../emit/build";
import type { Convention } from "../proof/conventions";
import { attributeNamed } from "../source/syntax";
import type { Place } from "../source/tree";
import { appendMark, isDefined } from "./fill";
import { marked, siteLiteral } from "./site-literal";
import type { Unit } from "./unit";

export function fillElement(
  unit: Unit,
  element: Place<t.JSXOpeningElement>,
  { props = [] }: Convention,
): void {
  const { editor, source } = unit;
  for (const { name, fields } of props) {
    const site = siteLiteral(unit, element, fields);
    const given = attributeNamed(element.node, name);
    const value =
      given?.value?.type === "JSXExpressionContainer" ? given.value.expression : undefined;
    if (value && !isDefined(unit, value)) {
      editor.replace(source.tree.at(value), (node) => editor.callHelper("givenOr", node, site()));
    } else if (!given && /^[A-Za-z_$][\w$-]*$/.test(name)) {
      // First, so that one in a spread wins.
      editor.replace(
        element,
        (node: t.JSXOpeningElement) => (node.attributes.unshift(b.attribute(name, site())), node),
      );
    }
  }
}

export function fillTemplate(
  unit: Unit,
  template: Place<t.TaggedTemplateExpression>,
  { extra }: Convention,
): void {
  const { declared = 0, fields = [] } = extra ?? {};
  const site = siteLiteral(unit, template, fields);
  unit.editor.replace(template, ({ tag, quasi }: t.TaggedTemplateExpression) => {
    const list = b.spread({
      type: "TaggedTemplateExpression",
      tag: unit.editor.helper("tagArguments"),
      quasi,
    });
    const mark = marked(unit, template, site());
    const args: b.Argument[] = [list];
    if (quasi.quasis.length >= declared) args.push(mark);
    else appendMark(unit, args, declared, mark);
    return b.call(tag, ...args);
  });
}
