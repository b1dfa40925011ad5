// Looking into a value while disturbing it no more than `console.log` does. That calls no getter, and no
// trap of a Proxy. Only the reactive values of Vue and Svelte are read as the program reads them.
export type Fields = Record<PropertyKey, unknown>;

declare const unproxied: typeof import("./hidden").unproxied;

export function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null;
}

export function ownValue(holder: unknown, key: PropertyKey): unknown {
  // A getter counts as no value.
  return Object(holder) === holder
    ? Object.getOwnPropertyDescriptor(holder, key)?.value
    : undefined;
}

export function propertyOf(holder: object, key: PropertyKey): unknown {
  // `Reflect` stands for what a getter would give.
  const found = Object.getOwnPropertyDescriptor(holder, key);
  return found && ("value" in found ? (holder as Fields)[key] : Reflect);
}

export function prototypesOf(value: object): object[] {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype ? [prototype].concat(prototypesOf(prototype)) : [];
}

export function classNamesOf(value: object): string[] {
  // From its own class up. Names also serve for a value from another realm, as under Jest.
  return prototypesOf(value)
    .map((prototype) => ownValue(ownValue(prototype, "constructor"), "name"))
    .filter((name): name is string => typeof name === "string");
}

export function classNameOf(value: object): string {
  return classNamesOf(value).find(Boolean) ?? "Object";
}

export function hasTag(value: object, tag: string): boolean {
  // A built-in class has a tag, which tells it from a class of the user's with the same name.
  return prototypesOf(value).some((prototype) => ownValue(prototype, Symbol.toStringTag) === tag);
}

export function builtIn(value: object, key: string): unknown {
  // A member as the base class defines it. A subclass's getter may be the user's, and is not called.
  const base = prototypesOf(value)
    .filter((prototype) => Object.getOwnPropertyDescriptor(prototype, key))
    .pop();
  return ownValue(value, key) ?? (base && Reflect.get(base, key, value));
}

export function isRef(value: unknown): value is Fields {
  // Vue marks each of its refs with a property of its own.
  return isObject(value) && unproxied(value) === value && ownValue(value, "__v_isRef") === true;
}

export function unref(value: unknown): unknown {
  return isRef(value) ? value.value : value;
}

export function itemsOf(value: object, most: number): unknown[] | undefined {
  // The first items of an array, a set or a map. Anything else has none.
  const items: unknown[] = [];
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const count = Math.min(most, (value as unknown[]).length);
    while (items.length < count) items.push(propertyOf(value, items.length));
    return items;
  }
  if (!hasTag(value, "Map") && !hasTag(value, "Set")) return undefined;
  const iterator = (value as Set<unknown>)[Symbol.iterator]();
  for (let next = iterator.next(); !next.done && items.length < most; next = iterator.next())
    items.push(next.value);
  return items;
}

export function shownKeysOf(value: object): (string | symbol)[] {
  // The keys that the console lists.
  const isListed = (key: symbol): boolean => ({}).propertyIsEnumerable.call(value, key);
  const keys: (string | symbol)[] = Object.keys(value);
  return keys.concat(Object.getOwnPropertySymbols(value).filter(isListed));
}
