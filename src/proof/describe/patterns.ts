// What a variable or parameter holds: by what is put in it, by its annotation, or by its context.
import type * as t from "@babel/types";
import type { Binding } from "../../source/scope";
import {
  declaredName,
  isFunction,
  isLiteral,
  keyName,
  realParams,
  unwrap,
} from "../../source/syntax";
import { outermost, type Place } from "../../source/tree";
import {
  derive,
  eitherOf,
  ELEMENT,
  firstOf,
  joined,
  memberOf,
  NOTHING,
  OPAQUE,
  UNKNOWN,
  type Shape,
} from "../shapes";
import { describeContext } from "./contexts";
import type { Describer } from "./describer";
import { describeHolder, describeValue } from "./expressions";
import { annotationOf } from "./functions";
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
  if (isPlain) return d.later(() => describeValue(d, node.right));
  return eitherOf([UNKNOWN, d.later(() => describeSource(d, outermost(target)).value)]);
}

function describeParameter(d: Describer, { node, parent: fn }: Place): Held {
  if (!fn || !isFunction(fn.node)) return NOT_KNOWN;
  const index = realParams<t.Node>(fn.node.params).indexOf(node);
  const rest = node.type === "RestElement";
  const context = rest ? UNKNOWN : describeContext(d, fn);
  const type: Shape = context === UNKNOWN ? context : { kind: "parameter", of: context, index };
  const set = "kind" in fn.node && fn.node.kind === "set" && declaredName(fn.node);
  const passed: Shape = { kind: "passed", to: `${d.bodyOf(fn.node)} ${index}`, rest };
  const flows = [
    passed,
    set ? memberOf(describeHolder(d, fn), set) : annotationOf(node) ? type : NOTHING,
  ];
  return { value: eitherOf(flows), type };
}

/** Whether a default is in a parameter that has no annotation, and so gives it its type. */
function givesType(pattern: Place): boolean {
  for (let at: Place | undefined = pattern; at; at = at.parent) {
    const { node } = at;
    if (annotationOf(node.type === "AssignmentPattern" ? node.left : node)) return false;
    if (at.key === "params" || node.type === "VariableDeclarator") return at.key === "params";
  }
  return false;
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
      const isEmpty =
        isLiteral(fallback) ||
        (fallback.type === "ObjectExpression" && fallback.properties.length === 0);
      const otherwise = d.later(() => describeValue(d, fallback));
      return {
        value: joined(value, value, otherwise),
        type: firstOf(type, !isEmpty && givesType(parent) ? derive("typed", otherwise) : undefined),
      };
    }
    case "AssignmentExpression":
      return { value: describeValue(d, parent.node.right), type: UNKNOWN };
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
  const isShared = places.length > 1 || binding.isExposed;
  if (!isShared && !binding.reassigned) return firstOf(value, type);
  const others = places.slice(1).map((place) => describePattern(d, place).value);
  return joined(
    type,
    value,
    ...(isShared ? [UNKNOWN, ...others] : []),
    ...binding.writes.map((write) => describeStored(d, write)),
  );
}
