// Lets a macro see the value after each link of `a.b(c)?.d`, without changing what the chain does.
import type * as t from "@babel/types";
import { UsageError } from "../diagnostics";
import * as b from "../emit/build";
import type { MacroCall } from "../source/macro-uses";
import { isCall, isMember, unwrap, type Call, type Member } from "../source/syntax";
import { outermost, type Place } from "../source/tree";
import type { Unit } from "./unit";
import { isGlobalPath } from "../source/spelling";

export interface Link {
  place: Place<Call | Member>;
  /** Whether it must stay in one piece with the next link, so that its value cannot be seen. */
  joined: boolean;
  /** Whether a `?.` here or earlier may skip this link. */
  optional: boolean;
}

export interface Chain {
  /** Where the chain starts, if that is a value worth showing. */
  base: Place | undefined;
  links: Link[];
  /** Set if only its last value can be seen. */
  sealed?: boolean;
}

/** Each link that is shown nests the output deeper, and the tools after us recurse through it. */
const MAX_DEPTH = 500;

const innerOf = (node: Call | Member): t.Node => (isMember(node) ? node.object : node.callee);
const isOptional = ({ type }: t.Node): boolean => type.startsWith("Optional");

export function checkDepth({ source }: Unit, { name }: MacroCall, top: t.Node): void {
  const depths = new Map<Place | undefined, number>();
  for (const place of source.tree.within(top)) {
    const depth = (depths.get(place.parent) ?? 0) + 1;
    depths.set(place, depth);
    if (depth <= MAX_DEPTH) continue;
    throw new UsageError(
      `${name} takes an expression that nests at most ${MAX_DEPTH} operators, properties and calls; keep a part of this one in a variable`,
      top,
    );
  }
}

/** A module before a dot is a name rather than data, and so is `this`. */
function isNamespace({ source }: Unit, node: t.Node): boolean {
  if (node.type !== "Identifier") return node.type === "Super" || node.type === "ThisExpression";
  if (node.name === "exports" && !source.tree.bindingOf(node)) return true;
  const [id] = source.tree.bindingOf(node)?.declarations ?? [];
  return !!id && source.tree.at(id).parent?.node.type === "ImportNamespaceSpecifier";
}

/** The chain that ends at `top`. It has no links if `top` is no chain, or one we cannot open. */
export function chainAt(unit: Unit, top: t.Node): Chain {
  const { tree } = unit.source;
  const links: Link[] = [];
  let node = top;
  let isCallee = false;
  let inGlobalPath = false;
  while ((isMember(node) || isCall(node)) && !unit.uses.calls.has(node)) {
    // A member that is about to be called must stay whole, or the call would lose its `this`.
    const joined = isMember(node) && (isCallee || inGlobalPath);
    links.push({ place: tree.at(node), joined, optional: isOptional(node) });
    inGlobalPath = isGlobalPath(tree, innerOf(node));
    isCallee = isCall(node);
    node = innerOf(node);
    while (node.type === "TSNonNullExpression" && !node.extra?.parenthesized)
      node = node.expression;
    // Parentheses end a short circuit, so what they hold is another chain.
    if (node.extra?.parenthesized) break;
  }
  if (isCallee && isMember(unwrap(node))) return { base: undefined, links: [] };
  const shown = !isCallee && !inGlobalPath && !isNamespace(unit, node);

  // A `?.` in a global's path cannot be spelt out, so the whole chain that it may skip stays as it is.
  const [first] = links.filter((link) => link.optional).slice(-1);
  if (first && isGlobalPath(tree, innerOf(first.place.node))) {
    for (const link of links.slice(1)) link.joined = true;
    return { base: undefined, links: links.reverse(), sealed: true };
  }
  return { base: shown ? tree.at(node) : undefined, links: links.reverse() };
}

const opened = new WeakSet<Place>();

/**
 * Spells each `?.` out as a test, since wrapping part of an optional chain would end its short
 * circuit there. Plan this before any edit that wraps a link.
 */
export function openChain({ editor }: Unit, { links, sealed }: Chain): void {
  const top = links.at(-1);
  if (!top?.optional || sealed || opened.has(top.place)) return;
  opened.add(top.place);
  const tests: t.Expression[] = [];
  const keep = (value: t.Node, hint: string): [t.Expression, t.Expression] => {
    const name = editor.temporary(top.place, hint);
    return [b.assign(b.id(name), value as t.Expression), b.id(name)];
  };
  const tested = (value: t.Node): t.Expression => {
    const [assignment, variable] = keep(value, "link");
    tests.push(b.binary(assignment, "==", b.literal(null)));
    return variable;
  };
  const openCall = (node: Call): t.Expression => {
    const callee = unwrap(node.callee);
    if (!node.optional) return b.call(node.callee as t.Expression, ...node.arguments);
    if (!isMember(callee)) return b.call(tested(callee), ...node.arguments);
    const [object, receiver] =
      callee.object.type === "Super" ? [callee.object, b.thisValue()] : keep(callee.object, "this");
    // The method may have no `call` of its own.
    const apply = b.member(editor.global(top.place, "Reflect"), "apply");
    return b.call(apply, tested({ ...callee, object }), receiver, b.array(node.arguments));
  };

  for (const { place } of links.filter((link) => link.optional)) {
    // What is inside a `!` moves to the tests, so that cannot stay around it.
    for (
      let at = place.parent;
      at?.node.type === "TSNonNullExpression" && place !== top.place;
      at = at.parent
    )
      editor.replace(at, (node: t.TSNonNullExpression) => node.expression);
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

/** Plans to put `wrap(part)` in the place of a call's receiver or callee. Gives whether that can be done. */
export function wrapInChain(
  unit: Unit,
  part: Place,
  wrap: (node: t.Expression) => t.Expression,
): boolean {
  const goesOn = (place: Place): boolean =>
    /^(?:object|callee|expression)$/.test(place.key) &&
    !place.node.extra?.parenthesized &&
    /^(?:Optional|TSNonNull)/.test(place.parent?.node.type ?? "");
  let [inner, top] = [part.node, part];
  while (inner.type === "TSNonNullExpression" && !inner.extra?.parenthesized)
    inner = inner.expression;
  if (isOptional(inner) && !inner.extra?.parenthesized) {
    while (goesOn(top)) top = top.parent as Place;
    const chain = chainAt(unit, unwrap(top.node));
    const { parent, key } = outermost(top);
    // Spelt out, `delete a?.b` would delete nothing, and `(a?.b)()` would lose its `this`.
    const isReference =
      isMember(unwrap(top.node)) &&
      (/^(?:callee|tag)$/.test(key) || (parent?.node as t.UnaryExpression).operator === "delete");
    if (chain.sealed || chain.links.length === 0 || isReference) return false;
    openChain(unit, chain);
  }
  unit.editor.replace(part, wrap);
  return true;
}
