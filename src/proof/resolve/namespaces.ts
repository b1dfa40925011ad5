// What an import gives: a module's exports, through re-exports, barrels and CommonJS.
import { isBuiltin } from "node:module";
import { remember } from "../../project/maps";
import { PACKAGE, REACT } from "../../project/package";
import { plainName, typeKey } from "../../source/scope";
import { builtinSummary, summaryOf, type Summary } from "../describe/summarize";
import { BUILTINS, CONSOLE, OPAQUE, UNKNOWN, type ModuleShape, type Shape } from "../shapes";
import type { Evaluator } from "./evaluator";
import type { Modules } from "../../modules/modules";
import { isTooDeep, MAX_CHAIN, TooDeep, wayTo, type Step } from "../../modules/barrels";
import { type Value } from "./values";

export class Namespaces {
  /** The modules being looked through, the outermost first. */
  readonly chain: Summary[] = [];

  readonly #entered = new Map<Summary, Value>();

  constructor(
    private readonly evaluator: Evaluator,
    private readonly modules: Modules | undefined,
  ) {}

  /** The modules that have been looked into so far. */
  get entered(): Summary[] {
    return [...this.#entered.keys()];
  }

  module(shape: ModuleShape): Value {
    const { specifier, importer, how } = shape;
    if (specifier === PACKAGE) return { kind: "package" };
    if (/^(?:node:)?console$/.test(specifier)) return CONSOLE;
    if (shape === BUILTINS) return this.enter(builtinSummary("globals"));
    if (REACT.test(specifier)) return this.enter(builtinSummary("react"));
    const files =
      importer === undefined ? [] : (this.modules?.load(specifier, importer, how) ?? []);
    if (files.length === 0) return isBuiltin(specifier) ? OPAQUE : UNKNOWN;
    return this.evaluator.either(
      files.map((file) => {
        const module = file && summaryOf(file);
        if (!module) return file?.isBundle ? OPAQUE : UNKNOWN;
        const namespace = this.enter(module);
        return how === "require" && module.commonjs
          ? this.#inside(module, module.commonjs)
          : namespace;
      }),
    );
  }

  /** What a module does to other modules' values counts only if it is `inView`. */
  enter(module: Summary, inView = false): Value {
    return remember(this.#entered, module, () => {
      this.evaluator.members.addWrites(module.writes, inView, module);
      this.evaluator.overrides.add(module.heirs, inView);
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
    try {
      return this.#exported(module, name);
    } catch (error) {
      throw isTooDeep(error) ? new TooDeep(module.path) : error;
    }
  }

  #exported(module: Summary, name: string): Value {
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
    if (isDefault) return UNKNOWN;

    this.chain.push(module);
    const values = this.#suppliersOf(module, name).flatMap((supplier) => {
      const shape = supplier.named.get(name);
      // A module that re-exports the name from this very barrel supplies nothing of its own.
      if (this.chain.includes(supplier) && (!shape || evaluator.isUnknown(shape))) return [];
      const value = this.exported(supplier, name);
      return value === UNKNOWN && !shape ? [] : [value];
    });
    this.chain.pop();
    return values.length > 0 ? evaluator.either(values) : UNKNOWN;
  }

  /** The modules that may supply `key` through a barrel's `export *`, unless one on the way hides it. */
  #suppliersOf({ script }: Summary, key: string): Summary[] {
    const suppliers = (script && this.modules?.suppliersOf(script, plainName(key))) ?? [];
    const hides = (nearer: Step): boolean =>
      suppliers.includes(nearer) && !!summaryOf(nearer.script)?.named.has(key);
    return suppliers.flatMap((step) => {
      if (step.depth > MAX_CHAIN) throw new TooDeep();
      return [...wayTo(step)].slice(1).some(hides) ? [] : (summaryOf(step.script) ?? []);
    });
  }
}
