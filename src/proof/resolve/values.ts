// What a shape comes to once its imports, members and calls have been followed. Generic code is
// evaluated once, with its type parameters standing for themselves, and `substitute` then puts in
// what they are: `Box<Logger>` is the `Box` that every other is, bound to `T = Logger`.
import type { Field } from "../../api";
import {
  NOTHING,
  UNKNOWN,
  type CallShape,
  type ContractShape,
  type FunctionShape,
  type GenericShape,
  type ListShape,
  type ObjectShape,
  type OpaqueShape,
  type VariableShape,
} from "../shapes";
import type { Summary } from "../describe/summarize";

export type Lazy = () => Value;
export interface Bindings extends ReadonlyMap<VariableShape, Lazy> {
  /** Set for a collection, context or state that a built-in has made. What is added to it joins its elements. */
  madeBy?: CallShape;
}

export interface Bound {
  kind: "bound";
  of: Value;
  bindings: Bindings;
}

/** One thing, as opposed to a choice or a type parameter. */
export type Plain =
  | { kind: "unknown" | "nothing" }
  | OpaqueShape
  | FunctionShape
  | ObjectShape
  | ListShape
  | ContractShape
  /** If it is `open`, only its type is known, and it may be an instance of a subclass. */
  | { kind: "instance"; of: FunctionShape; open: boolean }
  | { kind: "namespace"; module: Summary }
  /** This package, and one of its two types that mark a parameter, and `Site`, which does not. */
  | { kind: "package" | "site" }
  | { kind: "mark"; rest: boolean; fields: readonly Field[] };

export type Value =
  | Plain
  | VariableShape
  | GenericShape
  | Bound
  /** One of several. */
  | { kind: "either"; options: readonly Value[]; keepsEveryOption: boolean }
  /** A value, and its type to fall back on where the value says nothing. */
  | { kind: "backed"; value: Value; fallback: Lazy };

const MAX_OPTIONS = 64;
const MAX_BOUND = 8;

const unbound = (value: Value): Value => (value.kind === "bound" ? unbound(value.of) : value);

/** Computed once. What depends on itself is unknown. */
export function lazy(make: Lazy): Lazy {
  let value: Value | undefined;
  return () => {
    if (!value) {
      value = UNKNOWN;
      value = make();
    }
    return value;
  };
}

/** For a proof, one option that is unknown spoils them all. A witness keeps the others beside it. */
export function either(values: readonly Value[], keepsEveryOption: boolean): Value {
  if (values.length === 1) return values[0] as Value;
  const all = new Set<Value>();
  for (const value of values) for (const option of optionsOf(value)) all.add(option);
  all.delete(NOTHING);
  if (!keepsEveryOption && (all.has(UNKNOWN) || all.size > MAX_OPTIONS)) return UNKNOWN;
  let options = [...all];
  // No two that are bound are the same, so each link of a chain could multiply them.
  if (keepsEveryOption && options.filter(({ kind }) => kind === "bound").length > MAX_BOUND)
    options = [...new Set(options.map(unbound))];
  return options.length > 1
    ? { kind: "either", options, keepsEveryOption }
    : (options[0] ?? NOTHING);
}

export const optionsOf = (value: Value): readonly Value[] =>
  value.kind === "either" ? value.options : [value];

export function backed(value: Value, fallback: Lazy): Value {
  if (value !== UNKNOWN && value !== NOTHING)
    return { kind: "backed", value, fallback: lazy(fallback) };
  const other = fallback();
  return other === UNKNOWN ? value : other;
}

/** How many fallbacks of fallbacks are tried. They may lead on for ever, as in `node = node.next`. */
export const MAX_FALLBACKS = 3;

/** Applies `change` to each thing that `value` may be. */
export function map(value: Value, change: (one: Value) => Value, hops = 0): Value {
  if (value.kind === "either")
    return either(
      value.options.map((option) => map(option, change, hops)),
      value.keepsEveryOption,
    );
  if (value.kind !== "backed")
    return value === UNKNOWN || value === NOTHING ? value : change(value);
  const first = map(value.value, change, hops);
  if (hops >= MAX_FALLBACKS) return first;
  const fallback = (): Value => map(value.fallback(), change, hops + 1);
  // One fallback is kept, or each link of a chain of calls would double them.
  if (first.kind !== "backed") return backed(first, fallback);
  return { ...first, fallback: lazy(() => known(first.fallback()) ?? fallback()) };
}

export const known = (value: Value): Value | undefined => (value === UNKNOWN ? undefined : value);

export function substitute(value: Value, bindings: Bindings): Value {
  if (bindings.size === 0) return value;
  return map(value, (one) => {
    if (one.kind === "variable") return known(bindings.get(one)?.() ?? UNKNOWN) ?? one;
    if (one.kind === "bound" && !one.bindings.madeBy) {
      const inner = [...one.bindings].map(
        ([variable, read]) => [variable, lazy(() => substitute(read(), bindings))] as const,
      );
      return { ...one, bindings: new Map([...bindings, ...inner]) };
    }
    const isClosed =
      one.kind === "instance" ||
      !/^(?:function|object|list|contract|bound|generic)$/.test(one.kind);
    return isClosed ? one : { kind: "bound", of: one, bindings };
  });
}

/** `value`, which is the instance of a generic class, with the class's type arguments. */
export const bind = (of: Value, bindings: Bindings): Value =>
  bindings.size === 0 ? of : { kind: "bound", of, bindings };
