import { FIELDS } from "../../source/macro-arguments";
import { PACKAGE } from "../../source/macro-uses";
import { typeKey } from "../../source/scope";
import { UNKNOWN, type FunctionShape, type ModuleShape, type Shape } from "../shapes";
import { MemberLookup } from "./members";
import type { Modules } from "./modules";
import { signaturesOf } from "./signatures";
import { MAX_CHAIN, starSuppliers, TooDeep } from "./stars";
import type { Summary } from "./summaries";
import type { Value } from "./values";

/** Keeps well inside the call stack, and allows a few steps for each module of the longest chain. */
const MAX_DEPTH = 5 * MAX_CHAIN;

/** Follows shapes to values, for one compilation. Whatever is not proven is unknown. */
export class Evaluator {
  readonly members: MemberLookup = new MemberLookup(this);
  /** The modules being looked through, the outermost first. */
  readonly chain: Summary[] = [];

  readonly #values = new Map<Shape, Value>();
  readonly #instances = new Map<FunctionShape, Value>();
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

  instance(of: FunctionShape): Value {
    const value = this.#instances.get(of) ?? { kind: "instance", of };
    this.#instances.set(of, value);
    return value;
  }

  member(of: Value, name: string): Value {
    if (of.kind === "namespace") return this.#exported(of.module, name);
    if (of.kind !== "package") return this.members.get(of, name);
    const rest = name === typeKey("CallerArgs");
    return rest || name === typeKey("Caller") ? { kind: "mark", rest, fields: [] } : UNKNOWN;
  }

  #evaluate(shape: Shape): Value {
    switch (shape.kind) {
      case "alias":
        return this.value(shape.to);
      case "self":
        return this.value(shape.of);
      case "first":
        return this.first(...shape.options);
      case "same":
        return same(shape.options.map((option) => this.value(option)));
      case "module":
        return this.#module(shape);
      case "merged": {
        const main = this.value(shape.main);
        if (main.kind === "function") this.members.merge(main, shape.namespace);
        return main;
      }
      case "member": {
        const of = this.value(shape.of);
        const value = this.member(of, shape.name);
        const open = peel(shape.of).kind === "self";
        return open ? this.members.unlessOverridden(of, shape.name, value) : value;
      }
      case "result":
        return this.#result(shape.of, false, shape.argumentCount);
      case "instance": {
        const of = this.value(shape.of);
        return of.kind === "function" ? this.instance(of) : this.#result(shape.of, true);
      }
      case "awaited": {
        const of = this.value(shape.of);
        return of.kind === "promise" ? this.value(of.of) : of;
      }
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
    return same(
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
    const file = importer === undefined ? undefined : this.modules?.load(specifier, importer, how);
    const module = file?.kind === "leaf" ? undefined : file?.summary();
    if (!module) return UNKNOWN;
    const namespace = this.#enter(module);
    return how === "require" && module.commonjs ? this.#inside(module, module.commonjs) : namespace;
  }

  #enter(module: Summary): Value {
    let namespace = this.#namespaces.get(module);
    if (!namespace) {
      this.#namespaces.set(module, (namespace = { kind: "namespace", module }));
      this.members.addWrites(module.writes);
    }
    return namespace;
  }

  #inside(module: Summary, shape: Shape): Value {
    this.#enter(module);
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
    return same(values);
  }
}

function same(values: readonly Value[]): Value {
  const [first = UNKNOWN] = values;
  return values.every((value) => value === first) ? first : UNKNOWN;
}

/** The shape behind any variables. A cycle of them ends at an alias. */
export function peel(shape: Shape): Shape {
  for (let i = 0; shape.kind === "alias" && i < MAX_DEPTH; i++) shape = shape.to;
  return shape;
}
