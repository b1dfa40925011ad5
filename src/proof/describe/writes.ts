// Assignments to properties. They give `this.x` and `exports.x` their values, and they void the
// proof that a property is the function it started as.
import type * as t from "@babel/types";
import {
  isMember,
  isMemberOf,
  keyName,
  memberName,
  stringValue,
  unwrap,
  type Member,
} from "../../source/syntax";
import { append, outermost, type Place } from "../../source/tree";
import { ANY_NAME, UNKNOWN, type Writes } from "../shapes";
import type { Describer } from "./describer";
import { boundFunction, describeValue } from "./expressions";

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
function namesWrittenBy({
  callee,
  arguments: [, ...rest],
}: t.CallExpression): (string | undefined)[] {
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

export function describeWrites(d: Describer): Writes {
  const writes: Writes = new Map();
  const add = (object: t.Node, name: string | undefined, value?: t.Node): void => {
    // `this[key] = ...` and `Object.assign(this, options)` are how data is copied in, not methods.
    if (name === undefined && unwrap(object).type === "ThisExpression") return;
    const target = describeValue(d, object);
    if (target === UNKNOWN) return;
    const defines = value && name !== undefined ? describeValue(d, value) : undefined;
    append(writes, name ?? ANY_NAME, { target, defines });
  };

  for (const place of d.tree.memberWrites) {
    const { node } = place;
    const { parent } = outermost(place);
    const assignment = parent?.node.type === "AssignmentExpression" ? parent.node : undefined;
    const value = assignment?.operator === "=" ? assignment.right : undefined;
    if (value && rebinds(node, value)) continue;
    add(node.object, memberName(node), parent && alwaysRuns(parent, node) ? value : undefined);
  }
  for (const { node } of d.tree.calls) {
    const [object] = node.arguments;
    if (node.type !== "CallExpression" || !object || !isMember(node.callee)) continue;
    for (const name of namesWrittenBy(node)) add(object, name);
  }
  return writes;
}
