// A call through `this` or an annotation may reach an override:
//
//   class Store { save(key, site = caller()) {} }
//   class Disk extends Store { save(key, overwrite = false) {} }
import { append, remember } from "../../project/maps";
import { UNKNOWN, type Heir } from "../shapes";
import type { Evaluator } from "./evaluator";
import type { Plain, Value } from "./values";

/** The overrides that are in view: in the file being compiled, and in its view. */
export class Overrides {
  readonly #inView: Heir[] = [];
  readonly #unread: Heir[] = [];
  readonly #heirOf = new Map<Value, Heir>();
  readonly #members = new Map<Plain, Map<string, Value>>();
  #below: Map<Plain, Plain[]> | undefined;

  constructor(private readonly evaluator: Evaluator) {}

  /** Those that are not `inView` only tell what extends what. */
  add(heirs: readonly Heir[], inView: boolean): void {
    for (const heir of heirs) this.#unread.push(heir);
    for (const heir of inView ? heirs : []) this.#inView.push(heir);
  }

  /** The member of a type or class, or of any class that may stand in for it. */
  anyOf(of: Plain, name: string): Value {
    const { evaluator } = this;
    const type = evaluator.exact(of.kind === "function" ? evaluator.instance(of) : of);
    const heirs = this.#heirsOf(type).map((one) =>
      of.kind === "function" && one.kind === "instance" ? one.of : one,
    );
    if (heirs.length === 0) return evaluator.members.get(of, name);
    return remember(
      remember(this.#members, of, () => new Map<string, Value>()),
      name,
      () => evaluator.either([of, ...heirs].map((one) => evaluator.members.get(one, name))),
    );
  }

  instanceOf({ shape }: Heir): Plain {
    const of = this.evaluator.only(shape);
    return of.kind === "function" ? this.evaluator.instance(of) : UNKNOWN;
  }

  #heirsOf(type: Plain): readonly Plain[] {
    // Or whatever one class that implements `Map` gives would be in every map.
    if (type.kind === "contract" && type.isBuiltin) return [];
    if (!this.#below) {
      this.#below = new Map();
      for (const heir of this.#inView) {
        const [own, ...above] = this.#lineageOf(heir);
        for (const one of above) append(this.#below, one, own as Plain);
      }
    }
    return this.#below.get(type) ?? [];
  }

  /** An instance of the class, and then all that it extends or implements, however indirectly. */
  #lineageOf(heir: Heir): Set<Plain> {
    const { evaluator } = this;
    const found = new Set([this.instanceOf(heir)]);
    for (const type of found) {
      for (const next of this.#unread.splice(0))
        this.#heirOf.set(evaluator.value(next.shape), next);
      const above = type.kind === "instance" ? this.#heirOf.get(type.of)?.supertypes : undefined;
      for (const base of type.kind === "contract" ? type.bases : (above ?? []))
        found.add(evaluator.exact(evaluator.only(base)));
    }
    return found;
  }
}
