import { FIELDS } from "../../source/macro-arguments";
import { PACKAGE } from "../../source/macro-uses";
import { typeKey } from "../../source/scope";
import { remember } from "../../source/tree";
import {
  functionShape,
  UNKNOWN,
  type FunctionShape,
  type ModuleShape,
  type Shape,
} from "../shapes";
import { MemberLookup } from "./members";
import type { Modules } from "./modules";
import { Overrides } from "./overrides";
import { signaturesOf } from "./signatures";
import { MAX_CHAIN, starSuppliers, TooDeep } from "./stars";
import type { Summary } from "./summaries";
import { optionsOf, type Value } from "./values";

/** Keeps well inside the call stack, and allows a few steps for each module of the longest chain. */
const MAX_DEPTH = 5 * MAX_CHAIN;

const MAX_OPTIONS = 64;

/** Follows shapes to values, for one compilation. Whatever is not proven is unknown. */
export class Evaluator {
  readonly members: MemberLookup = new MemberLookup(this);
  readonly overrides: Overrides = new Overrides(this);
  /** The modules being looked through, the outermost first. */
  readonly chain: Summary[] = [];

  readonly #values = new Map<Shape, Value>();
  readonly #instances = new Map<FunctionShape, [exact: Value, open: Value]>();
  readonly #subclasses = new Map<FunctionShape, FunctionShape>();
  readonly #lineages = new Map<FunctionShape, ReadonlySet<FunctionShape>>();
  readonly #namespaces = new Map<Summary, Value>();
  #depth = 0;

  /** Without `modules`, every import is unknown. */
  constructor(private readonly modules: Modules | undefined) {}

  /** Call after a `TooDeep`, to go on with another shape. */
  unwind(): void {
    this.#depth = this.chain.length = 0;
  }

  value(shape: Shape = UNKNOWN): Value {
    let value = this.#values.get(shape);
    if (!value) {
      if (++this.#depth > MAX_DEPTH) throw new TooDeep();
      this.#values.set(shape, UNKNOWN); // what a cycle comes to
      this.#values.set(shape, (value = this.#evaluate(shape)));
      this.#depth--;
    }
    return value;
  }

  first(...options: (Shape | undefined)[]): Value {
    for (const option of options) {
      const value = this.value(option);
      if (value !== UNKNOWN) return value;
    }
    return UNKNOWN;
  }

  /** The modules whose exports have been looked at. */
  get entered(): Summary[] {
    return [...this.#namespaces.keys()];
  }

  instance(of: FunctionShape, open = false): Value {
    if (of.open) return this.instance(of.superclass as FunctionShape, true);
    const both = remember(this.#instances, of, (): [Value, Value] => [
      { kind: "instance", of, open: false },
      { kind: "instance", of, open: true },
    ]);
    return both[open ? 1 : 0];
  }

  /** The class or instance itself, for a value that may also be a subclass's version of it. */
  exact(value: Value): Value {
    if (value.kind === "instance") return this.instance(value.of);
    return value.kind === "function" && value.open ? (value.superclass as FunctionShape) : value;
  }

  /** A class and its known superclasses, nearest first. */
  lineage(start: FunctionShape): ReadonlySet<FunctionShape> {
    return remember(this.#lineages, start, () => {
      const classes = new Set([start]);
      for (const { superclass } of classes) {
        const base = this.value(superclass);
        if (base.kind === "function") classes.add(base);
      }
      return classes;
    });
  }

  #typed(value: Value): Value {
    if (value.kind === "instance") return this.instance(value.of, true);
    if (value.kind !== "function" || value.open) return value;
    const subclass = (): FunctionShape => ({ ...functionShape([]), superclass: value, open: true });
    return remember(this.#subclasses, value, subclass);
  }

  /** What is one of `values`, though we cannot tell which. One that is unknown spoils them all. */
  either(values: readonly Value[]): Value {
    const options = [...new Set(values.flatMap(optionsOf))];
    if (options.includes(UNKNOWN) || options.length > MAX_OPTIONS) return UNKNOWN;
    return options.length > 1 ? { kind: "either", options } : (options[0] ?? UNKNOWN);
  }

