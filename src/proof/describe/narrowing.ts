// What a test on the way to an expression has proven of it: `x instanceof Logger`, or a type guard.
import type * as t from "@babel/types";
import { isCall, isMember, memberName, unwrap } from "../../source/syntax";
import { thisOwner, type Place } from "../../source/tree";
import { derive, firstOf, type Shape } from "../shapes";
import type { Describer } from "./describer";
import { describeInvocation, describeValue } from "./expressions";

const LEAVES = /^(?:Return|Throw|Break|Continue)Statement$/;
const CHECKS = new Set(["assert", "enforce"]);

function alwaysLeaves(node: t.Node | undefined): boolean {
  return node?.type === "BlockStatement"
    ? alwaysLeaves(node.body.at(-1))
    : LEAVES.test(node?.type ?? "");
}

/** The tests that are known to have passed or failed at `place`, the nearest first. */
function* testsBefore(d: Describer, place: Place): Generator<[test: t.Node, passed: boolean]> {
  for (let at = place; at.parent; at = at.parent) {
    const { node } = at.parent;
    if (/^(?:If|Conditional|While)/.test(node.type) && at.key !== "test") {
      yield [(node as t.IfStatement).test, at.key !== "alternate"];
    } else if (node.type === "LogicalExpression" && at.key === "right" && node.operator !== "??") {
      yield [node.left, node.operator === "&&"];
    } else if (at.key === "body" && at.index > 0 && "directives" in node) {
      for (const earlier of node.body
        .slice(Math.max(0, at.index - MAX_STATEMENTS), at.index)
        .reverse()) {
        if (earlier.type === "IfStatement" && alwaysLeaves(earlier.consequent))
          yield [earlier.test, false];
        const check =
          earlier.type === "ExpressionStatement" && d.uses.calls.get(earlier.expression);
        const [condition] = check && CHECKS.has(check.name) ? check.place.node.arguments : [];
        if (condition) yield [condition, true];
      }
    }
  }
}

/** How far back in a block to look, which keeps a long one linear. */
const MAX_STATEMENTS = 64;

function isSame(d: Describer, one: t.Node, other: t.Node): boolean {
  const [a, b] = [unwrap(one), unwrap(other)];
  if (a.type === "Identifier" && b.type === "Identifier")
    return a.name === b.name && d.tree.bindingOf(a) === d.tree.bindingOf(b);
  if (isMember(a) && isMember(b))
    return (memberName(a) ?? 0) === memberName(b) && isSame(d, a.object, b.object);
  return (
    a.type === "ThisExpression" &&
    b.type === a.type &&
    thisOwner(d.tree.at(a)) === thisOwner(d.tree.at(b))
  );
}

function provenBy(d: Describer, wrapped: t.Node, passed: boolean, narrowed: t.Node): Shape[] {
  const test = unwrap(wrapped);
  if (test.type === "UnaryExpression" && test.operator === "!")
    return provenBy(d, test.argument, !passed, narrowed);
  if (test.type === "LogicalExpression" && test.operator === (passed ? "&&" : "||")) {
    return [test.right, test.left].flatMap((part) => provenBy(d, part, passed, narrowed));
  }
  if (!passed) return [];
  if (
    test.type === "BinaryExpression" &&
    test.operator === "instanceof" &&
    isSame(d, test.left, narrowed)
  ) {
    return [derive("typed", derive("instance", describeValue(d, test.right)))];
  }
  const index = isCall(test)
    ? test.arguments.findIndex((argument) => isSame(d, argument, narrowed))
    : -1;
  const call = isCall(test) && index >= 0 && describeInvocation(d, test);
  return call ? [{ kind: "guarded", call, index }] : [];
}

/** Whether the variable at the root of `narrowed` may have been assigned since `test`. */
function mayHaveChanged(d: Describer, narrowed: Place, test: t.Node): boolean {
  let root = unwrap(narrowed.node);
  while (isMember(root)) root = unwrap(root.object);
  const { writes = [], isExposed } = (root.type === "Identifier" && d.tree.bindingOf(root)) || {};
  const tested = d.tree.at(test);
  const isLater = (write: Place): boolean =>
    write.order > tested.order || write.owner !== tested.owner;
  return (
    !!isExposed || writes.some(isLater) || (writes.length > 0 && narrowed.owner !== tested.owner)
  );
}

export function describeNarrowed(d: Describer, narrowed: t.Node): Shape {
  const place = d.tree.at(narrowed);
  const proofs = [...testsBefore(d, place)].flatMap(([test, passed]) => {
    const proven = provenBy(d, test, passed, narrowed);
    return proven.length > 0 && mayHaveChanged(d, place, test) ? [] : proven;
  });
  return firstOf(...proofs);
}
