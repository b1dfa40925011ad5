// What a variable or parameter holds: by what is put in it, by its annotation, or by its context.
import type * as t from "@babel/types";
import type { Binding } from "../../source/scope";
import { isCall, isFunction, keyName, realParams, unwrap } from "../../source/syntax";
import { outermost, type Place } from "../../source/tree";
import {
  derive,
  eitherOf,
  ELEMENT,
  firstOf,
  memberOf,
  NOTHING,
  OPAQUE,
  UNKNOWN,
  type Shape,
} from "../shapes";
import { describeContext } from "./contexts";
import type { Describer } from "./describer";
import { describeValue } from "./expressions";
import { describeType } from "./types";

interface Held {
  value: Shape;
  type: Shape;
}

const NOT_KNOWN: Held = { value: UNKNOWN, type: UNKNOWN };

const both = ({ value, type }: Held, change: (shape: Shape) => Shape): Held => ({
  value: change(value),
  type: change(type),
});

/** What a write stores in its target, if the source says. */
export function describeStored(d: Describer, target: Place): Shape {
  const { node } = outermost(target).parent ?? {};
  const isPlain =
    node?.type === "AssignmentExpression" && /^(?:\?\?|\|\||&&)?=$/.test(node.operator);
  return isPlain ? d.later(() => describeValue(d, node.right)) : UNKNOWN;
}

/** What this file's own calls of a function pass in one position. */
function describePassed(d: Describer, fn: Place, index: number): Shape[] {
  const holder = outermost(fn).parent?.node;
  const id =
    ("id" in fn.node && fn.node.id) || (holder?.type === "VariableDeclarator" && holder.id);
  const binding = id && id.type === "Identifier" ? d.tree.bindingOf(id) : undefined;
  return (binding ? d.tree.calls : []).flatMap(({ node, scope }) => {
    const isOwn =
      isCall(node) &&
      node.callee.type === "Identifier" &&
      scope.lookup(node.callee.name) === binding;
    const argument = isOwn ? node.arguments[index] : undefined;
    return argument ? [describeValue(d, argument)] : [];
  });
}

function describeParameter(d: Describer, { node, parent: fn }: Place): Held {
  if (!fn || !isFunction(fn.node) || node.type === "RestElement") return NOT_KNOWN;
  const index = realParams<t.Node>(fn.node.params).indexOf(node);
  const context = describeContext(d, fn);
  return {
    value: UNKNOWN,
    type: context === UNKNOWN ? context : { kind: "parameter", of: context, index },
  };
}

/** A parameter that has only a default has the type of that. What else is seen to be passed must agree. */
function describeDefault(d: Describer, pattern: Place): Shape {
  let param = pattern;
  const names: (string | undefined)[] = [];
  for (; param.key !== "params"; param = param.parent) {
    const { node } = param;
    if (node.type === "ObjectProperty") names.unshift(keyName(node.key, node.computed));
    const isTyped = (target: t.Node): boolean =>
      "typeAnnotation" in target && !!target.typeAnnotation;
    if (!param.parent || isTyped(node) || node.type === "VariableDeclarator") return UNKNOWN;
  }
  const top = param.node.type === "AssignmentPattern" ? param.node.left : param.node;
  const fn = param.parent as Place<t.Function>;
  if ("typeAnnotation" in top && top.typeAnnotation) return UNKNOWN;
  const passed = describePassed(d, fn, realParams<t.Node>(fn.node.params).indexOf(param.node));
  const others = passed.map((shape) => names.reduce((of, name) => memberOf(of, name ?? ""), shape));
  const of = derive("typed", describeValue(d, (pattern.node as t.AssignmentPattern).right));
  return { kind: "joined", of, others };
}

/** What a name or pattern gets from the declaration or the larger pattern that it is in. */
function describeSource(d: Describer, place: Place): Held {
  const { node, parent, key, index } = place;
  if (key === "params") return describeParameter(d, place);
  switch (parent?.node.type) {
    case "VariableDeclarator": {
      const loop = parent.parent?.key === "left" ? parent.parent.parent?.node : undefined;
      if (loop?.type === "ForInStatement") return { value: OPAQUE, type: UNKNOWN };
      if (loop?.type !== "ForOfStatement") {
        const isAmbient = (parent.parent?.node as t.VariableDeclaration).declare || d.isDeclaration;
        return {
          value: parent.node.init
            ? describeValue(d, parent.node.init)
            : isAmbient
              ? UNKNOWN
              : NOTHING,
          type: UNKNOWN,
        };
      }
      const element = memberOf(describeValue(d, loop.right), ELEMENT);
      return { value: loop.await ? derive("awaited", element) : element, type: UNKNOWN };
    }
    case "AssignmentPattern": {
      const { value, type } = describePattern(d, parent);
      const fallback = unwrap(parent.node.right);
      const isEmpty = fallback.type === "ObjectExpression" && fallback.properties.length === 0;
      return {
        value,
        type: firstOf(type, isEmpty ? undefined : d.later(() => describeDefault(d, parent))),
      };
    }
    case "TSParameterProperty":
      return describePattern(d, parent);
    case "ObjectProperty": {
      const name = keyName(parent.node.key, parent.node.computed);
      if (name === undefined || !parent.parent) return NOT_KNOWN;
      return both(describePattern(d, parent.parent), (of) => memberOf(of, name));
    }
    case "ArrayPattern":
      if (node.type === "RestElement") return NOT_KNOWN;
      return both(describePattern(d, parent), (of) =>
        firstOf(memberOf(of, String(index)), memberOf(of, ELEMENT)),
      );
    case "RestElement": // What is left of an object has what the object had.
      return parent.parent?.node.type === "ObjectPattern"
        ? describePattern(d, parent.parent)
        : describePattern(d, parent);
    default:
      return NOT_KNOWN;
  }
}

function describePattern(d: Describer, place: Place): Held {
  const source = describeSource(d, place);
  const annotation = "typeAnnotation" in place.node ? place.node.typeAnnotation : undefined;
  return annotation ? { value: source.value, type: describeType(d, annotation) } : source;
}

/** A variable or parameter. One that is assigned again is its type, or else any one of its values. */
export function describeAssignable(
  d: Describer,
  binding: Binding,
  places: readonly Place[],
): Shape {
  const { value, type } = describePattern(d, places[0] as Place);
  if (places.length > 1 || binding.isExposed) return type;
  if (!binding.reassigned) return firstOf(value, type);
  const values = eitherOf([value, ...binding.writes.map((write) => describeStored(d, write))]);
  return firstOf(type, values);
}
