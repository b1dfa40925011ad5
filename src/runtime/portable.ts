// Showing a value where there is no inspector.
import type { InspectOptions } from "../project/options";
import type { Fields } from "./contents";

declare const classNameOf: typeof import("./contents").classNameOf;
declare const itemsOf: typeof import("./contents").itemsOf;
declare const nodeProcess: typeof import("./node").nodeProcess;
declare const propertyOf: typeof import("./contents").propertyOf;
declare const unref: typeof import("./contents").unref;
declare const LIMITS: InspectOptions;
declare const IS_UNLIMITED: boolean;

export function sketchLeaf(value: unknown): string | undefined {
  // The text of a value that has no parts to show.
  const { maxStringLength = 10_000 } = LIMITS;
  if (value === Reflect) return "[Getter]";
  if (typeof value === "string") {
    const shown = value.slice(0, maxStringLength ?? Infinity);
    const hidden = value.length - shown.length;
    return JSON.stringify(shown) + (hidden > 0 ? `... ${hidden} more` : "");
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function")
    return `[Function: ${String(propertyOf(value, "name")) || "anonymous"}]`;
  if (value instanceof Date) return value.toJSON() ?? "Invalid Date";
  if (value instanceof Error || value instanceof RegExp) return String(value);
  if (typeof value === "object" && value !== null) return undefined;
  return Object.is(value, -0) ? "-0" : String(value);
}

export function sketchValue(value: unknown, deepest = 3): string {
  // A value as text, to the greatest depth that fits. It calls no getter and never throws.
  const { depth = deepest, maxArrayLength = 20 } = LIMITS;
  const most = maxArrayLength ?? Infinity;
  let room = "depth" in LIMITS ? Infinity : 40_000;
  const showObject = (one: Fields, above: unknown[]): string => {
    const name = classNameOf(one);
    if (above.length > (depth ?? Infinity)) return `[${name}]`;
    const inner = (part: unknown): string => show(part, above.concat([one]));
    const items = itemsOf(one, most);
    const keys = items ? [] : Object.keys(one);
    const parts = items
      ? items.map(inner)
      : keys.slice(0, most).map((key) => `${key}: ${inner(propertyOf(one, key))}`);
    const count = items ? Number(one.length ?? one.size) : keys.length;
    if (count > most) parts.push(`... ${count - most} more`);
    const body = parts.length > 0 ? ` ${parts.join(", ")} ` : "";
    if (Array.isArray(one)) return `[${body}]`;
    return name === "Object" ? `{${body}}` : `${name} {${body}}`;
  };
  const show = (given: unknown, above: unknown[]): string => {
    if (room < 0 && above.length > 1) return "";
    try {
      const one = unref(given);
      const leaf = above.includes(one) ? "[Circular]" : sketchLeaf(one);
      if (leaf === undefined) room -= 9;
      else if (!IS_UNLIMITED) room -= 9 + leaf.length;
      return leaf ?? showObject(one as Fields, above);
    } catch {
      return "[unprintable]";
    }
  };
  const text = show(value, []);
  if (room < 0 && deepest > 0) return sketchValue(value, deepest - 1);
  const shown = IS_UNLIMITED ? text : text.slice(0, 60_000);
  return deepest < 3 || shown !== text ? `${shown} (cut)` : text;
}

export function snapshots(args: unknown[]): unknown[] {
  // A browser's console shows the target of a Proxy, where Svelte keeps only the first state.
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
