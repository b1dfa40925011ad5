// The evaluator decides what a shape comes to. Given
//
//   const log: Log = options.quiet ? console : new Logger();
//   log.info("saved");
//
// it follows the callee to `log`, to its two options, and to the member `info` of each. It remembers
// every value, so each shape is followed once. modes.ts has the two ways in which it can do that.
import { remember } from "../../project/maps";
import { FIELDS } from "../../source/macro-arguments";
import { typeKey } from "../../source/scope";
import { builtinImport } from "../builtins";
import {
  AWAITED,
  functionShape,
  hostMember,
  NOTHING,
  peel,
  UNKNOWN,
  type FunctionShape,
  type Shape,
  type VariableShape,
} from "../shapes";
import { Calls } from "./calls";
import { MemberLookup } from "./members";
import type { Modules } from "../../modules/modules";
import { PROOF, type Mode } from "./modes";
import { Namespaces } from "./namespaces";
import { Overrides } from "./overrides";
import { MAX_CHAIN, TooDeep } from "../../modules/barrels";
import {
  backed,
  bind,
  either,
  known,
  lazy,
  map,
  optionsOf,
  substitute,
  type Bindings,
  type Lazy,
  type Plain,
  type Value,
} from "./values";

/** Keeps well inside the call stack, and allows a few steps for each module of the longest chain. */
const MAX_DEPTH = 5 * MAX_CHAIN;

/** Going around a cycle again stops here. */
const MAX_LAP_STEPS = 100_000;

/** A value gets through as many cycles as this, one inside another. */
const LAPS = 2;

/** Puts into a value the type arguments of what it was found in. */
export type Close = (value: Value) => Value;

/** All evaluators have the same value for a class's instance, so that one can use what another has found. */
const instances = new WeakMap<FunctionShape, [exact: Plain, open: Plain]>();

export class Evaluator {
  readonly members: MemberLookup = new MemberLookup(this);
  readonly overrides: Overrides = new Overrides(this);
  readonly calls: Calls = new Calls(this);
  readonly namespaces: Namespaces;

  readonly #values = new Map<Shape, Value>();
  readonly #subclasses = new Map<FunctionShape, FunctionShape>();
  readonly #lineages = new Map<FunctionShape, ReadonlySet<FunctionShape>>();
  /** For a class, the type parameters of each generic superclass, and what they are given. */
  readonly #inheritances = new Map<
    FunctionShape,
    Pick<FunctionShape, "variables" | "superArguments">[]
  >();
  /** The shapes being evaluated, by their depth, and the least that a cycle has come back to. */
  readonly #open = new Map<Shape, number>();
  #cycle = Infinity;
  readonly #provisional: Shape[] = [];
  #depth = 0;
  #steps = 0;

  /** Without `modules`, every import is unknown. */
  constructor(
    readonly modules: Modules | undefined,
    readonly mode: Mode,
    readonly isApart = false,
  ) {
    this.namespaces = new Namespaces(this, modules);
  }

  /** One for a proof that knows nothing of the calling file, so that its findings hold for every file. */
  apart(modules: Modules): Evaluator {
    return new Evaluator(modules, PROOF, true);
  }

  /** Call after a `TooDeep`, to go on with another shape. */
  unwind(): void {
    this.#depth = this.namespaces.chain.length = 0;
    this.#open.clear();
    this.#cycle = Infinity;
  }

