// Showing a value where there is no inspector.
import type { InspectOptions } from "../project/options";
import type { Fields } from "./inspect";

declare const nodeProcess: typeof import("./inspect").nodeProcess;
declare const LIMITS: InspectOptions;
declare const WEIGHT: number;

/** A property as the program sees it, but with no getter called: `Reflect` stands for one. */
export function propertyOf(holder: object, key: PropertyKey): unknown {
  const found = Object.getOwnPropertyDescriptor(holder, key);
  return found && ("value" in found ? (holder as Fields)[key] : Reflect);
}

/** The value of a ref of Vue's, or else `value` itself. */
export function unref(value: unknown): unknown {
  return (value as Fields)?.__v_isRef === true ? (value as Fields).value : value;
}

/** The first `most` items of an array, a set or a map. Anything else has none. */
export function itemsOf(value: object, most: number): unknown[] | undefined {
  const items: unknown[] = [];
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const count = Math.min(most, (value as unknown[]).length);
    while (items.length < count) items.push(propertyOf(value, items.length));
    return items;
  }
  if (!/t (Map|Set)]/.test({}.toString.call(value))) return undefined;
  const iterator = (value as Set<unknown>)[Symbol.iterator]();
  for (let next; items.length < most && !(next = iterator.next()).done;) items.push(next.value);
  return items;
}

/** A value as text, as deep as fits in the budget. It calls no getter and never throws. */
export function sketchValue(value: unknown, deepest = 3): string {
  const { depth = deepest, maxArrayLength = 20, maxStringLength = 1e4 } = LIMITS;
  const most = maxArrayLength ?? Infinity;
  const more = (count: number): string[] => (count > 0 ? [`... ${count} more`] : []);
  let left = 4e4;
  const nameOf = (one: object): string => {
    const maker = propertyOf(
      (Object.getPrototypeOf(one) ?? Object.prototype) as object,
      "constructor",
    );
    return typeof maker === "function" ? String(propertyOf(maker, "name")) : "Object";
  };
  const leaf = (one: unknown): string | undefined => {
    if (one === Reflect) return "[Getter]";
    if (typeof one === "string") {
      const shown = one.slice(0, maxStringLength ?? Infinity);
      return JSON.stringify(shown) + more(one.length - shown.length).join();
    }
    if (typeof one === "bigint") return `${one}n`;
    if (typeof one === "function")
      return `[Function: ${String(propertyOf(one, "name")) || "anonymous"}]`;
    if (one instanceof Date) return one.toJSON() ?? "Invalid Date";
    const isText = typeof one !== "object" || !one || one instanceof Error || one instanceof RegExp;
    return isText ? (Object.is(one, -0) ? "-0" : String(one)) : undefined;
  };
  const show = (given: unknown, above: unknown[]): string => {
    if (left < 0 && above.length > 1) return "";
    try {
      const one = unref(given) as Fields;
      const text = leaf(one) ?? (above.includes(one) ? "[Circular]" : undefined);
      left -= text === undefined ? 9 : (text.length + 9) * WEIGHT;
      if (text !== undefined) return text;
      const name = nameOf(one);
      if (above.length > (depth ?? Infinity)) return `[${name}]`;
      const inner = (part: unknown): string => show(part, above.concat([one]));
      const items = itemsOf(one, most);
      const keys = items ? [] : Object.keys(one);
      const parts =
        items?.map(inner) ??
        keys.slice(0, most).map((key) => `${key}: ${inner(propertyOf(one, key))}`);
      const count = items ? Number(one.length ?? one.size) : keys.length;
      const list = parts.concat(more(count - most)).join(", ");
      const body = list && ` ${list} `;
      return Array.isArray(one) ? `[${body}]` : `${name === "Object" ? "" : name + " "}{${body}}`;
    } catch {
      return "[unprintable]";
    }
  };
  if ("depth" in LIMITS) left = Infinity;
  const text = show(value, []);
  if (left < 0 && deepest > 0) return sketchValue(value, deepest - 1);
  const shown = text.slice(0, 6e4 / WEIGHT);
  return deepest < 3 || shown !== text ? `${shown} (cut)` : text;
}

/** A browser's console shows the target of a Proxy, where Svelte keeps only the first state. */
export function snapshots(args: unknown[]): unknown[] {
  const copies = new Map<object, Fields>();
  const copyOf = (value: unknown): unknown => {
    const from = value as object;
    const kind: unknown = typeof from === "object" && from && Object.getPrototypeOf(from);
    if (kind !== Object.prototype && kind !== Array.prototype) return value;
    if (!copies.has(from) && copies.size < 1e4)
      copies.set(from, (Array.isArray(from) ? [] : {}) as Fields);
    return copies.get(from) ?? value;
  };
  try {
    const shown = nodeProcess() ? args : args.map(copyOf);
    copies.forEach((copy, from) =>
      Object.keys(from).forEach((key) => {
        const found = Object.getOwnPropertyDescriptor(from, key) as PropertyDescriptor;
        if ("value" in found) found.value = copyOf((from as Fields)[key]);
        Object.defineProperty(copy, key, found);
      }),
    );
    return shown;
  } catch {
    return args;
  }
}
