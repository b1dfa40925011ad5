// Looks properties and elements up, minding inheritance and every write that is in view.
import { remember } from "../../project/maps";
import type { Summary } from "../describe/summarize";
import {
  ANY_NAME,
  builtinType,
  eitherOf,
  ELEMENT,
  INDEX,
  isConsole,
  joined,
  memberOf,
  NUMBER,
  peel,
  UNKNOWN,
  type CallShape,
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
import { known, lazy, type Bound, type Plain, type Value } from "./values";
import { WriteIndex, type Target } from "./writes";

const ARRAY = builtinType("Array");

const isPosition = (name: string): boolean => /^\d+$/.test(name);

export class MemberLookup {
  /** Each thing for which a write or a subclass would have counted, and the members found in it. */
  readonly read = new Map<Target, Set<Value>>();

  readonly #writes: WriteIndex;
  readonly #namespaces = new Map<FunctionShape, ObjectShape>();
  readonly #spreadMembers = new Map<Write, Map<string, Shape>>();
  readonly #searched = new Map<Value, Map<string, unknown>>();

  constructor(private readonly evaluator: Evaluator) {
    this.#writes = new WriteIndex(evaluator);
  }

  /** `module` is unset for the calling file's. */
  addWrites(writes: Writes, inView: boolean, module?: Summary): void {
    this.#writes.add(writes, inView, module);
  }

  /** The things that a write to `target` may change. */
  changedBy(target: Shape): Target[] {
    return this.#writes.identities(this.evaluator.value(target));
  }

  merge(fn: FunctionShape, namespace: ObjectShape): void {
    this.#namespaces.set(fn, namespace);
  }

  get(of: Plain, name: string): Value {
    const found = this.#find(of, name);
    const thing = this.evaluator.exact(of);
    if (/^(?:object|list|contract|function|instance)$/.test(of.kind))
      remember(this.read, thing, () => new Set<Value>()).add(found);
    return found;
  }

  #find(of: Plain, name: string): Value {
    const { evaluator } = this;
    if (of.kind === "list") return this.#fromList(of, name);
    if (of.kind === "function" && name === "prototype") return evaluator.instance(of);
    if (of.kind === "object" && name === INDEX) return this.#anyOf(of);
    if (of.kind === "contract") {
      const written = evaluator.mode.seesReplacements ? this.#writesTo(of, name) : [];
      return evaluator.either([
        this.#fromContract(of, name),
        ...written.map(({ value }) => evaluator.value(value)),
      ]);
    }
    if (of.kind !== "object" && of.kind !== "function" && of.kind !== "instance") return UNKNOWN;

    const declared = of.kind === "object" ? this.#inObject(of, name) : this.#inClass(of, name);
    const { value, type = UNKNOWN, field } = declared ?? {};
    const writes = this.#writesTo(of, name);
    const [write, another] = writes;
    if (!write || (write.defines && !another && !value))
      return evaluator.first([value ?? write?.value, type]);
    const isSet = value ?? field ?? writes.some(({ defines }) => defines);
    const first = value ?? (isSet ? [] : UNKNOWN);
    return evaluator.value(joined(type, ...[first, writes.map((one) => one.value)].flat()));
  }

  /** A member as its type declares it, without what is written to values of that type. */
  declared(type: Value, name: string): Value {
    return this.evaluator.each(type, (of, close) =>
      close(of.kind === "contract" ? this.#fromContract(of, name) : this.get(of, name)),
    );
  }

  /** What is added to a collection, or put in a ref or a state, after it is made. */
  addedTo(collection: CallShape | ListShape): Value[] {
    const { evaluator } = this;
    remember(this.read, collection, () => new Set<Value>());
    const writes = [ELEMENT, ANY_NAME, "current"].flatMap((name) =>
      this.#writes.to([collection], name),
    );
    const set = collection.kind === "result" ? [...evaluator.mode.passed(collection)] : [];
    return [...writes.map(({ value }) => value), ...set].map((shape) => evaluator.value(shape));
  }

  #fromList(list: ListShape, name: string): Value {
    const { evaluator } = this;
    if (isPosition(name) && Number(name) < list.known && this.addedTo(list).length === 0) {
      return evaluator.value(list.items[Number(name)]);
    }
    const array = this.#search(list, "", (): Value => {
      const { of, bindings } = evaluator.value(ARRAY) as Bound;
      const element = lazy(() =>
        evaluator.either([
          ...list.items.map((item) => evaluator.value(item)),
          ...this.addedTo(list),
        ]),
      );
      return {
        kind: "bound",
        of,
        bindings: new Map([...bindings.keys()].map((key) => [key, element])),
      };
    });
    return evaluator.member(array ?? UNKNOWN, name);
  }

  /** Any property that an object has, or is given. */
  #anyOf(object: ObjectShape): Value {
    const { evaluator } = this;
    const search = (): Value => {
      const added = this.#writes.names.filter((name) => this.#writes.to([object], name).length > 0);
      const names = object.layers.flatMap((layer) =>
        layer instanceof Map ? [...layer.keys()] : [],
      );
      const spreads = object.layers.flatMap((layer) =>
        layer instanceof Map ? [] : [UNKNOWN, memberOf(layer, INDEX)],
      );
      const unnamed = this.#writes
        .to([object], ANY_NAME)
        .map(({ value, spreads }) => (spreads ? memberOf(value, INDEX) : value));
      const own = names.map((name) => memberOf(object, name));
      const others = added.flatMap((name) =>
        name === ANY_NAME ? [] : this.#writes.to([object], name).map(({ value }) => value),
      );
      return evaluator.value(eitherOf([...spreads, ...own, ...others, ...unnamed]));
    };
    return this.#search(object, INDEX, search) ?? UNKNOWN;
  }

  #fromContract(contract: ContractShape, name: string): Value {
    const { evaluator } = this;
    const own = contract.members.get(name);
    if (own) return evaluator.value(own.type);
    const search = (): Value | undefined => {
      const found: Value[] = [];
      for (const base of contract.bases) {
        const value = evaluator.member(evaluator.value(base), name);
        if (value !== UNKNOWN && value.kind !== "opaque") found.push(value);
        if (found.length > 0 && !evaluator.mode.keepsEveryOption) break;
      }
      if (found.length > 0) return evaluator.either(found);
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
      for (const [i, layer] of [...object.layers.entries()].reverse()) {
        if (layer instanceof Map) {
          if (layer.has(name)) return layer.get(name);
          continue;
        }
        const has = this.#has(layer, name);
        const value = memberOf(layer, name);
        // What a type declares is there, and what it does not declare may be there too.
        const declared = this.evaluator.only(layer).kind === "contract" ? value : UNKNOWN;
        const earlier = memberOf({ kind: "object", layers: object.layers.slice(0, i) }, name);
        if (has !== false)
          return { value: has ? value : joined(declared, UNKNOWN, value, earlier) };
      }
      return undefined;
    });
  }

  /** Whether what is spread has the name, if that is sure. */
  #has(source: Shape, name: string): boolean | undefined {
    const value = this.evaluator.only(source);
    if (value.kind === "object")
      return this.#inObject(value, name) !== undefined || this.#writesTo(value, name).length > 0;
    if (value.kind !== "namespace") return value.kind === "nothing" ? false : undefined;
    const { named, stars, commonjs } = value.module;
    return named.has(name) || stars.size > 0 || commonjs !== undefined;
  }

  #inClass(of: Plain & { kind: "function" | "instance" }, name: string): Slot | undefined {
    const isStatic = of.kind === "function";
    const find = (): Slot | undefined => {
      let nearest: Slot | undefined;
      for (const owner of this.evaluator.lineage(isStatic ? of : of.of)) {
        const namespace = isStatic ? this.#namespaces.get(owner) : undefined;
        const own = (isStatic ? owner.members : owner.prototype).get(name);
        const slot = own ?? (namespace && this.#inObject(namespace, name));
        if (slot && (slot.field || isStatic || name.startsWith("#"))) return slot;
        nearest ??= slot;
      }
      return nearest;
    };
    // A namespace may yet be merged with a class.
    return isStatic ? find() : this.#search(of, name, find);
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

  /** One shape for each, so that the evaluator notices a cycle, as in `Object.assign(a, a)`. */
  #spreadMember(write: Write, name: string): Shape {
    const byName = remember(this.#spreadMembers, write, () => new Map<string, Shape>());
    return remember(byName, name, () => memberOf(write.value, name));
  }

  #writesTo(of: Plain, name: string): Write[] {
    const { evaluator } = this;
    if (!this.#writes.has(name) && !this.#writes.has(ANY_NAME)) return [];
    const owner = of.kind === "instance" ? of.of : of;
    const classes = owner.kind === "function" ? [...evaluator.lineage(owner)] : undefined;
    const targets = classes?.map((one) => (of === owner ? one : evaluator.instance(one))) ?? [of];
    // `point[axis] = ...` and `Object.assign(this, options)` are how data is put in, not methods. So a
    // proof is spared following all such writes, just to find that one of them is to an instance.
    const isData = !evaluator.mode.followsUnnamedWrites && of.kind === "instance";
    const unnamed = (isData ? [] : this.#writes.to(targets, ANY_NAME)).flatMap((write): Write[] => {
      const { target, value, spreads } = write;
      // Of all the values of a type, which one is written to under which name is too little to go by.
      if (of.kind === "contract" && !isConsole(peel(value))) return [];
      if (spreads && this.#has(value, name) === false) return [];
      if (evaluator.mode.followsUnnamedWrites)
        return [{ ...write, value: spreads ? this.#spreadMember(write, name) : value }];
      return peel(target).kind === "self" ? [] : [{ ...write, value: UNKNOWN }];
    });
    return [...this.#writes.to(targets, name), ...unnamed];
  }
}
