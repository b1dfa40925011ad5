// A call through `this` or an annotation may reach an override. If that has a parameter of its own
// where the site goes, it would take the site for data:
//
//   class Store { save(key, site = caller()) {} }
//   class Disk extends Store { save(key, overwrite = false) {} }
import { append, remember } from "../../project/maps";
import { UNKNOWN, type FunctionShape, type Heir, type Parameter } from "../shapes";
import type { Evaluator } from "./evaluator";
import { conventionOf, signaturesOf } from "./signatures";
import { either, type Plain, type Value } from "./values";

export interface Misreading {
  /** The override's parameter, and the name of the one that it stands in for. */
  parameter: Parameter;
  site: string;
  /** The file of the method that is overridden. */
  path: string | undefined;
}

/** The overrides that are in view: in the file being compiled, and in its view. */
export class Overrides {
  /** The classes of the file being compiled. */
  local: readonly Heir[] = [];

  readonly #byMethod = new Map<string, Heir[]>();
  readonly #supertypes = new Map<Heir, Set<Plain>>();
  readonly #heirOf = new Map<Value, Heir>();
  readonly #members = new Map<Value, Map<string, Value>>();
  readonly #unread: Heir[] = [];
  #descendants: Map<FunctionShape, FunctionShape[]> | undefined;

  constructor(private readonly evaluator: Evaluator) {}

  /** Those that are not `inView` only tell what extends what. */
  add(heirs: readonly Heir[], inView: boolean): void {
    for (const heir of heirs) {
      this.#unread.push(heir);
      for (const name of inView ? heir.methods.keys() : []) append(this.#byMethod, name, heir);
    }
  }

  /** `value` is `this[name]`, unless a subclass in this file puts something unlike it there. */
  onThis(of: Plain, name: string, value: Value): Value {
    const { evaluator } = this;
    const base = of.kind === "instance" ? of.of : of;
    const descendants = base.kind === "function" ? this.#descendantsOf(base) : undefined;
    const [plain, another] = descendants ? evaluator.plain(value) : [];
    if (!descendants || value === UNKNOWN || plain?.kind === "contract") return value;
    // A declaration without a body binds every override.
    if (plain?.kind === "function" && plain.signatures.every(({ marks }) => marks)) return value;

    const overrides = descendants
      .map((sub) => this.#member(of.kind === "instance" ? evaluator.instance(sub) : sub, name))
      .filter((other) => evaluator.plain(other)[0] !== plain);
    if (overrides.length === 0) return value;
    return plain?.kind === "function" && !another ? either([value, ...overrides]) : UNKNOWN;
  }

  /** Whether a class that may stand in for `of` would misread the site that `method` takes. */
  misreads(of: Plain, name: string, method: Value): boolean {
    const heirs = this.#byMethod.get(name);
    if (!heirs || !conventionOf(this.evaluator, method)) return false;
    const type = this.evaluator.exact(of);
    return heirs.some(
      (heir) => this.misreading(heir, name, method) && this.#supertypesOf(heir).has(type),
    );
  }

  /** How `heir`'s method `name` would misread a site that is meant for `inherited`, if it would. */
  misreading(heir: Heir, name: string, inherited: Value): Misreading | undefined {
    const { evaluator } = this;
    const convention = conventionOf(evaluator, inherited);
    if (!convention) return undefined;
    const own = this.#member(this.#instanceOf(heir), name);
    const ownConvention = conventionOf(evaluator, own);
    const { path, names } =
      signaturesOf(evaluator, evaluator.plain(inherited)[0] ?? UNKNOWN, false)[0]?.signature ?? {};
    const parameters = heir.methods.get(name) ?? [];
    const at = (index: number): Parameter | undefined =>
      parameters[index] ?? parameters.find(({ rest }) => rest);

    for (const { index } of convention.slots) {
      const [parameter, site = ""] = [at(index), names?.[index]];
      if (!parameter || ownConvention?.slots.some((slot) => slot.index === index)) continue;
      const isSite = /^(?:mark|site)$/.test(evaluator.only(parameter.type).kind);
      if (!isSite && parameter.name.replace(/^_/, "") !== site) return { parameter, site, path };
    }
    const { declared } = convention.extra ?? {};
    if (declared === undefined || (ownConvention?.extra?.declared ?? Infinity) <= declared)
      return undefined;
    const parameter = at(declared);
    return parameter && { parameter, site: names?.[declared] ?? "its extra argument", path };
  }

  #instanceOf({ shape }: Heir): Plain {
    const of = this.evaluator.only(shape);
    return of.kind === "function" ? this.evaluator.instance(of) : UNKNOWN;
  }

  #member(of: Plain, name: string): Value {
    const members = remember(this.#members, of, () => new Map<string, Value>());
    return remember(members, name, () => this.evaluator.members.get(of, name));
  }

  /** Everything that the class extends or implements, however indirectly. */
  #supertypesOf(heir: Heir): Set<Plain> {
    const { evaluator } = this;
    return remember(this.#supertypes, heir, () => {
      const found = new Set([this.#instanceOf(heir)]);
      for (const type of found) {
        for (const next of this.#unread.splice(0))
          this.#heirOf.set(evaluator.value(next.shape), next);
        const above = type.kind === "instance" ? this.#heirOf.get(type.of)?.supertypes : undefined;
        for (const base of type.kind === "contract" ? type.bases : (above ?? [])) {
          found.add(evaluator.exact(evaluator.only(base)));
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
