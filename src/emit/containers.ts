// Changes to the node that holds a place: setting, removing and prepending.
import type * as t from "@babel/types";
import { isFunction, unwrap } from "../source/syntax";
import type { Place } from "../source/tree";
import * as b from "./build";

type Holder = Record<string, t.Node | t.Node[] | null>;

const originals = new WeakMap<t.Node, t.Node>();

/** The node that `node` has taken the place of, or else itself. */
export const originalOf = (node: t.Node): t.Node => originals.get(node) ?? node;

/** The node that stands at `place` now. */
export function read({ parent, key, index }: Place): t.Node {
  const value = (parent?.node as unknown as Holder)[key];
  return (Array.isArray(value) ? value[index] : value) as t.Node;
}

export function write({ node: original, parent, key, index }: Place, node: t.Node): void {
  originals.set(node, original);
  const holder = parent?.node as unknown as Holder;
  const value = holder[key];
  if (Array.isArray(value)) value[index] = node;
  else holder[key] = node;
  // `{ site }` is no longer short for anything once its value is replaced.
  if (key === "value" && parent?.node.type === "ObjectProperty") parent.node.shorthand = false;
}

/** Removes statements and declarators. This shifts indexes, so no `read` or `write` may follow. */
export function removeAll(places: readonly Place[]): void {
  const removed = new Set(places.map((place) => place.node));
  const lists = new Set<t.Node[]>();
  const remove = (place: Place): void => {
    const { parent, key } = place;
    const holder = parent?.node as unknown as Holder;
    const value = holder[key];
    removed.add(place.node);
    if (Array.isArray(value)) lists.add(value);
    else holder[key] = key === "init" ? null : b.block();
    const emptied =
      parent?.node.type === "VariableDeclaration" &&
      parent.node.declarations.every((declarator) => removed.has(declarator));
    if (emptied) remove(parent);
  };
  places.forEach(remove);
  for (const list of lists) compact(list, removed);
}

/** A comment above a removed statement may be a licence or a pragma, so it moves to the next one. */
function compact(list: t.Node[], removed: ReadonlySet<t.Node>): void {
  let comments: t.Comment[] = [];
  let kept = 0;
  for (const node of list) {
    for (const comment of node.leadingComments ?? []) comments.push(comment);
    if (removed.has(node)) continue;
    if (comments.length > 0) node.leadingComments = comments;
    comments = [];
    list[kept++] = node;
  }
  list.length = kept;
}

/** A string that an edit has left first in a block would be read as a directive. */
export function avoidNewDirective(block: t.Node | undefined): void {
  if (!block || !("directives" in block)) return;
  const [first] = block.body;
  if (first?.type === "ExpressionStatement" && unwrap(first.expression).type === "StringLiteral") {
    block.body[0] = b.at(first, b.statement(b.unary("void", first.expression)));
    originals.set(block.body[0], originalOf(first));
  }
}

/** A function's body as a block; an arrow's expression becomes a `return`. */
function blockBody(fn: t.Function): t.BlockStatement {
  if (fn.body.type === "BlockStatement") return fn.body;
  const body = b.at(fn.body, b.block(b.at(fn.body, b.returns(fn.body))));
  Object.assign(fn, { body, expression: false });
  return body;
}

/** The statements of a function, or of any kind of block. */
export function statementsOf(node: t.Node): t.Statement[] {
  return isFunction(node) ? blockBody(node).body : (node as t.BlockStatement).body;
}
