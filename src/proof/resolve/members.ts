import { append, remember } from "../../source/tree";
import {
  ANY_NAME,
  UNKNOWN,
  type ContractShape,
  type FunctionShape,
  type ObjectShape,
  type Shape,
  type Slot,
  type Write,
  type Writes,
} from "../shapes";
import { peel, type Evaluator } from "./evaluator";
import type { Value } from "./values";

/** The writes to one name: those seen so far, and, for those already followed, by their target. */
interface WritesOfName {
  unread: Write[];
  byTarget: Map<Value, Write[]>;
}

const UNPROVEN: Slot = { value: UNKNOWN };

/** Looks properties up, minding inheritance and every assignment in the files consulted. */
export class MemberLookup {
  readonly #writes = new Map<string, WritesOfName>();
  readonly #namespaces = new Map<FunctionShape, ObjectShape>();
  readonly #searched = new Map<Value, Map<string, unknown>>();

  constructor(private readonly evaluator: Evaluator) {}

  addWrites(writes: Writes): void {
    for (const [name, list] of writes) {
      const entry: WritesOfName = this.#writes.get(name) ?? { unread: [], byTarget: new Map() };
      this.#writes.set(name, entry);
      // `imported[key] = ...` would send us through every import of the file, for little.
      const isLocal = ({ target }: Write): boolean => peel(target).kind !== "member";
      for (const write of name === ANY_NAME ? list.filter(isLocal) : list) entry.unread.push(write);
    }
  }

  merge(fn: FunctionShape, namespace: ObjectShape): void {
    this.#namespaces.set(fn, namespace);
  }

  get(of: Value, name: string): Value {
    const { evaluator } = this;
    if (of.kind === "contract") return this.#fromContract(of, name);
    if (of.kind === "function" && name === "prototype") return evaluator.instance(of);
    if (of.kind !== "object" && of.kind !== "function" && of.kind !== "instance") return UNKNOWN;

    const declared = of.kind === "object" ? this.#inObject(of, name) : this.#inClass(of, name);
    if (!declared && !this.#writes.has(name)) return UNKNOWN;
    const [write, ...more] = this.#writesTo(of, name);
    const only = more.length === 0 && !declared?.value ? write?.defines : undefined;
    return evaluator.first(write ? only : declared?.value, declared?.type);
  }

  #fromContract(contract: ContractShape, name: string): Value {
    const own = contract.members.get(name);
    if (own) return this.evaluator.value(own.type);
    return (
      this.#search(contract, name, () => {
        for (const base of contract.bases) {
          const value = this.evaluator.member(this.evaluator.value(base), name);
          if (value !== UNKNOWN) return value;
        }
        return undefined;
      }) ?? UNKNOWN
    );
  }

  #inObject(object: ObjectShape, name: string): Slot | undefined {
    return this.#search(object, name, () => {
      for (const layer of object.layers.toReversed()) {
        const slot = layer instanceof Map ? layer.get(name) : this.#inSpread(layer, name);
        if (slot) return slot;
      }
      return undefined;
    });
  }

  /** `undefined` only if the spread surely lacks the name. */
  #inSpread(source: Shape, name: string): Slot | undefined {
    const value = this.evaluator.value(source);
    let has: boolean;
    if (value.kind === "object") {
      has = this.#inObject(value, name) !== undefined || this.#writesTo(value, name).length > 0;
    } else if (value.kind === "namespace") {
      const { named, stars, commonjs } = value.module;
      has = named.has(name) || stars.size > 0 || commonjs !== undefined;
    } else {
      return UNPROVEN;
    }
    return has ? { value: { kind: "member", of: source, name } } : undefined;
  }

  #inClass(of: Value & { kind: "function" | "instance" }, name: string): Slot | undefined {
    const isStatic = of.kind === "function";
    const slots = [...this.evaluator.lineage(isStatic ? of : of.of)].flatMap((owner) => {
      const namespace = isStatic ? this.#namespaces.get(owner) : undefined;
      const own = (isStatic ? owner.members : owner.prototype).get(name);
      return own ?? (namespace && this.#inObject(namespace, name)) ?? [];
    });
    const field = isStatic || name.startsWith("#") ? undefined : slots.find((slot) => slot.field);
    return field ?? slots[0];
  }

  /**
   * Searches once, or a diamond would be searched once for each way through it. A type that extends
   * itself, or an object that spreads itself, finds nothing there.
   */
  #search<T>(key: Value, name: string, search: () => T | undefined): T | undefined {
    const results = remember(this.#searched, key, () => new Map<string, unknown>());
    if (!results.has(name)) {
      results.set(name, undefined);
      try {
        results.set(name, search());
      } catch (error) {
        results.delete(name);
        throw error;
      }
    }
    return results.get(name) as T | undefined;
  }

  #writesTo(of: Value & { kind: "object" | "function" | "instance" }, name: string): Write[] {
    const { evaluator } = this;
    const classes =
      of.kind === "object" ? [] : [...evaluator.lineage(of.kind === "instance" ? of.of : of)];
    const targets: Value[] =
      of.kind === "object"
        ? [of]
        : of.kind === "function"
          ? classes
          : classes.map((c) => evaluator.instance(c));
    return [name, ANY_NAME].flatMap((key) => {
      const entry = this.#writes.get(key);
      if (!entry) return [];
      for (let write = entry.unread.pop(); write; write = entry.unread.pop()) {
        append(entry.byTarget, evaluator.exact(evaluator.value(write.target)), write);
      }
      return targets.flatMap((target) => entry.byTarget.get(target) ?? []);
    });
  }
}
