// What an import gives: a module's exports, through re-exports, barrels and CommonJS.
import { isBuiltin } from "node:module";
import { PACKAGE } from "../../source/macro-uses";
import { typeKey } from "../../source/scope";
import { remember } from "../../source/tree";
import { REACT } from "../builtins";
import { BUILTINS, OPAQUE, peel, UNKNOWN, type ModuleShape, type Shape } from "../shapes";
import type { Evaluator } from "./evaluator";
import type { Modules } from "./modules";
import { MAX_CHAIN, starSuppliers, TooDeep } from "./stars";
import { builtinSummary, type Summary } from "./summaries";
import { either, type Value } from "./values";

export class Namespaces {
  /** The modules being looked through, the outermost first. */
  readonly chain: Summary[] = [];

  readonly #entered = new Map<Summary, Value>();

  constructor(
    private readonly evaluator: Evaluator,
    private readonly modules: Modules | undefined,
  ) {}

  /** The modules whose exports have been looked at. */
  get entered(): Summary[] {
    return [...this.#entered.keys()];
  }

  module(shape: ModuleShape): Value {
    const { specifier, importer, how } = shape;
    if (specifier === PACKAGE) return { kind: "package" };
    if (shape === BUILTINS) return this.enter(builtinSummary("globals"));
    if (REACT.test(specifier)) return this.enter(builtinSummary("react"));
    const files =
      importer === undefined ? [] : (this.modules?.load(specifier, importer, how) ?? []);
    if (files.length === 0) return isBuiltin(specifier) ? OPAQUE : UNKNOWN;
    return either(
      files.map((file) => {
        const module = file?.summary();
        if (!module) return file?.kind === "foreign" ? OPAQUE : UNKNOWN;
        const namespace = this.enter(module);
        return how === "require" && module.commonjs
          ? this.#inside(module, module.commonjs)
          : namespace;
      }),
    );
  }

  /** Whether a shape is only a name in a file that imports nothing, which need not be parsed to know that it is not tracked. */
  endsInLeaf(shape: Shape): boolean {
    let at = peel(shape);
    for (let i = 0; i < 8 && at.kind === "member"; i++) at = peel(at.of);
    if (at.kind !== "module" || at.importer === undefined || at.specifier === PACKAGE) return false;
    if (REACT.test(at.specifier)) return true;
    const files = this.modules?.load(at.specifier, at.importer, at.how) ?? [];
    return files.every((file) => file?.kind === "leaf");
  }

  enter(module: Summary): Value {
    return remember(this.#entered, module, () => {
      const { members, overrides, isWary } = this.evaluator;
      members.addWrites(module.writes, !isWary);
      overrides.add(module.heirs, isWary);
      return { kind: "namespace", module };
    });
  }

  #inside(module: Summary, shape: Shape): Value {
    this.enter(module);
    if (this.chain.push(module) > MAX_CHAIN + 1) throw new TooDeep();
    const value = this.evaluator.value(shape);
    this.chain.pop();
    return value;
  }

  exported(module: Summary, name: string): Value {
    const { evaluator } = this;
    const own = module.named.get(name);
    if (own) return this.#inside(module, own);
    const isDefault = name === "default" || name === typeKey("default");
    if (module.commonjs) {
      const exports = this.#inside(module, module.commonjs);
      if (!isDefault) return evaluator.member(exports, name);
      if (name !== "default") return evaluator.calls.instanceOf(exports);
      // With `__esModule`, Node and bundlers disagree on what the default import is.
      return module.writes.has("__esModule") ? UNKNOWN : exports;
    }
    if (isDefault || !this.modules) return UNKNOWN;

    this.chain.push(module);
    const values = starSuppliers(this.modules, module, name).flatMap((supplier) => {
      const shape = supplier.named.get(name);
      // A module that re-exports the name from this very barrel supplies nothing of its own.
      if (shape && this.chain.includes(supplier) && evaluator.isUnknown(shape)) return [];
      const value = this.exported(supplier, name);
      return value === UNKNOWN && !shape ? [] : [value];
    });
    this.chain.pop();
    return values.length > 0 ? either(values) : UNKNOWN;
  }
}
