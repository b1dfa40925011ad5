// Looks properties and elements up, minding inheritance and every write that is in view.
import { remember } from "../../project/maps";
import {
  ANY_NAME,
  builtinType,
  CALLED_INDEX,
  ELEMENT,
  INDEX,
  NUMBER,
  UNKNOWN,
  type ContractShape,
  type FunctionShape,
  type ListShape,
  type ObjectShape,
  type Shape,
  type Slot,
  type Write,
  type Writes,
} from "../shapes";
import type { Evaluator } from "./evaluator";
import { backed, either, known, lazy, type Bound, type Plain, type Value } from "./values";
import { WriteIndex } from "./writes";

type Holder = Plain & { kind: "object" | "function" | "instance" };

const UNPROVEN: Slot = { value: UNKNOWN };
const ARRAY = builtinType("Array");

const isPosition = (name: string): boolean => /^\d+$/.test(name);

export class MemberLookup {
  readonly #writes: WriteIndex;
  readonly #namespaces = new Map<FunctionShape, ObjectShape>();
  readonly #searched = new Map<Value, Map<string, unknown>>();

  constructor(private readonly evaluator: Evaluator) {
    this.#writes = new WriteIndex(evaluator);
  }

  addWrites(writes: Writes, inView: boolean): void {
    this.#writes.add(writes, inView);
  }

  merge(fn: FunctionShape, namespace: ObjectShape): void {
    this.#namespaces.set(fn, namespace);
  }

  get(of: Plain, name: string): Value {
    const { evaluator } = this;
    if (of.kind === "contract") return this.#fromContract(of, name);
    if (of.kind === "list") return this.#fromList(of, name);
    if (of.kind === "function" && name === "prototype") return evaluator.instance(of);
    if (of.kind === "object" && (name === INDEX || name === CALLED_INDEX))
      return this.#anyOf(of, name);
    if (of.kind !== "object" && of.kind !== "function" && of.kind !== "instance") return UNKNOWN;

    const declared = of.kind === "object" ? this.#inObject(of, name) : this.#inClass(of, name);
    if (!declared && !this.#writes.has(name)) return UNKNOWN;
    const writes = this.#writesTo(of, name);
    const [write, another] = writes;
    if (!write) return evaluator.first([declared?.value, declared?.type]);
    if (write.defines && !another && !declared?.value)
      return evaluator.first([write.value, declared?.type]);
    const isSet = declared?.value ?? declared?.field ?? writes.some(({ defines }) => defines);
    const values = [
      ...(declared?.value ? [declared.value] : []),
      ...writes.map(({ value }) => value),
    ];
    // It is its type, or else any one of the things that are put there.
    return backed(evaluator.value(declared?.type), () =>
      isSet ? either(values.map((one) => evaluator.value(one))) : UNKNOWN,
    );
  }

  /** What is added to a collection, or put in a ref, after it is made. */
  addedTo(collection: Bound | ListShape): Value[] {
    const writes = [ELEMENT, ANY_NAME, "current"].flatMap((name) =>
      this.#writes.to([collection], name),
    );
    return writes.map(({ value }) => this.evaluator.value(value));
  }

  #fromList(list: ListShape, name: string): Value {
    const { evaluator } = this;
    if (isPosition(name) && Number(name) < list.known && this.addedTo(list).length === 0) {
      return evaluator.value(list.items[Number(name)]);
    }
    const array = this.#search(list, "", (): Value => {
      const { of, bindings } = evaluator.value(ARRAY) as Bound;
      const element = lazy(() =>
        either([...list.items.map((item) => evaluator.value(item)), ...this.addedTo(list)]),
      );
      return {
        kind: "bound",
        of,
        bindings: new Map([...bindings.keys()].map((key) => [key, element])),
      };
    });
    return evaluator.member(array ?? UNKNOWN, name);
  }

  /** Any property of an object. A function with no other name is found only by calling it there and then. */
  #anyOf(object: ObjectShape, key: string): Value {
    const names = this.#search(object, key, () =>
      object.layers.flatMap((layer): [string, Slot][] =>
        layer instanceof Map ? [...layer] : [["", UNPROVEN]],
      ),
    );
    if (!names || (key === INDEX && names.some(([, slot]) => slot.inline))) return UNKNOWN;
    const others = this.#writes
      .to([object], ANY_NAME)
      .map(({ value }) => this.evaluator.value(value));
    return either([
      ...names.map(([name, slot]) => (slot === UNPROVEN ? UNKNOWN : this.get(object, name))),
      ...others,
    ]);
  }

  #fromContract(contract: ContractShape, name: string): Value {
    const { evaluator } = this;
    const own = contract.members.get(name);
    if (own) return evaluator.value(own.type);
    const search = (): Value | undefined => {
      for (const base of contract.bases) {
        const value = evaluator.member(evaluator.value(base), name);
        if (value !== UNKNOWN && value.kind !== "opaque") return value;
      }
      const isKey = !(name in Object.prototype) && !name.startsWith("[");
      const byPosition = isPosition(name) ? contract.members.get(NUMBER) : undefined;
      return known(
        evaluator.value((byPosition ?? (isKey ? contract.members.get(INDEX) : undefined))?.type),
      );
    };
    return this.#search(contract, name, search) ?? UNKNOWN;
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
    const value = this.evaluator.only(source);
    let has: boolean;
    if (value.kind === "object") {
      has = this.#inObject(value, name) !== undefined || this.#writesTo(value, name).length > 0;
    } else if (value.kind === "namespace") {
      const { named, stars, commonjs } = value.module;
      has = named.has(name) || stars.size > 0 || commonjs !== undefined;
    } else if (value.kind === "nothing") {
      has = false;
    } else {
      // What a type declares is there, and what it does not declare may be there too.
      return value.kind === "contract" ? { value: { kind: "member", of: source, name } } : UNPROVEN;
    }
    return has ? { value: { kind: "member", of: source, name } } : undefined;
  }

  #inClass(of: Plain & { kind: "function" | "instance" }, name: string): Slot | undefined {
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

  #writesTo(of: Holder, name: string): Write[] {
    const { evaluator } = this;
    const classes =
      of.kind === "object" ? [] : [...evaluator.lineage(of.kind === "instance" ? of.of : of)];
    const targets: Value[] =
      of.kind === "object"
        ? [of]
        : of.kind === "function"
          ? classes
          : classes.map((c) => evaluator.instance(c));
    // `point[axis] = ...` is how data is put in an instance, unless it is seen to be a function.
    const mayReplace = ({ value }: Write): boolean =>
      of.kind !== "instance" || evaluator.only(value).kind === "function";
    const unnamed = this.#writes.to(targets, ANY_NAME).filter(mayReplace);
    return [
      ...this.#writes.to(targets, name),
      ...unnamed.map((write) => ({ ...write, value: UNKNOWN })),
    ];
  }
}
