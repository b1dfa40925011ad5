// Looking into a value while disturbing it no more than `console.log` does. That calls no getter, and no
// trap of a Proxy. Only the reactive values of Vue and Svelte are read as the program reads them.
import type { InspectOptions } from "../project/options";

export type Fields = Record<PropertyKey, unknown>;

declare const nodeUtil: typeof import("./node").nodeUtil;
declare const LIMITS: InspectOptions;

export function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null;
}

export function proxyKind(value: unknown): "reactive" | "other" | undefined {
  // Only Node can tell a Proxy. Vue's and Svelte's are known by their handlers, which it can list untouched.
  const util = nodeUtil();
  if (!util?.types.isProxy(value)) return undefined;
  const options = { showProxy: true, customInspect: false, depth: 1, breakLength: Infinity };
  const text = util.inspect(value, options).replace(/\[Function[^\]]*\]|\s/g, "");
  const vue = /Handler\{_isReadonly:\w+,_isShallow:\w+\}\]$/;
  const svelte =
    "{defineProperty:,deleteProperty:,get:,getOwnPropertyDescriptor:,has:,set:,ownKeys:,setPrototypeOf:}]";
  return vue.test(text) || text.endsWith(svelte) ? "reactive" : "other";
}

export function propertyOf(holder: object, key: PropertyKey): unknown {
  // `Reflect` stands for what a getter would give.
  const found = Object.getOwnPropertyDescriptor(holder, key);
  return found && ("value" in found ? (holder as Fields)[key] : Reflect);
}

export function isRef(value: unknown): value is Fields {
  // Vue marks each of its refs with a property of its own.
  if (!isObject(value) || proxyKind(value) === "other") return false;
  return Object.getOwnPropertyDescriptor(value, "__v_isRef")?.value === true;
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
  if (!/ (Map|Set)]/.test({}.toString.call(value))) return undefined;
  const iterator = (value as Set<unknown>)[Symbol.iterator]();
  for (let next = iterator.next(); !next.done && items.length < most; next = iterator.next())
    items.push(next.value);
  return items;
}

export function hiddenValuesIn(value: object, depth: number): string[] {
  // Only Node sees into a promise or past a Proxy. It gives each word that it would print to `stylize`.
  const words: string[] = [];
  const stylize = (word: string, style: string): string => {
    if (words.length > 10_000) throw new RangeError("too much to show");
    words.push(style === "string" ? word.slice(1, -1) : word);
    return word;
  };
  try {
    nodeUtil()?.inspect(value, { depth, customInspect: false, stylize } as object);
  } catch {
    // The words so far are already more than can be shown.
  }
  return words;
}

export function valuesIn(value: object, depth: number): unknown[] {
  // The values that showing an object would show. `depth` is how far below it that goes.
  try {
    if (proxyKind(value) === "other" || nodeUtil()?.types.isPromise(value))
      return hiddenValuesIn(value, depth);
    if (ArrayBuffer.isView(value)) return [];
    const { maxArrayLength = 100 } = LIMITS;
    const items = itemsOf(value, Math.max(100, maxArrayLength ?? Infinity));
    if (items) return {}.toString.call(value) === "[object Map]" ? items.flat() : items;
    const isShown = (key: string | symbol): boolean =>
      key === "cause" || key === "errors" || {}.propertyIsEnumerable.call(value, key);
    const keys = Reflect.ownKeys(value).filter(isShown);
    return keys.map((key) => propertyOf(value, key));
  } catch {
    return [];
  }
}