  #each(of: Value, make: (option: Value) => Value): Value {
    return of.kind === "either" ? this.either(of.options.map(make)) : make(of);
  }

  member(of: Value, name: string): Value {
    if (of.kind === "either") return this.#each(of, (one) => this.member(one, name));
    if (of.kind === "namespace") return this.#exported(of.module, name);
    if (of.kind !== "package") return this.members.get(of, name);
    if (name === typeKey("Site")) return { kind: "site" };
    const rest = name === typeKey("CallerArgs");
    return rest || name === typeKey("Caller") ? { kind: "mark", rest, fields: [] } : UNKNOWN;
  }

  #evaluate(shape: Shape): Value {
    switch (shape.kind) {
      case "alias":
        return this.value(shape.to);
      case "self":
        return this.value(shape.of);
      case "typed":
        return this.#each(this.value(shape.of), (of) => this.#typed(of));
      case "first":
        return this.first(...shape.options);
      case "same":
        return this.either(shape.options.map((option) => this.value(option)));
      case "module":
        return this.#module(shape);
      case "merged": {
        const main = this.value(shape.main);
        if (main.kind === "function") this.members.merge(main, shape.namespace);
        return main;
      }
      case "member":
        return this.#each(this.value(shape.of), (of) => {
          const value = this.member(of, shape.name);
          const isOwn = peel(shape.of).kind === "self";
          const own = isOwn ? this.overrides.onThis(of, shape.name, value) : value;
          const isOpen = isOwn || of.kind === "contract" || (of.kind === "instance" && of.open);
          return isOpen && this.overrides.misreads(of, shape.name, own) ? UNKNOWN : own;
        });
      case "result":
        return this.#result(shape.of, false, shape.argumentCount);
      case "instance":
        return this.#each(this.value(shape.of), (of) =>
          of.kind === "function" ? this.instance(of) : this.#result(shape.of, true),
        );
      case "awaited":
        return this.#each(this.value(shape.of), (of) =>
          of.kind === "promise" ? this.value(of.of) : of,
        );
      case "promise":
        return { kind: "promise", of: shape.of };
      case "applied": {
        const of = this.value(shape.of);
        const asked = of.kind === "mark" && shape.args[of.rest ? 1 : 0];
        if (!asked) return of;
        // When the fields cannot be read, passing all of them is right.
        const fields = this.value(asked);
        return { ...of, fields: fields.kind === "fields" ? fields.fields : FIELDS };
      }
      default:
        return shape;
    }
  }

  #result(callee: Shape, constructs: boolean, argumentCount?: number): Value {
    const called = peel(callee);
    const signatures = signaturesOf(this, this.value(callee), constructs, argumentCount);
    return this.either(
      signatures.map((signature) => {
        const returns = peel(signature.returns);
        // A method that returns `this` gives what it was called on, which may be of a subclass.
        const self = returns.kind === "first" ? returns.options[0] : returns;
        return this.value(self?.kind === "self" && called.kind === "member" ? called.of : returns);
      }),
    );
  }

  #module({ specifier, importer, how }: ModuleShape): Value {
    if (specifier === PACKAGE) return { kind: "package" };
    const files =
      importer === undefined ? [] : (this.modules?.load(specifier, importer, how) ?? []);
    return this.either(
      files.map((file) => {
        const module = file?.kind === "leaf" ? undefined : file?.summary();
        if (!module) return UNKNOWN;
        const namespace = this.enter(module);
        return how === "require" && module.commonjs
          ? this.#inside(module, module.commonjs)
          : namespace;
      }),
    );
  }

  enter(module: Summary): Value {
    let namespace = this.#namespaces.get(module);
    if (!namespace) {
      this.#namespaces.set(module, (namespace = { kind: "namespace", module }));
      this.members.addWrites(module.writes);
      this.overrides.add(module.heirs);
    }
    return namespace;
  }

  #inside(module: Summary, shape: Shape): Value {
    this.enter(module);
    if (this.chain.push(module) > MAX_CHAIN + 1) throw new TooDeep();
    const value = this.value(shape);
    this.chain.pop();
    return value;
  }

  #exported(module: Summary, name: string): Value {
    const own = module.named.get(name);
    if (own) return this.#inside(module, own);
    const isDefault = name === "default" || name === typeKey("default");
    if (module.commonjs) {
      const exports = this.#inside(module, module.commonjs);
      if (!isDefault) return this.member(exports, name);
      if (name !== "default") return exports.kind === "function" ? this.instance(exports) : UNKNOWN;
      // With `__esModule`, Node and bundlers disagree on what the default import is.
      return module.writes.has("__esModule") ? UNKNOWN : exports;
    }
    if (isDefault || !this.modules) return UNKNOWN;

    this.chain.push(module);
    const suppliers = starSuppliers(this.modules, module, name);
    const values = suppliers.flatMap((supplier) => {
      const shape = supplier.named.get(name);
      // A module that re-exports the name from this very barrel supplies nothing of its own.
      if (shape && this.chain.includes(supplier) && this.#values.get(shape) === UNKNOWN) return [];
      const value = this.#exported(supplier, name);
      return value === UNKNOWN && !shape ? [] : [value];
    });
    this.chain.pop();
    return this.either(values);
  }
}

/** The shape behind any variables. A cycle of them ends at an alias. */
export function peel(shape: Shape): Shape {
  for (let i = 0; shape.kind === "alias" && i < MAX_DEPTH; i++) shape = shape.to;
  return shape;
}
