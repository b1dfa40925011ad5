// Which functions are tracked, and how each takes its site. docs/libraries.md publishes this.
import type * as t from "@babel/types";
import type { Field } from "../api";
import { forEachReporting, UsageError } from "../diagnostics";
import { FIELDS, requestedFields, requestedForm } from "../source/macro-arguments";
import type { MacroCall, MacroUses } from "../source/macro-uses";
import {
  argumentsOf,
  calledName,
  declaredName,
  isCall,
  isFunction,
  realParams,
  unwrap,
  withoutModifiers,
  type Callsite,
  type Invocation,
} from "../source/syntax";
import { enclosingParam, outermost, type Place, type Tree } from "../source/tree";

/** `short` is passed for `currentFunction("short")`, which the dotted name cannot always give. */
export type PassedField = Field | "short";

export interface Convention {
  /** Parameters that take a site in their own position. */
  slots: { index: number; fields: PassedField[] }[];
  /** Set if a marked site is passed last, after at least `declared` arguments. */
  extra?: { declared: number; fields: PassedField[] };
  /** The props that take the site of a JSX element. With no `extra`, they take that of a call too. */
  props?: { name: string; fields: PassedField[] }[];
  /** The argument that holds the props, if it is not the first. */
  propsAt?: number;
  /** Set if the call must find out when it runs whether this is the console's, which gets no site. */
  unlessConsole?: "receiver" | "callee";
}

/** The same, for what a compiler has made of a call: `jsx(Row, props)`, or `f.call(that, …)`. */
export function asCompiled(convention: Convention, call: Callsite, written: Callsite): Convention {
  const { slots, extra, props } = convention;
  if (written.type === "JSXOpeningElement")
    return isCall(call) ? { slots: [], props, propsAt: 1 } : convention;
  const shift = argumentsOf(call).length - argumentsOf(written).length;
  return {
    unlessConsole: convention.unlessConsole,
    slots: slots.map((slot) => ({ ...slot, index: slot.index + shift })),
    extra: extra && { ...extra, declared: extra.declared + shift },
    props,
    propsAt: shift,
  };
}

/** How a macro call reads the site that its function received. */
export interface Reading {
  fn: Place<t.Function>;
  /** `slot`: it is a whole default. `deep`: it is inside one. `rest`: it is `callerOf`. `prop`: it is a component's. */
  kind: "slot" | "deep" | "rest" | "prop";
  /** The parameter that it stands in, or names. */
  index: number;
}

export interface Tracked {
  conventions: Map<t.Node, Convention>;
  readings: Map<t.Node, Reading>;
}

const DESCRIBE_CALLER = new Set(["caller", "currentFunction", "mangledName"]);
const PASSED: readonly PassedField[] = [...FIELDS, "short"];

export function paramIndex(fn: t.Function, param: t.Node): number {
  return realParams<t.Node>(fn.params).indexOf(param);
}

/** Whether the call's last argument is `asCaller(site)`. */
export function forwardsSite(uses: MacroUses, call: Invocation): boolean {
  const last = call.arguments.at(-1);
  return last !== undefined && uses.calls.get(unwrap(last))?.name === "asCaller";
}

/** The parameter whose default, at any depth, holds `place`. */
export function defaultedParam(place: Place): Place | undefined {
  for (let at = place; at.parent && at !== place.owner; at = at.parent) {
    if (at.key === "right" && at.parent.node.type === "AssignmentPattern")
      return enclosingParam(at);
  }
  return undefined;
}

function readDefault({ name, place }: MacroCall): Reading | undefined {
  const param = defaultedParam(place);
  const fn = place.owner as Place<t.Function>;
  if (!param || !isFunction(fn?.node)) return undefined;
  if ("kind" in fn.node && fn.node.kind === "set") {
    throw new UsageError(
      `${name}() cannot describe a setter's caller, because an assignment passes only its value; use a method`,
      place.node,
    );
  }
  const whole = name === "caller" && outermost(place).parent?.node === withoutModifiers(param.node);
  return { fn, kind: whole ? "slot" : "deep", index: paramIndex(fn.node, param.node) };
}

