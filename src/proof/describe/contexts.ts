// The type that its surroundings expect of an expression. That is what types a callback's parameters:
// in `withLog((log) => log.info())`, `log` is the first parameter of what `withLog` expects.
import type * as t from "@babel/types";
import {
  declaredName,
  isField,
  isFunction,
  isInvocation,
  isWrapper,
  keyName,
} from "../../source/syntax";
import type { Place } from "../../source/tree";
import { derive, firstOf, UNKNOWN, type Shape } from "../shapes";
import type { Describer } from "./describer";
import { describeInvocation, describeValue } from "./expressions";
import { describeType } from "./types";

const wanted = (of: Shape, name: string | undefined): Shape =>
  of === UNKNOWN || name === undefined ? UNKNOWN : { kind: "wanted", of, name };

function describeReturnContext(d: Describer, fn: Place | undefined): Shape {
  if (!fn || !isFunction(fn.node) || fn.node.generator) return UNKNOWN;
  const { returnType, async } = fn.node;
  const type = returnType
    ? describeType(d, returnType)
    : derive("returned", describeContext(d, fn));
  return async ? derive("awaited", type) : type;
}

/** What the component of a JSX element wants of a prop. */
function describeProp(d: Describer, element: t.Node | undefined, name: string): Shape {
  if (element?.type !== "JSXOpeningElement") return UNKNOWN;
  return wanted({ kind: "parameter", of: describeValue(d, element.name), index: 0 }, name);
}

export function describeContext(d: Describer, place: Place): Shape {
  const { node, parent, key, index } = place;
  if (!parent) return UNKNOWN;
  const holder = parent.node;
  const outer = (): Shape => describeContext(d, parent);
  if (node.type === "ObjectMethod") return wanted(outer(), declaredName(node));
  if (isInvocation(holder) && key === "arguments") {
    const call = d.uses.calls.has(holder) ? undefined : describeInvocation(d, holder);
    return call && index < (call.args?.length ?? 0) ? { kind: "expected", call, index } : UNKNOWN;
  }
  if (isField(holder)) return describeType(d, holder.typeAnnotation);
  if (isWrapper(holder)) {
    return firstOf(
      "typeAnnotation" in holder ? describeType(d, holder.typeAnnotation) : undefined,
      outer(),
    );
  }
  switch (holder.type) {
    case "VariableDeclarator":
      return describeType(d, (holder.id as t.Identifier).typeAnnotation);
    case "AssignmentPattern":
      return describeType(d, (holder.left as t.Identifier).typeAnnotation);
    case "AssignmentExpression":
      return d.later(() => describeValue(d, holder.left));
    case "ObjectProperty":
      return parent.parent
        ? wanted(describeContext(d, parent.parent), keyName(holder.key, holder.computed))
        : UNKNOWN;
    case "ArrayExpression":
      return wanted(outer(), String(index));
    case "ConditionalExpression":
    case "LogicalExpression":
      return key === "test" ? UNKNOWN : outer();
    case "ReturnStatement":
      return describeReturnContext(d, place.owner);
    case "ArrowFunctionExpression":
      return describeReturnContext(d, parent);
    case "JSXExpressionContainer": {
      const { node: around, parent: element } = parent.parent ?? {};
      if (around?.type === "JSXElement") return describeProp(d, around.openingElement, "children");
      const name = around?.type === "JSXAttribute" && around.name.name;
      return typeof name === "string" ? describeProp(d, element?.node, name) : UNKNOWN;
    }
    default:
      return UNKNOWN;
  }
}
