// How `locate` gives a call of the console, or of a `{ receiver }`, its place. The call stays the
// user's, so DevTools links to it, and it needs no helper.
//
//   console.log("paid", n)     becomes   console.log("[a.js:1:9] " + "paid", n)
//   this.logger.warn(text)     becomes   this.logger.warn(typeof (_first = text) === "string" ? `${"[a.js:1:13] "}${_first}` : _first)
import type * as t from "@babel/types";
import * as b from "../emit/build";
import { isInComponent, isInTry } from "../emit/neighbours";
import { ANY_LEVEL } from "../source/log-calls";
import {
  calledName,
  isCall,
  isMember,
  isSpread,
  keyName,
  stringValue,
  unwrap,
  type Call,
} from "../source/syntax";
import type { Place } from "../source/tree";
import type { Unit } from "./macro";
import { prefixOf } from "./printing";

function isString(given: t.Node): boolean {
  const node = unwrap(given);
  if (node.type === "BinaryExpression")
    return node.operator === "+" && (isString(node.right) || isString(node.left));
  return node.type === "StringLiteral" || node.type === "TemplateLiteral";
}

/** Whether its spelling shows that a value is neither a string nor an Error. */
const isOtherData = (node: t.Node): boolean =>
  /^(?:Numeric|Boolean|Null|BigInt|RegExp)Literal$|^(?:Object|Array)Expression$/.test(
    unwrap(node).type,
  );

/** A line of JSON is for a program to read. */
function isJsonAlone([only, ...others]: t.Node[]): boolean {
  const call = only && unwrap(only);
  if (others.length > 0 || !isCall(call) || calledName(call) !== "stringify") return false;
  const callee = unwrap(call.callee);
  return isMember(callee) && keyName(unwrap(callee.object)) === "JSON";
}

/** Whether another of our entry points has put a place in this argument. Its numbers may have been others. */
function hasPrefix({ source }: Unit, argument: t.Node, prefix: string): boolean {
  const plain = (text: string): string => text.replace(/\d+/g, "0").replaceAll("%%", "%");
  return [...source.tree.within(argument)].some(
    ({ node }) =>
      `${plain(stringValue(node) ?? "")} `.startsWith(`${plain(prefix)} `) ||
      (isCall(node) && /^(?:mock)?_siteOf_/.test(calledName(node) ?? "")),
  );
}

/** The prefix for a call, unless the call is to stay as it is written. */
function prefixFor(unit: Unit, call: Place<Call>): string | undefined {
  const [first] = call.node.arguments;
  const prefix = prefixOf(unit, call);
  const isLeft = !first || isJsonAlone(call.node.arguments) || hasPrefix(unit, first, prefix);
  return isLeft ? undefined : prefix;
}

type Rewrite = (first: t.Expression) => b.Argument | b.Argument[];

function rewriteFirst({ editor }: Unit, call: Place<Call>, rewrite: Rewrite): void {
  editor.replace(call, (node: Call) => {
    node.arguments.splice(0, 1, ...[rewrite(node.arguments[0] as t.Expression)].flat());
    return node;
  });
}

const placeAt = ({ editor }: Unit, call: Place, text: string): t.Expression =>
  editor.located(call, b.literal(text));

const joined = (unit: Unit, call: Place, prefix: string, text: t.Expression): t.Expression =>
  b.binary(placeAt(unit, call, `${prefix} `), "+", text);

/** With a `+`, React Compiler would take the variable for a primitive everywhere, and memoise less. */
const joinedVariable = (unit: Unit, call: Place, prefix: string, name: string): t.Expression =>
  b.interpolated(placeAt(unit, call, `${prefix} `), b.id(name));

/** `typeof (name = value) === "string"` */
const holdsString = (name: string, value: t.Expression): t.Expression =>
  b.binary(b.unary("typeof", b.assign(b.id(name), value)), "===", b.literal("string"));

/** React Compiler gives up a component that has a conditional inside a `try`. */
const takesNoConditional = ({ source }: Unit, call: Place): boolean =>
  isInTry(call) && isInComponent(source, call);

export function prefixConsole(unit: Unit, call: Place<Call>): void {
  const { editor, source } = unit;
  const place = prefixFor(unit, call);
  const [first, ...others] = call.node.arguments;
  if (place === undefined || !first) return;

  // The console reads its first argument as a format only if there is a second.
  const hasSecond = !isSpread(first) && others.some((other) => !isSpread(other));
  const isAlone = others.length === 0 && isString(first);
  const isFormat = hasSecond || isOtherData(first);
  if (place.includes("%") && !isFormat && !isAlone) return;
  const prefix = isFormat ? place.replaceAll("%", "%%") : place;
  const through = (helper: "prefixed" | "prefixedList", value: t.Expression): b.Argument =>
    b.spread(b.call(editor.anonymousHelper(helper, call), placeAt(unit, call, prefix), value));

  if (isString(first)) {
    rewriteFirst(unit, call, (text) => joined(unit, call, prefix, text));
  } else if (isOtherData(first)) {
    rewriteFirst(unit, call, (data) => [placeAt(unit, call, prefix), data]);
  } else if (!isSpread(first)) {
    rewriteFirst(unit, call, (value) => through("prefixed", value));
  } else if (!isInComponent(source, call)) {
    // React Compiler would take every value in this list for changed.
    editor.replace(call, (node: Call) => {
      node.arguments.push(through("prefixedList", b.array(node.arguments.splice(0))));
      return node;
    });
  }
}

export function prefixReceiver(unit: Unit, call: Place<Call>, method: string): void {
  const prefix = prefixFor(unit, call);
  const [first, ...others] = call.node.arguments;
  // Whether this logger reads a `%` as a format is not known.
  if (prefix === undefined || !first || prefix.includes("%")) return;
  // Some loggers' `log` takes a level first.
  const isLevel = ANY_LEVEL.includes(stringValue(first) ?? "");
  if (method === "log" && isLevel && others.length > 0) return;

  if (isString(first)) {
    rewriteFirst(unit, call, (text) => joined(unit, call, prefix, text));
  } else if (!isSpread(first) && !isOtherData(first) && !takesNoConditional(unit, call)) {
    rewriteFirst(unit, call, (value) => {
      const name = unit.editor.temporary(call, "first");
      const text = joinedVariable(unit, call, prefix, name);
      return b.conditional(holdsString(name, value), text, b.id(name));
    });
  }
}