  value(shape: Shape = UNKNOWN): Value {
    let value = this.#values.get(shape);
    this.#cycle = Math.min(this.#cycle, this.#open.get(shape) ?? Infinity);
    if (value) return value;
    if (this.#depth === 0) this.#steps = 0;
    if (this.#steps > this.mode.maxSteps) throw new TooDeep();
    if (++this.#depth > MAX_DEPTH) throw new TooDeep();
    this.#open.set(shape, this.#depth);
    this.#values.set(shape, UNKNOWN); // what a cycle comes to
    this.#values.set(shape, (value = this.#evaluate(shape)));
    this.#open.delete(shape);
    if (this.#cycle <= this.#depth) this.#provisional.push(shape);
    if (this.#cycle === this.#depth) this.#closeCycle(shape);
    this.#depth--;
    return this.#values.get(shape) ?? value;
  }

  /**
   * What was found inside a cycle took its `start` for unknown. A proof forgets that, so that no answer
   * depends on where the cycle was entered. A witness goes around again, to see all that flows through it.
   */
  #closeCycle(start: Shape): void {
    const shapes = this.#provisional.splice(0);
    this.#cycle = Infinity;
    if (!this.mode.lapsCycles) {
      for (const shape of shapes) if (shape !== start) this.#values.delete(shape);
      return;
    }
    for (let lap = 0; lap < LAPS && this.#steps < MAX_LAP_STEPS; lap++)
      for (const shape of shapes) this.#values.set(shape, this.#evaluate(shape));
  }

  /** Whether `shape` is being evaluated, or came to nothing known. */
  isUnknown(shape: Shape): boolean {
    return this.#values.get(shape) === UNKNOWN;
  }

  either(values: readonly Value[]): Value {
    return either(values, this.mode.keepsEveryOption);
  }

  /** A witness falls back just as far as it does not know. */
  backed(value: Value, fallback: Lazy): Value {
    if (!this.mode.keepsEveryOption) return backed(value, fallback);
    const seen = optionsOf(value).filter((one) => one !== UNKNOWN && one !== NOTHING);
    if (seen.length === optionsOf(value).length) return value;
    return value === NOTHING ? (known(fallback()) ?? value) : this.either([...seen, fallback()]);
  }

  first([shape, ...others]: readonly (Shape | undefined)[]): Value {
    return others.length === 0
      ? this.value(shape)
      : this.backed(this.value(shape), () => this.first(others));
  }

  /** Applies `use` to each plain thing that `value` may be. A type parameter is its constraint. */
  each(
    value: Value,
    use: (plain: Plain, close: Close) => Value,
    close: Close = (same) => same,
  ): Value {
    return map(value, (one) => {
      this.#steps++;
      if (one.kind === "bound")
        return this.each(one.of, use, (found) => close(substitute(found, one.bindings)));
      if (one.kind !== "variable" && one.kind !== "generic") return use(one as Plain, close);
      if (++this.#depth > MAX_DEPTH) throw new TooDeep();
      const result = this.each(
        this.value(one.kind === "generic" ? one.of : one.constraint),
        use,
        close,
      );
      this.#depth--;
      return result;
    });
  }

  /** The plain things that `value` may be, leaving its fallbacks aside. */
  plain(value: Value): Plain[] {
    if (value.kind === "either") return value.options.flatMap((option) => this.plain(option));
    if (value.kind === "backed") return this.plain(value.value);
    if (value.kind === "bound") return this.plain(value.of);
    if (value.kind === "generic") return this.plain(this.value(value.of));
    if (value.kind !== "variable") return [value];
    const constraint = this.value(value.constraint);
    return constraint === value ? [UNKNOWN] : this.plain(constraint);
  }

  /** The one plain thing that a shape is. */
  only(shape: Shape | undefined): Plain {
    const [first = UNKNOWN, another] = this.plain(this.value(shape));
    return another ? UNKNOWN : first;
  }

  instance(of: FunctionShape, open = false): Plain {
    if (of.open) return this.instance(of.superclass as FunctionShape, true);
    const both = remember(instances, of, (): [Plain, Plain] => [
      { kind: "instance", of, open: false },
      { kind: "instance", of, open: true },
    ]);
    return both[open ? 1 : 0];
  }

  /** The class or instance itself, for a value that may also be a subclass's version of it. */
  exact(value: Plain): Plain {
    if (value.kind === "instance") return this.instance(value.of);
    return value.kind === "function" && value.open ? (value.superclass as FunctionShape) : value;
  }

  /** A class and its known superclasses, nearest first. */
  lineage(start: FunctionShape): ReadonlySet<FunctionShape> {
    return remember(this.#lineages, start, () => {
      const classes = new Set([start]);
      for (const { superclass } of classes) {
        const base = this.only(superclass);
        if (base.kind === "function") classes.add(base);
      }
      return classes;
    });
  }

  typed(value: Value): Value {
    return map(value, (one): Value => {
      if (one.kind === "bound" && !one.bindings.madeBy) return { ...one, of: this.typed(one.of) };
      if (one.kind === "instance") return this.instance(one.of, true);
      if (one.kind !== "function" || one.open) return one;
      return remember(this.#subclasses, one, () => ({
        ...functionShape([]),
        superclass: one,
        open: true,
      }));
    });
  }

  /** Each variable, or each of several for one position, with its argument or else its default. */
  bindingsOf(
    variables: readonly (VariableShape | VariableShape[])[],
    args: readonly Shape[],
  ): Bindings {
    const bindings = new Map<VariableShape, () => Value>();
    variables.forEach((position, i) => {
      for (const variable of [position].flat()) {
        const arg = args[i];
        bindings.set(
          variable,
          lazy(() => (arg ? this.value(arg) : substitute(this.value(variable.fallback), bindings))),
        );
      }
    });
    return bindings;
  }

  /** `value`, found on an instance of `start`, with what each class gives its superclass put in. */
  inherited(start: FunctionShape, value: Value): Value {
    const all = remember(this.#inheritances, start, () => {
      const classes = [...this.lineage(start)];
      return classes.flatMap(({ superArguments }, i) => {
        const { variables = [] } = classes[i + 1] ?? {};
        return variables.length > 0 ? [{ variables, superArguments }] : [];
      });
    });
    return all.reduceRight(
      (found, { variables, superArguments }) =>
        substitute(found, this.bindingsOf(variables, superArguments)),
      value,
    );
  }

  /** `isOwn` says that the object is `this`. */
  member(value: Value, name: string, isOwn = false): Value {
    return this.each(value, (of, close) => {
      if (of.kind === "opaque") return hostMember(of, name);
      if (of.kind === "namespace") return this.namespaces.exported(of.module, name);
      if (of.kind === "package") return packageMember(name);
      const isOpen = isOwn || of.kind === "contract" || ("open" in of && of.open);
      const found =
        isOpen && this.mode.seesReplacements
          ? this.overrides.anyOf(of, name, close)
          : this.members.get(of, name);
      return close(of.kind === "instance" ? this.inherited(of.of, found) : found);
    });
  }

  awaited(value: Value): Value {
    return map(value, (one) => {
      const isPromise = one.kind !== "variable" && this.plain(one)[0]?.kind === "contract";
      const result = isPromise ? known(this.member(one, AWAITED)) : undefined;
      return result ?? one;
    });
  }

  #evaluate(shape: Shape): Value {
    switch (shape.kind) {
      case "alias":
        return this.value(shape.to);
      case "self":
        return this.value(shape.of);
      case "typed":
        return this.typed(this.value(shape.of));
      case "first":
        return this.first(shape.options);
      case "joined":
        return this.first(this.mode.keepsEveryOption ? shape.options.toReversed() : shape.options);
      case "either":
        if (!this.mode.keepsEveryOption && shape.options.some(isUnprovable)) return UNKNOWN;
        return this.either(shape.options.map((option) => this.value(option)));
      case "passed": {
        const items = [...this.mode.passed(shape.to)];
        const list: Shape = { kind: "list", items, known: 0 };
        const seen = shape.rest && items.length > 0 ? [list] : items;
        return this.either([UNKNOWN, ...seen.map((one) => this.value(one))]);
      }
      case "keyed": {
        const of = this.value(shape.of);
        return map(of === UNKNOWN ? of : this.value(shape.key), (key) =>
          key.kind === "opaque" && key.text
            ? this.member(of, key.text, peel(shape.of).kind === "self")
            : UNKNOWN,
        );
      }
      case "module":
        return this.namespaces.module(shape);
      case "merged": {
        const main = this.value(shape.main);
        if (main.kind === "function") this.members.merge(main, shape.namespace);
        return main;
      }
      case "member": {
        const of = peel(shape.of);
        const found = (): Value =>
          this.member(this.value(shape.of), shape.name, of.kind === "self");
        const builtin = of.kind === "module" && builtinImport(of, shape.name);
        return builtin ? this.backed(this.value(builtin), found) : found();
      }
      case "instance":
        return this.calls.instanceOf(this.value(shape.of));
      case "awaited":
        return this.awaited(this.value(shape.of));
      case "applied":
        return map(this.value(shape.of), (of) => this.#apply(of, shape.args));
      case "result":
        return this.calls.result(shape);
      case "expected":
        return this.calls.expected(shape.call, shape.index);
      case "guarded":
        return this.calls.guarded(shape.call, shape.index);
      case "parameter":
        return this.calls.parameter(this.value(shape.of), shape.index);
      case "returned":
        return this.calls.returned(this.value(shape.of));
      case "wanted":
        return this.calls.wanted(this.value(shape.of), shape.name);
      default:
        return shape;
    }
  }

  #apply(of: Value, args: readonly Shape[]): Value {
    if (of.kind === "generic")
      return substitute(this.value(of.of), this.bindingsOf(of.variables, args));
    if (of.kind === "instance") return bind(of, this.bindingsOf(of.of.variables, args));
    const asked = of.kind === "mark" && args[of.rest ? 1 : 0];
    if (!asked) return of;
    // When the fields cannot be read, passing all of them is right.
    const names = this.plain(this.value(asked)).flatMap((one) =>
      one === NOTHING ? [] : "text" in one ? one.text : "?",
    );
    const fields = FIELDS.filter((field) => names.includes(field));
    return { ...of, fields: fields.length === new Set(names).size ? fields : FIELDS };
  }
}

/** So that a proof follows no other option, which might mean reading another file. */
const isUnprovable = (shape: Shape): boolean => shape === UNKNOWN || shape.kind === "passed";

function packageMember(name: string): Value {
  if (name === typeKey("Site")) return { kind: "site" };
  const rest = name === typeKey("CallerArgs");
  return rest || name === typeKey("Caller") ? { kind: "mark", rest, fields: [] } : UNKNOWN;
}