/** `at`, for the `caller()` in `function Row({ at = caller() })`. */
function propOf({ name, place }: MacroCall, { kind, index }: Reading): string | undefined {
  const fallback = outermost(place).parent;
  const { node, parent: pattern } = fallback?.parent ?? {};
  if (name !== "caller" || kind !== "deep" || index !== 0 || node?.type !== "ObjectProperty")
    return undefined;
  const param = pattern?.key === "left" ? pattern.parent : pattern;
  return fallback?.node.type === "AssignmentPattern" && param?.key === "params"
    ? declaredName(node)
    : undefined;
}

/** As React Compiler tells one, which would skip it if its parameters were gathered or it read `arguments`. */
function isComponent(tree: Tree, fn: Place<t.Function>): boolean {
  const { node: holder } = outermost(fn).parent ?? {};
  const id =
    ("id" in fn.node && fn.node.id) || (holder?.type === "VariableDeclarator" && holder.id);
  const isWrapped = isCall(holder) && /^(?:memo|forwardRef)$/.test(calledName(holder) ?? "");
  const isCapital = !!id && id.type === "Identifier" && /^[A-Z]/.test(id.name);
  const renders = ({ node }: Place): boolean =>
    node.type.startsWith("JSX") || (isCall(node) && /^use[A-Z]/.test(calledName(node) ?? ""));
  return (isWrapped || isCapital) && tree.within(fn.node.body).some(renders);
}

function readRest({ place }: MacroCall, tree: Tree): Reading {
  const [argument] = place.node.arguments;
  const named = argument && unwrap(argument);
  const binding = named?.type === "Identifier" ? tree.bindingOf(named) : undefined;
  const fn = binding?.scope.node;
  const last = isFunction(fn) ? fn.params.at(-1) : undefined;
  const isRest = last?.type === "RestElement" && last.argument === binding?.declarations[0];
  if (!isFunction(fn) || !isRest || (place.node.start ?? Infinity) < (fn.body.start ?? 0)) {
    throw new UsageError(
      "callerOf needs the rest parameter of a function whose body it is in, as in function trace(...args) { callerOf(args) }; without a rest parameter, declare site = caller()",
      argument ?? place.node,
    );
  }
  return { fn: tree.at(fn), kind: "rest", index: paramIndex(fn, last) };
}

function fieldsOf(call: MacroCall): PassedField[] {
  if (call.name.startsWith("caller")) return requestedFields(call);
  const form = requestedForm(call);
  return form === "name" || form === "full" ? [] : [form];
}

export function findTracked(tree: Tree, uses: MacroUses): Tracked {
  const tracked: Tracked = { conventions: new Map(), readings: new Map() };
  forEachReporting(uses.calls.values(), (call) => {
    const reading =
      call.name === "callerOf"
        ? readRest(call, tree)
        : DESCRIBE_CALLER.has(call.name) && readDefault(call);
    if (!reading) return;
    const { node } = reading.fn;
    const convention = tracked.conventions.get(node) ?? { slots: [] };
    tracked.conventions.set(node, convention);
    tracked.readings.set(call.place.node, reading);
    const fields = fieldsOf(call);
    const prop = propOf(call, reading);
    if (prop !== undefined) (convention.props ??= []).push({ name: prop, fields });
    if (prop !== undefined && isComponent(tree, reading.fn)) {
      reading.kind = "prop";
    } else if (reading.kind === "slot") {
      convention.slots.push({ index: reading.index, fields });
      convention.slots.sort((a, b) => a.index - b.index);
    } else {
      const all = [...(convention.extra?.fields ?? []), ...fields];
      convention.extra = {
        declared: realParams(node.params).filter(({ type }) => type !== "RestElement").length,
        fields: PASSED.filter((field) => all.includes(field)),
      };
    }
  });
  return tracked;
}
