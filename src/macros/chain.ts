// Lets a macro see the value after each link of `a.b(c)?.d`, without changing what the chain does.
import type * as t from "@babel/types";
import * as b from "../emit/build";
import { isCall, isMember, unwrap, type Call, type Member } from "../source/syntax";
import type { Place } from "../source/tree";
import type { Unit } from "../unit";

export interface Link {
  place: Place<Call | Member>;
  /** A member that is about to be called must stay whole, or the call would lose its `this`. */
  isCallee: boolean;
  /** Whether a `?.` here or earlier may skip this link. */
  optional: boolean;
}

export interface Chain {
  /** Where the chain starts, if that is a value worth showing. */
  base: Place | undefined;
  links: Link[];
}

const innerOf = (node: Call | Member): t.Node => (isMember(node) ? node.object : node.callee);
const isOptional = ({ type }: t.Node): boolean => type.startsWith("Optional");

/** A global or a module before a dot, as in `Math.max`, is a name rather than data. */
function isNamespace({ source }: Unit, node: t.Node): boolean {
  if (node.type !== "Identifier") return node.type === "Super" || node.type === "ThisExpression";
  const [id] = source.tree.bindingOf(node)?.declarations ?? [];
  return !id || source.tree.at(id).parent?.node.type === "ImportNamespaceSpecifier";
}

/** The chain that ends at `top`. It has no links if `top` is no chain, or one we cannot open. */
export function chainAt(unit: Unit, top: t.Node): Chain {
  const { tree } = unit.source;
  const links: Link[] = [];
  let node = top;
  let isCallee = false;
  while ((isMember(node) || isCall(node)) && !unit.uses.calls.has(node)) {
    links.push({
      place: tree.at(node),
      isCallee: isCallee && isMember(node),
      optional: isOptional(node),
    });
    isCallee = isCall(node);
    node = innerOf(node);
    while (node.type === "TSNonNullExpression" && !node.extra?.parenthesized)
      node = node.expression;
    // Parentheses end a short circuit, so what they hold is another chain.
    if (node.extra?.parenthesized) break;
  }
  if (isCallee && isMember(unwrap(node))) return { base: undefined, links: [] };
  const shown = !isCallee && !isNamespace(unit, node);
  return { base: shown ? tree.at(node) : undefined, links: links.reverse() };
}

/**
 * Spells each `?.` out as a test, since wrapping part of an optional chain would end its short
 * circuit there. Plan this before any edit that wraps a link.
 */
export function openChain({ editor }: Unit, { links }: Chain): void {
  const top = links.at(-1);
  if (!top?.optional) return;
  const tests: t.Expression[] = [];
  const keep = (value: t.Node, hint: string): [t.Expression, t.Expression] => {
    const name = editor.temporary(top.place, hint);
    return [b.assign(b.id(name), value as t.Expression), b.id(name)];
  };
  const tested = (value: t.Node): t.Expression => {
    const [assignment, variable] = keep(value, "link");
    tests.push(b.binary(assignment, "==", { type: "NullLiteral" }));
    return variable;
  };
  const openCall = (node: Call): t.Expression => {
    const callee = unwrap(node.callee);
    if (!node.optional) return b.call(node.callee as t.Expression, ...node.arguments);
    if (!isMember(callee)) return b.call(tested(callee), ...node.arguments);
    const [object, receiver] =
      callee.object.type === "Super" ? [callee.object, b.thisValue()] : keep(callee.object, "this");
    return b.call(b.member(tested({ ...callee, object }), "call"), receiver, ...node.arguments);
  };

  for (const { place } of links.filter((link) => link.optional)) {
    editor.replace(place, (node: Call | Member): t.Expression => {
      if (isCall(node)) return openCall(node);
      const { property, computed } = node;
      const object = node.optional ? tested(node.object) : node.object;
      return { type: "MemberExpression", object, property, computed };
    });
  }
  editor.replace(top.place, (value) =>
    b.conditional(
      tests.reduce((a, c) => b.logical(a, "||", c)),
      b.literal(undefined),
      value,
    ),
  );
}
