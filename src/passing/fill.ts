// The caller's side: adds the site to a call whose callee is proven to be tracked.
import type * as t from "@babel/types";
import { UsageError } from "../diagnostics";
import * as b from "../emit/build";
import type { Build } from "../emit/editor";
import {
  isCall,
  isLiteral,
  isNamed,
  isSpread,
  keyName,
  unwrap,
  type Invocation,
} from "../source/syntax";
import type { Place } from "../source/tree";
import type { Unit } from "./unit";
import { forwardsSite, type Convention } from "../proof/conventions";
import { consoleTest } from "./console-guard";
import { isMarkedLiteral, marked, siteLiteral } from "./site-literal";

const SITE_MACROS = new Set(["here", "caller", "callerOf"]);

function isUndefined(wrapped: t.Node, call: Place): boolean {
  const node = unwrap(wrapped);
  if (node.type !== "UnaryExpression") {
    return isNamed(node, "undefined") && !call.scope.lookup("undefined");
  }
  return node.operator === "void" && node.argument.type === "NumericLiteral";
}

/** Whether an explicit argument surely has a value, so that it needs no fallback. */
export function isDefined({ uses, tracked, source }: Unit, wrapped: t.Node): boolean {
  const node = unwrap(wrapped);
  if (node.type !== "Identifier") {
    // Another of our entry points may have been here.
    if (isCall(node) && /^(?:mock)?_(?:givenOr|siteOf)/.test(keyName(node.callee) ?? ""))
      return true;
    return node.type === "ObjectExpression" || SITE_MACROS.has(uses.calls.get(node)?.name ?? "");
  }
  const binding = source.tree.bindingOf(node);
  const declaration = binding?.reassigned === false && binding.declarations[0];
  const holder = declaration ? source.tree.at(declaration).parent?.node : undefined;
  return holder?.type === "AssignmentPattern" && tracked.readings.has(unwrap(holder.right));
}

function pad(args: b.Argument[], length: number): void {
  while (args.length < length) args.push(b.literal(undefined));
}

/** When a spread hides positions, a helper completes the list at run time. */
function completeAtRunTime(
  { editor }: Unit,
  args: b.Argument[],
  helper: "fillArgument" | "appendMark",
  ...rest: t.Expression[]
): void {
  args.push(b.spread(editor.callHelper(helper, b.array(args.splice(0)), ...rest)));
}

function fillSlot(
  unit: Unit,
  call: Place<Invocation>,
  index: number,
  site: Build,
  isGuarded: boolean,
): void {
  const written = call.node.arguments;
  const explicit = written[index];
  const spreads = written.slice(0, index + 1).some(isSpread);
  const omitted = !explicit || isUndefined(explicit, call);
  if (!spreads && !omitted && isDefined(unit, explicit)) return;

  unit.editor.replace(call, (node: Invocation) => {
    const args = node.arguments;
    if (spreads || isGuarded) {
      completeAtRunTime(unit, args, "fillArgument", b.literal(index), site());
    } else {
      pad(args, index);
      const given = args[index] as t.Expression;
      args[index] = omitted ? site() : unit.editor.callHelper("givenOr", given, site());
    }
    return node;
  });
}

export function fillCall(
  unit: Unit,
  call: Place<Invocation>,
  { slots, extra, props = [], propsAt = 0, unlessConsole }: Convention,
): void {
  const last = call.node.arguments.at(-1);
  if (isMarkedLiteral(last)) return; // another of our entry points has been here
  const forwards = forwardsSite(unit.uses, call.node);
  if (forwards && !extra) {
    const cure =
      slots.length > 0
        ? "has a site parameter, so pass the site in that position"
        : "does not, and would get the site as an ordinary argument";
    throw new UsageError(`asCaller is for functions that use callerOf; this one ${cure}`, last);
  }
  const isConsole = unlessConsole && consoleTest(unit, call, unlessConsole);
  if (unlessConsole && !isConsole) return;
  const guarded = (value: t.Expression): t.Expression =>
    isConsole ? unit.editor.callHelper("unless", isConsole(), value) : value;
  for (const { index, fields } of forwards ? [] : slots) {
    const site = siteLiteral(unit, call, fields);
    fillSlot(unit, call, index, () => guarded(site()), !!isConsole);
  }
  const first = call.node.arguments[propsAt];
  for (const { name, fields } of extra || (first && isSpread(first)) ? [] : props) {
    const site = siteLiteral(unit, call, fields);
    unit.editor.replace(call, (node: Invocation) => {
      const given = node.arguments[propsAt] ?? b.literal(undefined);
      node.arguments[propsAt] = unit.editor.callHelper("withProp", given, b.literal(name), site());
      return node;
    });
  }
  if (!extra) return;

  const site = forwards ? undefined : siteLiteral(unit, call, extra.fields);
  unit.editor.replace(call, (node: Invocation) => {
    const args = node.arguments;
    const mark = site ? marked(unit, call, site()) : (args.pop() as b.Argument);
    if (isConsole)
      completeAtRunTime(
        unit,
        args,
        "appendMark",
        b.literal(extra.declared),
        guarded(mark as t.Expression),
      );
    else appendMark(unit, args, extra.declared, mark as t.Expression);
    return node;
  });
}

/** Padding looks like an `undefined` of the user's, so where that matters the mark counts those given. */
export function appendMark(
  unit: Unit,
  args: b.Argument[],
  declared: number,
  mark: t.Expression,
): void {
  const certain = args.filter((argument) => !isSpread(argument)).length;
  const last = args.at(-1);
  if (last && declared > 0 && certain <= declared) {
    if (certain < args.length) {
      return completeAtRunTime(unit, args, "appendMark", b.literal(declared), mark);
    }
    const { properties } = unwrap(mark) as t.ObjectExpression;
    if (!isLiteral(last)) properties.push(b.property("given", b.literal(certain)));
  }
  if (certain === args.length) pad(args, declared);
  args.push(mark);
}
