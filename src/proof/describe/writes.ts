// Assignments to properties. They give `this.x` and `exports.x` their values, and they void the
// proof that a property is the function it started as.
import type * as t from "@babel/types";
import { append } from "../../project/maps";
import {
  attributeNamed,
  calleeOf,
  declaredName,
  isCall,
  isMember,
  isMemberOf,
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
  firstOf,
  isInert,
  memberOf,
  NOTHING,
  UNKNOWN,
  type Shape,
  type Write,
  type Writes,
} from "../shapes";
import { ADDS } from "../special-methods";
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

/** What `Object.assign` or one of its kin writes to its first argument. */
function writesOf(
  d: Describer,
  { callee, arguments: [, ...rest] }: Call,
): [name: string | undefined, Partial<Write>][] {
  const calls = (name: string): boolean =>
    isMemberOf(callee, "Object", name) || isMemberOf(callee, "Reflect", name);
  const seen = (value: Shape): Partial<Write> => ({ value: eitherOf([UNKNOWN, value]) });
  if (calls("set")) return [[stringValue(rest[0]), seen(describeValue(d, rest[1]))]];
  if (calls("defineProperty"))
    return [[stringValue(rest[0]), seen(memberOf(describeValue(d, rest[1]), "value"))]];
  if (!calls("assign") && !calls("defineProperties")) return [];
  return rest.map(unwrap).flatMap((source) => {
    const value = describeValue(d, source);
    const names =
      source.type === "ObjectExpression"
        ? source.properties.map((p) => ("key" in p ? declaredName(p) : undefined))
        : [undefined];
    const described = (name: string): Shape =>
      calls("assign") ? memberOf(value, name) : memberOf(memberOf(value, name), "value");
    return names.map((name): [string | undefined, Partial<Write>] => [
      name,
      name === undefined ? { value, spreads: true } : seen(described(name)),
    ]);
  });
}

export function describeWrites(d: Describer): Writes {
  const writes: Writes = new Map();
  const add = (object: t.Node, name: string | undefined, write: Partial<Write>): void => {
    const target = describeValue(d, object);
    if (!isInert(target))
      append(writes, name ?? ANY_NAME, { target, value: UNKNOWN, defines: false, ...write });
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
    add(node.object, name, {
      value: stored,
      defines: !!value && name !== undefined && alwaysRuns(parent, node),
    });
    if (/^\d+$/.test(name ?? "")) add(node.object, ELEMENT, { value: stored });
  }
  for (const { node } of d.tree.calls) {
    const [object] = node.arguments;
    if (!isCall(node) || !isMember(node.callee)) continue;
    for (const write of object ? writesOf(d, node) : []) add(object as t.Node, ...write);
    const first = ADDS.get(memberName(node.callee) ?? "");
    if (first === undefined) continue;
    const stored = (arg: t.Node): Shape =>
      arg.type === "SpreadElement"
        ? memberOf(describeValue(d, arg.argument), ELEMENT)
        : describeValue(d, arg);
    const added = node.arguments.slice(first, memberName(node.callee) === "run" ? 1 : undefined);
    add(node.callee.object, ELEMENT, { value: d.later(() => eitherOf(added.map(stored))) });
  }
  // A context holds what a provider is known to be given.
  for (const { node } of d.tree.tags) {
    const value = node.type === "JSXOpeningElement" && attributeNamed(node, "value")?.value;
    if (value)
      add(calleeOf(node), ELEMENT, {
        value: d.later(() => firstOf(describeValue(d, value), NOTHING)),
      });
  }
  return writes;
}
