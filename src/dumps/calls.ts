// What takes the place of a dump in the source. The program then means what it does under `dump: "strip"`.
//
//   dump(a, b.c);             goes with its line
//   dump(a, save());          becomes   save();
//   return dump(a + b) * 2;   becomes   return (a + b) * 2;
import type * as t from "@babel/types";
import * as b from "../emit/build";
import { Grip, gripOf } from "../emit/print";
import { needsBareValue } from "../macros/dump";
import { claimsPurity } from "../source/annotations";
import {
  isAnonymous,
  isMember,
  isNamed,
  isSpread,
  isWrapper,
  unwrap,
  type Call,
} from "../source/syntax";
import { isUnused, outermost, type Place } from "../source/tree";
import { rangeOf, type Edit, type Text } from "./edits";
import type { Change } from "./intent";

/** The places that take any expression but a sequence. */
const ROOMY = /^(?:arguments|elements|init|value|expressions|consequent|alternate|declaration)$/;
const DECLARES = /^(?:\{|function|class|let|async)$/;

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

/** Some of the call's arguments, with a text before them and one after, and the expression that this makes. */
interface Result {
  open: string;
  close: string;
  node: t.Expression;
}

/** Whether the value alone, in the call's place, would get a `this` or a name, or be no value. */
function mustBeBare(call: Place<Call>, value: t.Node): boolean {
  const inner = unwrap(value);
  const isCalled = /^(?:callee|tag)$/.test(outermost(call).key);
  const isPlainlyCalled =
    isCalled && !isMember(inner) && !isNamed(inner, "eval") && !isAnonymous(inner);
  return !isUnused(call) && !isPlainlyCalled && needsBareValue(call, value);
}

/** What gives the dump's result, from the arguments that it returns. */
function resultOf(call: Place<Call>, values: readonly b.Argument[]): Result {
  const [only] = values as t.Expression[];
  if (!only) {
    return call.scope.lookup("undefined") || !hasRoom(call)
      ? { open: "(void 0", close: ")", node: b.literal(undefined) }
      : { open: "undefined", close: "", node: b.id("undefined") };
  }
  if (values.some((value) => isSpread(value)) || (values.length > 1 && !isUnused(call)))
    return { open: "[", close: "]", node: b.array([...values]) };
  if (values.length > 1)
    return { open: "", close: "", node: b.sequence(...(values as t.Expression[])) };
  // tsc refuses the usual `(0, value)` in most places, as a comma with nothing to do.
  if (mustBeBare(call, only))
    return { open: "(void 0, ", close: ")", node: b.sequence(b.literal(undefined), only) };
  return { open: "", close: "", node: only };
}

/** Whether `first`, and the arguments after it, need parentheses to stand in the call's place. */
function needsParentheses(text: Text, call: Place<Call>, first: t.Node): boolean {
  if (call.node.extra?.parenthesized || first.extra?.parenthesized) return false;
  const fits = (hasRoom(call) && !isInLoopHead(call)) || gripOf(first) >= Grip.Member;
  return !fits || (!!ledBy(call) && DECLARES.test(text.tokenAt(rangeOf(first)[0])));
}

/**
 * The change for a dump that leaves something. It evaluates `effects`, and then gives what `values` do.
 * Dumps inside its arguments stay for the next round.
 */
export function unwrapping(
  text: Text,
  call: Place<Call>,
  effects: readonly b.Argument[],
  values: readonly b.Argument[],
): Change {
  const kept = [...effects, ...values];
  const extents = kept.map((argument) => text.extentOf(argument));
  const [start, end] = rangeOf(call.node);
  const [from, to] = [extents[0]?.[0] ?? end, extents.at(-1)?.[1] ?? end];
  const [leading, trailing] = [text.commentsIn(start, from), text.commentsIn(to, end)];
  const result = resultOf(call, values);
  const [effect] = effects as t.Expression[];

  // A line break may not follow `return`, nor come before `as` or `!`.
  const breaksLine =
    /[\r\n]/.test(leading) || (/[\r\n]/.test(trailing) && isWrapper(call.parent?.node));
  const isBracketed = result.close !== "";
  const isWrapped =
    !!effect ||
    (!isBracketed && (breaksLine || (!!values[0] && needsParentheses(text, call, values[0]))));
  const open = (isWrapped ? "(" : "") + (effect ? "" : result.open);
  const close =
    (effect && values.length === 0 ? `, ${result.open}` : "") +
    result.close +
    (isWrapped ? ")" : "");

  const led = ledBy(call);
  const guard = led && text.wouldContinue(led, open || text.tokenAt(from)) ? ";" : "";
  const comments = trailing && ` ${trailing.replace(/(?<=\*\/) $/, "")}`;
  // A regular expression would take a word after it for its flags.
  const space = close === "" && /[\w$]/.test(text.code.charAt(end)) ? " " : "";
  const all = call.node.arguments;
  const gaps = extents.slice(1).flatMap(([next], i): Edit[] => {
    const last = extents[i]?.[1] ?? 0;
    const opens = effect && i === 0 ? result.open : "";
    const areNeighbours = all.indexOf(kept[i + 1] as never) === all.indexOf(kept[i] as never) + 1;
    return areNeighbours && !opens
      ? []
      : [{ start: last, end: next, text: `, ${text.commentsIn(last, next)}${opens}` }];
  });
  // It would otherwise say of the argument that it is pure.
  const claims = (led ?? call).node.leadingComments?.filter(claimsPurity) ?? [];
  const edits = [
    ...claims.map((claim) => ({ start: claim.start ?? 0, end: claim.end ?? 0, text: "" })),
    { start, end: from, text: guard + open + leading },
    ...gaps,
    { start: to, end, text: comments + close + space },
  ];
  return {
    edits,
    node: call.node,
    becomes: effect ? b.sequence(effect, result.node) : result.node,
  };
}
