// A call through `this` or an annotation may reach an override. An heir is a class that extends or
// implements a type, and so may stand in for it:
//
//   class Store { save(key, site = caller()) {} }
//   class Disk extends Store { save(key, overwrite = false) {} }
//
// An heir of a generic type stands in with that type's arguments. Whatever `Shelf` returns from `get`,
// where it serves as a `Map<string, Cell>` it gives a `Cell`.
import { append, remember } from "../../project/maps";
import { NOTHING, UNKNOWN, type Heir, type VariableShape } from "../shapes";
import type { Close, Evaluator } from "./evaluator";
import { map, type Plain, type Value } from "./values";

/** The overrides that are in view: in the file being compiled, and in its view. */
export class Overrides {
  readonly #inView: Heir[] = [];
  readonly #unread: Heir[] = [];
  readonly #heirOf = new Map<Value, Heir>();
  readonly #members = new Map<Plain, Map<string, Value>>();
  /** For each type, the instances of the heirs in view. */
  #below: Map<Plain, Plain[]> | undefined;
  readonly #supertypes = new Map<Plain, Plain[]>();

  constructor(private readonly evaluator: Evaluator) {}

  /** Those that are not `inView` only tell what extends what. */
  add(heirs: readonly Heir[], inView: boolean): void {
    for (const heir of heirs) this.#unread.push(heir);
    for (const heir of inView ? heirs : []) this.#inView.push(heir);
  }

  /** The member of a type or class, or of any class that may stand in for it. `close` puts in its type arguments. */
  anyOf(of: Plain, name: string, close: Close): Value {
    const { evaluator } = this;
    const type = evaluator.exact(of.kind === "function" ? evaluator.instance(of) : of);
    const heirs = this.#heirsOf(type);
    const declared = evaluator.members.get(of, name);
    if (heirs.length === 0) return declared;

    const memberOf = (heir: Plain): Value =>
      evaluator.members.get(
        of.kind === "function" && heir.kind === "instance" ? heir.of : heir,
        name,
      );
    const variables = this.#variablesGivenBy(declared);
    if (variables.length === 0) {
      const known = remember(this.#members, of, () => new Map<string, Value>());
      return remember(known, name, () => evaluator.either([declared, ...heirs.map(memberOf)]));
    }
    const overrides = heirs.map((heir) => {
      const agrees = (variable: VariableShape): boolean =>
        this.#isRelated(this.#argumentOf(heir, type, variable), close(variable));
      return variables.every(agrees) ? memberOf(heir) : withoutResult(memberOf(heir));
    });
    return evaluator.either([declared, ...overrides]);
  }

  instanceOf({ shape }: Heir): Plain {
    const of = this.evaluator.only(shape);
    return of.kind === "function" ? this.evaluator.instance(of) : UNKNOWN;
  }

  /** The type parameters that a member holds or returns, as `V` in `get(): V` and in `values(): Iterable<V>`. */
  #variablesGivenBy(member: Value): VariableShape[] {
    const found: VariableShape[] = [];
    const search = (value: Value, depth: number): Value =>
      map(value, (one) => {
        if (one.kind === "variable") found.push(one);
        for (const read of one.kind === "bound" && depth < 2 ? one.bindings.values() : [])
          search(read(), depth + 1);
        return NOTHING;
      });
    search(member, 0);
    search(this.evaluator.calls.returned(member), 0);
    return found;
  }

  /** What `heir` has written for a type parameter of `type`, which it extends or implements. */
  #argumentOf(heir: Plain, type: Plain, variable: VariableShape): Value {
    const { evaluator } = this;
    if (heir.kind !== "instance") return UNKNOWN;
    if (type.kind === "instance") return evaluator.inherited(heir.of, variable);
    const supertypes = this.#heirOf.get(heir.of)?.supertypes ?? [];
    const written = supertypes.map((shape) =>
      evaluator.each(evaluator.value(shape), (plain, close) =>
        plain === type ? close(variable) : NOTHING,
      ),
    );
    return evaluator.either(written);
  }

  /** Whether a value of the heir's type argument can be one of the type's. */
  #isRelated(own: Value, wanted: Value): boolean {
    const { evaluator } = this;
    const isOpen = (value: Value): boolean => value.kind === "variable" || value === UNKNOWN;
    if (isOpen(wanted)) return true;
    const types = evaluator.plain(wanted).map((one) => evaluator.exact(one));
    // A type that is declared apart may still have the same members, as the console has a logger's.
    const mayBe = (one: Plain): boolean =>
      one.kind !== "instance" ||
      types.some(
        (type) => type.kind !== "instance" || this.#lineageOf(evaluator.exact(one)).has(type),
      );
    return !isOpen(own) && own !== NOTHING && evaluator.plain(own).some(mayBe);
  }

  #heirsOf(type: Plain): readonly Plain[] {
    if (!this.#below) {
      this.#below = new Map();
      for (const heir of this.#inView) {
        const [own, ...above] = this.#lineageOf(this.instanceOf(heir));
        for (const one of above) append(this.#below, one, own as Plain);
      }
    }
    return this.#below.get(type) ?? [];
  }

  /** The type, and then all that it extends or implements, however indirectly. */
  #lineageOf(start: Plain): Set<Plain> {
    const found = new Set([start]);
    for (const type of found) for (const base of this.#supertypesOf(type)) found.add(base);
    return found;
  }

  #supertypesOf(type: Plain): Plain[] {
    const { evaluator } = this;
    return remember(this.#supertypes, type, () => {
      for (const next of this.#unread.splice(0))
        this.#heirOf.set(evaluator.value(next.shape), next);
      const above = type.kind === "instance" ? this.#heirOf.get(type.of)?.supertypes : undefined;
      const bases = type.kind === "contract" ? type.bases : (above ?? []);
      return bases.map((base) => evaluator.exact(evaluator.only(base)));
    });
  }
}

/** A method still has its own parameters, whatever it gives. */
const withoutResult = (member: Value): Value =>
  map(member, (one) =>
    one.kind === "function"
      ? {
          ...one,
          signatures: one.signatures.map((signature) => ({ ...signature, returns: NOTHING })),
        }
      : NOTHING,
  );
