// Assignments to properties. They give `this.x` and `exports.x` their values, and they void the
// proof that a property is the function it started as.
import type * as t from "@babel/types";
import { append } from "../../project/maps";
import {
  attributeNamed,
  calleeOf,
  isCall,
  isMember,
  isMemberOf,
  keyName,
  memberName,
  stringValue,
  unwrap,
  type Call,
  type Member,
} from "../../source/syntax";
import { outermost, type Place } from "../../source/tree";
import {
  ANY_NAME,
  eitherOf,
  ELEMENT,
  memberOf,
  OPAQUE,
  UNKNOWN,
  type Shape,
  type Writes,
} from "../shapes";
import type { Describer } from "./describer";
import { boundFunction, describeValue } from "./expressions";
import { describeStored } from "./patterns";

/** A statement of the file, or of a method when it assigns to `this`: not one branch among others. */
function alwaysRuns(assignment: Place, target: Member): boolean {
  let at = assignment;
  while (at.parent?.node.type === "AssignmentExpression") at = at.parent;
  const holder = at.parent?.node.type === "ExpressionStatement" ? at.parent.parent : undefined;
  if (holder?.node.type === "Program") return true;
  return target.object.type === "ThisExpression" && holder?.parent === at.owner;
}

/** `this.log = this.log.bind(this)` leaves the method what it was. */
function rebinds(target: Member, value: t.Node): boolean {
  const bound = boundFunction(value);
  const isOwn = ({ object }: Member): boolean => object.type === "ThisExpression";
  return (
    isMember(bound) && isOwn(bound) && isOwn(target) && memberName(bound) === memberName(target)
  );
}

/** The names that `Object.assign` or one of its kin writes to its first argument. */
function namesWrittenBy({ callee, arguments: [, ...rest] }: Call): (string | undefined)[] {
  const calls = (name: string): boolean =>
    isMemberOf(callee, "Object", name) || isMemberOf(callee, "Reflect", name);
  if (calls("defineProperty") || calls("set")) return [stringValue(rest[0])];
  if (!calls("assign") && !calls("defineProperties")) return [];
  return rest
    .map(unwrap)
    .flatMap((source) =>
      source.type === "ObjectExpression"
        ? source.properties.map((p) => ("key" in p ? keyName(p.key, p.computed) : undefined))
        : [undefined],
    );
}

/** Where the new elements start among the arguments of each method that changes a collection. */
const ADDS = new Map(
  Object.entries({
    push: 0,
    unshift: 0,
    add: 0,
    fill: 0,
    set: 1,
    splice: 2,
    sort: 9,
    reverse: 9,
    shift: 9,
  }),
);

export function describeWrites(d: Describer): Writes {
  const writes: Writes = new Map();
  const add = (
    object: t.Node,
    name: string | undefined,
    value: Shape = UNKNOWN,
    defines = false,
  ): void => {
    // `this[key] = ...` and `Object.assign(this, options)` are how data is copied in, not methods.
    if (name === undefined && unwrap(object).type === "ThisExpression") return;
    const target = describeValue(d, object);
    if (target !== UNKNOWN && target !== OPAQUE)
      append(writes, name ?? ANY_NAME, { target, value, defines });
  };

  for (const place of d.tree.memberWrites) {
    const { node } = place;
    const { parent } = outermost(place);
    const value =
      parent?.node.type === "AssignmentExpression" &&
      parent.node.operator === "=" &&
      parent.node.right;
    if (value && rebinds(node, value)) continue;
    const name = memberName(node);
    const stored = describeStored(d, place);
    add(node.object, name, stored, !!value && name !== undefined && alwaysRuns(parent, node));
    if (/^\d+$/.test(name ?? "")) add(node.object, ELEMENT, stored);
  }
  for (const { node } of d.tree.calls) {
    const [object] = node.arguments;
    if (!isCall(node) || !isMember(node.callee)) continue;
    for (const name of object ? namesWrittenBy(node) : []) add(object as t.Node, name);
    const first = ADDS.get(memberName(node.callee) ?? "");
    if (first === undefined) continue;
    const stored = (arg: t.Node): Shape =>
      arg.type === "SpreadElement"
        ? memberOf(describeValue(d, arg.argument), ELEMENT)
        : describeValue(d, arg);
    add(
      node.callee.object,
      ELEMENT,
      d.later(() => eitherOf(node.arguments.slice(first).map(stored))),
    );
  }
  // A context holds whatever a provider is given.
  for (const { node } of d.tree.tags) {
    const value =
      node.type === "JSXOpeningElement" ? attributeNamed(node, "value")?.value : undefined;
    if (value?.type !== "JSXExpressionContainer") continue;
    add(
      calleeOf(node),
      ELEMENT,
      d.later(() => describeValue(d, value.expression)),
    );
  }
  return writes;
}
