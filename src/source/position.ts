import type * as t from "@babel/types";
import {
  isInvocation,
  isMember,
  typeArgumentsOf,
  unwrap,
  type Callsite,
  type Invocation,
} from "./syntax";
import { LINE_END, skipSpace } from "./text";

export interface Position {
  line: number;
  column: number;
}

// V8 points at a call's name only if the token before the parenthesis could be an identifier.
const KEYWORDS = new Set(
  (
    "break case catch class const continue debugger default delete do else enum export extends " +
    "false finally for function if import in instanceof new null return switch this throw true " +
    "try typeof var void while with"
  ).split(" "),
);

function nameOf(call: Invocation): t.Node | undefined {
  if (call.type === "NewExpression") return call;
  const callee = unwrap(call.callee);
  // Parentheses that only hold type syntax are gone by the time V8 sees the call.
  const written =
    call.callee.type === "ParenthesizedExpression" ? call.callee.expression : call.callee;
  const parenthesized = written !== call.callee || written.extra?.parenthesized === true;
  if (call.optional || (parenthesized && written === callee)) return undefined;
  if (callee.type === "Identifier" || callee.type === "Super") return callee;
  if (!isMember(callee) || callee.computed) return undefined;
  const { property } = callee;
  return property.type === "Identifier" && !KEYWORDS.has(property.name) ? property : undefined;
}

function openingParenthesis(call: Invocation, code: string): Position | undefined {
  const before = typeArgumentsOf(call) ?? call.callee;
  const from = before.loc?.end;
  if (!from || typeof before.end !== "number") return from;
  let at = skipSpace(code, before.end);
  while (/[)?.]/.test(code.charAt(at))) at = skipSpace(code, at + 1);
  const lines = code.slice(before.end, at).split(LINE_END);
  const column = (lines.length === 1 ? from.column : 0) + (lines.at(-1)?.length ?? 0);
  return { line: from.line + lines.length - 1, column };
}

/** Where V8's stack trace would point for this call, counted from 1. An element is at its `<`. */
export function callPosition(call: Callsite, code: string): Position | undefined {
  if (!call.loc) return undefined;
  const name = isInvocation(call) ? nameOf(call) : "quasi" in call ? call.quasi : call;
  const found = name ? name.loc?.start : openingParenthesis(call as Invocation, code);
  if (!found) return undefined;
  const afterBom = found.line === 1 && code.startsWith("\uFEFF");
  return { line: found.line, column: found.column + (afterBom ? 0 : 1) };
}
