// Whether a dump's argument can go with it, or has an effect that the program may need.
import type * as t from "@babel/types";
import { isPrinting, type MacroUses } from "../source/macro-uses";
import {
  isFunction,
  isInvocation,
  isLiteral,
  isMember,
  memberName,
  unwrap,
  type Invocation,
} from "../source/syntax";
import type { Tree } from "../source/tree";

const READS =
  /^(?:Identifier|PrivateName|Super|MetaProperty|ObjectProperty|Template(?:Literal|Element)|(?:This|Array|Object|Binary|Logical|Conditional|Sequence|Unary)Expression)$/;

/** The built-ins that change nothing, call no function that they are given, and advance no iterator. */
const READERS = new Set([
  ...["String", "Number", "Boolean", "parseInt", "parseFloat", "isNaN", "Date", "Error"],
  ...["Date.now", "performance.now", "Array.isArray", "Reflect.ownKeys", "JSON.stringify"],
  ...[
    "keys",
    "values",
    "entries",
    "is",
    "hasOwn",
    "isFrozen",
    "getPrototypeOf",
    "getOwnPropertyNames",
  ].map((name) => `Object.${name}`),
]);

function callsReader(tree: Tree, call: Invocation): boolean {
  const callee = unwrap(call.callee);
  const root = isMember(callee) ? unwrap(callee.object) : callee;
  if (root.type !== "Identifier" || !tree.isGlobal(root.name, tree.at(root))) return false;
  const name = isMember(callee) ? `${root.name}.${memberName(callee)}` : root.name;
  // The second argument of `JSON.stringify` may be a function.
  const replacer = name === "JSON.stringify" ? call.arguments[1] : undefined;
  const mayBeCalled =
    !!replacer &&
    !isLiteral(replacer) &&
    replacer.type !== "ArrayExpression" &&
    (replacer as t.Identifier).name !== "undefined";
  return (READERS.has(name) || /^Math\.(?!random|sum)/.test(name)) && !mayBeCalled;
}

/** Whether evaluating the expression only reads: it assigns, deletes, spreads and awaits nothing, and calls none of the program. */
export function onlyReads(tree: Tree, uses: MacroUses, wrapped: t.Node): boolean {
  const node = unwrap(wrapped);
  const allRead = (parts: readonly (t.Node | null | undefined)[]): boolean =>
    parts.every((part) => !part || onlyReads(tree, uses, part));
  if (isLiteral(node) || (isFunction(node) && !("key" in node && node.computed))) return true;
  if (isInvocation(node)) {
    const macro = uses.calls.get(node);
    return (macro ? isPrinting(macro) : callsReader(tree, node)) && allRead(node.arguments);
  }
  const deletes = node.type === "UnaryExpression" && node.operator === "delete";
  return (
    !deletes &&
    (isMember(node) || READS.test(node.type)) &&
    allRead([...tree.childrenOf(node).values()].flat())
  );
}
