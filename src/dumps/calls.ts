// What takes the place of a dump in the source. The program then means what it does under `dump: "strip"`.
//
//   dump(a, b.c);             goes with its line
//   dump(a, save());          becomes   save();
//   return dump(a + b) * 2;   becomes   return (a + b) * 2;
import type * as t from "@babel/types";
import { Grip, gripOf } from "../emit/print";
import { needsBareValue } from "../macros/dump";
import { claimsPurity } from "../source/annotations";
import { isFunction, isLiteral, isMember, unwrap, type Call } from "../source/syntax";
import { skipSpace } from "../source/text";
import { isUnused, type Place, type Tree } from "../source/tree";
import { rangeOf, type Edit, type Text } from "./edits";

const READS =
  /^(?:Identifier|PrivateName|Super|MetaProperty|ObjectProperty|Template(?:Literal|Element)|(?:This|Array|Object|Binary|Logical|Conditional|Sequence|Unary)Expression)$/;

/** Whether evaluating the expression only reads: it calls, assigns, deletes, spreads and awaits nothing. */
function onlyReads(tree: Tree, wrapped: t.Node): boolean {
  const node = unwrap(wrapped);
  if (isLiteral(node) || (isFunction(node) && !("key" in node && node.computed))) return true;
  const deletes = node.type === "UnaryExpression" && node.operator === "delete";
  if (deletes || !(isMember(node) || READS.test(node.type))) return false;
  return [...tree.childrenOf(node).values()]
    .flat()
    .every((child) => !child || onlyReads(tree, child));
}

/** Whether the dump is a statement that leaves nothing behind. */
export const goesWhole = (tree: Tree, call: Place<Call>): boolean =>
  isUnused(call) && call.node.arguments.every((argument) => onlyReads(tree, argument));

/** The places that take any expression but a sequence. */
const ROOMY = /^(?:arguments|elements|init|value|expressions|consequent|alternate|declaration)$/;
const DECLARES = /^(?:\{|(?:function|class|let|async)\b)/;

function hasRoom({ key, parent }: Place): boolean {
  const type = parent?.node.type ?? "";
  if (key === "right") return type.startsWith("Assignment");
  if (key === "test") return type.endsWith("Statement");
  if (key === "argument") return /^(?:Return|Throw|Spread|Yield|JSXSpread)/.test(type);
  if (key === "expression") return /^(?:ExpressionStatement|JSXExpressionContainer)$/.test(type);
  return ROOMY.test(key) || (key === "body" && type === "ArrowFunctionExpression");
}

/** The statement, arrow's body or default export that starts with the call, and so must not start with `{` or `function`. */
function ledBy(call: Place): Place | undefined {
  for (let at = call; at.parent && !at.node.extra?.parenthesized; at = at.parent) {
    if (isUnused(at)) return at.parent;
    if (at.key === "body" || at.key === "declaration") return at;
    if (at.parent.node.start !== call.node.start) break;
  }
  return undefined;
}

/** In `for (let found = dump(key in table); ; )`, a bare `in` would end the declaration. */
function isInLoopHead(call: Place): boolean {
  for (let at = call; at.parent && at !== call.owner; at = at.parent)
    if (at.key === "init" && at.parent.node.type === "ForStatement") return true;
  return false;
}

function extentOf(code: string, node: t.Node): [start: number, end: number] {
  const [start, end] = rangeOf(node);
  const open = (node.extra?.parenStart as number | undefined) ?? start;
  let close = end;
  for (let at = open; at < start; at = skipSpace(code, at + 1)) close = skipSpace(code, close) + 1;
  return [open, close];
}

/** The text to put around the arguments that are `kept`. */
function wrapperFor(
  call: Place<Call>,
  kept: readonly t.Node[],
  first: string,
  hasComments: boolean,
): [string, string] {
  const [only] = kept;
  if (!only)
    return [call.scope.lookup("undefined") || !hasRoom(call) ? "(void 0)" : "undefined", ""];
  const isList =
    kept.some(({ type }) => type === "SpreadElement") || (kept.length > 1 && !isUnused(call));
  if (isList) return ["[", "]"];
  if (!isUnused(call) && needsBareValue(call, only)) return ["(0, ", ")"];
  const isHeld = only.extra?.parenthesized === true || call.node.extra?.parenthesized === true;
  const fits = (hasRoom(call) && !isInLoopHead(call)) || gripOf(only) >= Grip.Member;
  // After `return`, a comment's line break would end the statement.
  const needsParentheses =
    hasComments || (!isHeld && (!fits || (!!ledBy(call) && DECLARES.test(first))));
  return needsParentheses ? ["(", ")"] : ["", ""];
}

/** The edits for a dump that leaves something. Dumps inside its arguments stay for the next round. */
export function unwrapping(text: Text, tree: Tree, call: Place<Call>): Edit[] {
  const { code } = text;
  const all = call.node.arguments;
  const kept = isUnused(call) ? all.filter((argument) => !onlyReads(tree, argument)) : all;
  const extents = kept.map((argument) => extentOf(code, argument));
  const [start, end] = rangeOf(call.node);
  const [from, to] = [extents[0]?.[0] ?? end, extents.at(-1)?.[1] ?? end];
  const [leading, trailing] = [text.commentsIn(start, from), text.commentsIn(to, end)];
  const first = code.slice(from, from + 20);
  const [open, close] = wrapperFor(call, kept, first, /[\r\n]/.test(leading));

  const led = ledBy(call);
  const guard = led && text.wouldContinue(led, open || first) ? ";" : "";
  const comments = trailing && ` ${trailing.replace(/(?<=\*\/) $/, "")}`;
  const space = close === "" && /[\w$]/.test(code.charAt(end)) ? " " : "";
  const gaps = extents.slice(1).flatMap(([next], i): Edit[] => {
    const last = extents[i]?.[1] ?? 0;
    const areNeighbours = all.indexOf(kept[i + 1] as never) === all.indexOf(kept[i] as never) + 1;
    return areNeighbours
      ? []
      : [{ start: last, end: next, text: `, ${text.commentsIn(last, next)}` }];
  });
  // It would otherwise say of the argument that it is pure.
  const claims = (led ?? call).node.leadingComments?.filter(claimsPurity) ?? [];
  return [
    ...claims.map((claim) => ({ start: claim.start ?? 0, end: claim.end ?? 0, text: "" })),
    { start, end: from, text: guard + open + leading },
    ...gaps,
    { start: to, end, text: comments + close + space },
  ];
}
