// A call through `this` or an annotation may reach an override. If that has a parameter of its own
// where the site goes, it would take the site for data:
//
//   class Store { save(key, site = caller()) {} }
//   class Disk extends Store { save(key, overwrite = false) {} }
import { append, remember } from "../../source/tree";
import { UNKNOWN, type FunctionShape, type Heir, type Parameter, type Signature } from "../shapes";
import type { Evaluator } from "./evaluator";
import { conventionOf, sameConvention, signaturesOf } from "./signatures";
import type { Value } from "./values";

export interface Misreading {
  /** The override's parameter, and the name of the one that it stands in for. */
  parameter: Parameter;
  site: string;
  origin: Signature["origin"];
}

/** The overrides that are in view: in the file being compiled, and in the files consulted. */
export class Overrides {
  /** The classes of the file being compiled. */
  local: readonly Heir[] = [];

  readonly #byMethod = new Map<string, Heir[]>();
  readonly #supertypes = new Map<Heir, Set<Value>>();
  readonly #heirOf = new Map<Value, Heir>();
  readonly #members = new Map<Value, Map<string, Value>>();
  #unread: Heir[] = [];
  #descendants: Map<FunctionShape, FunctionShape[]> | undefined;

  constructor(private readonly evaluator: Evaluator) {}

  add(heirs: readonly Heir[]): void {
    this.#unread = this.#unread.concat(heirs);
    for (const heir of heirs)
      for (const name of heir.methods.keys()) append(this.#byMethod, name, heir);
  }

  /** `value` is `this[name]`, unless a subclass in this file puts something unlike it there. */
  onThis(of: Value, name: string, value: Value): Value {
    const { evaluator } = this;
    const base = of.kind === "instance" ? of.of : of;
    if (base.kind !== "function" || value === UNKNOWN || value.kind === "contract") return value;
    // A declaration without a body binds every override.
    if (value.kind === "function" && value.signatures.every(({ marks }) => marks)) return value;

    const overrides = (this.#descendantsOf(base) ?? [])
      .map((sub) => this.#member(of.kind === "instance" ? evaluator.instance(sub) : sub, name))
      .filter((other) => other !== value);
    if (overrides.length === 0) return value;
    const convention = conventionOf(evaluator, value, false);
    const agrees = (other: Value): boolean =>
      sameConvention(convention, conventionOf(evaluator, other, false));
    if (value.kind !== "function" || !overrides.every(agrees)) return UNKNOWN;
    return { ...value, signatures: value.signatures.map((s) => ({ ...s, returns: UNKNOWN })) };
  }

  /** Whether a class that may stand in for `of` would misread the site that `method` takes. */
  misreads(of: Value, name: string, method: Value): boolean {
    const heirs = this.#byMethod.get(name);
    if (!heirs || !conventionOf(this.evaluator, method, false)) return false;
    const type = this.evaluator.exact(of);
    return heirs.some(
      (heir) => this.misreading(heir, name, method) && this.#supertypesOf(heir).has(type),
    );
  }

  /** How `heir`'s method `name` would misread a site that is meant for `inherited`, if it would. */
  misreading(heir: Heir, name: string, inherited: Value): Misreading | undefined {
    const { evaluator } = this;
    const convention = conventionOf(evaluator, inherited, false);
    if (!convention) return undefined;
    const own = this.#member(evaluator.value({ kind: "instance", of: heir.shape }), name);
    const ownConvention = conventionOf(evaluator, own, false);
    const { origin } = signaturesOf(evaluator, inherited, false, undefined)[0] ?? {};
    const parameters = heir.methods.get(name) ?? [];
    const at = (index: number): Parameter | undefined =>
      parameters[index] ?? parameters.find(({ rest }) => rest);

    for (const { index } of convention.slots) {
      const [parameter, site = ""] = [at(index), origin?.names[index]];
      if (!parameter || ownConvention?.slots.some((slot) => slot.index === index)) continue;
      const isSite = /^(?:mark|site)$/.test(evaluator.value(parameter.type).kind);
      if (!isSite && parameter.name.replace(/^_/, "") !== site) return { parameter, site, origin };
    }
    const { declared } = convention.extra ?? {};
    if (declared === undefined || (ownConvention?.extra?.declared ?? Infinity) <= declared)
      return undefined;
    const parameter = at(declared);
    return (
      parameter && { parameter, site: origin?.names[declared] ?? "its extra argument", origin }
    );
  }

  #member(of: Value, name: string): Value {
    const members = remember(this.#members, of, () => new Map<string, Value>());
    return remember(members, name, () => this.evaluator.member(of, name));
  }

  /** Everything that the class extends or implements, however indirectly. */
  #supertypesOf(heir: Heir): Set<Value> {
    const { evaluator } = this;
    return remember(this.#supertypes, heir, () => {
      const found = new Set([evaluator.value({ kind: "instance", of: heir.shape })]);
      for (const type of found) {
        for (const next of this.#unread.splice(0))
          this.#heirOf.set(evaluator.value(next.shape), next);
        const above = type.kind === "instance" ? this.#heirOf.get(type.of)?.supertypes : undefined;
        for (const base of type.kind === "contract" ? type.bases : (above ?? [])) {
          found.add(evaluator.exact(evaluator.value(base)));
        }
      }
      return found;
    });
  }

  #descendantsOf(base: FunctionShape): FunctionShape[] | undefined {
    if (!this.#descendants) {
      this.#descendants = new Map();
      for (const sub of this.local.map(({ shape }) => this.evaluator.value(shape))) {
        if (sub.kind !== "function") continue;
        for (const above of this.evaluator.lineage(sub)) {
          if (above !== sub) append(this.#descendants, above, sub);
        }
      }
    }
    return this.#descendants.get(base);
  }
}
