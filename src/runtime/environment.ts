import type { InspectOptions } from "../project/options";

declare const propertyOf: typeof import("./portable").propertyOf;
declare const itemsOf: typeof import("./portable").itemsOf;
declare const unref: typeof import("./portable").unref;
declare const LIMITS: InspectOptions;
declare const WEIGHT: number;

/** The values that showing an object would show. It calls no getter and never throws. */
export function valuesIn(value: object): unknown[] {
  try {
    const { maxArrayLength = 100 } = LIMITS;
    const items = ArrayBuffer.isView(value)
      ? []
      : itemsOf(value, Math.max(100, maxArrayLength ?? Infinity));
    const isShown = (key: string | symbol): boolean =>
      key === "cause" || key === "errors" || {}.propertyIsEnumerable.call(value, key);
    const values =
      items ??
      Reflect.ownKeys(value)
        .filter(isShown)
        .map((key) => propertyOf(value, key));
    return ({}.toString.call(value) === "[object Map]" ? values.flat() : values).map(unref);
  } catch {
    return [];
  }
}

/**
 * How deep `value` has been seen not to hold the environment, or -1 if it does: if it has that, or
 * many of its values, as a copy or a list of its entries does. What is too large to show is not looked at.
 */
export function safeDepth(value: unknown): number {
  const env = (globalThis.process as Partial<NodeJS.Process> | undefined)?.env;
  if (!env || Object(value) !== value) return 8;
  const { depth: deepest = 8 } = LIMITS;
  let left = "depth" in LIMITS ? Infinity : 1e4;
  let level = valuesIn([value]);
  const held = new Set(level);
  let depth = 0;
  for (; level.length > 0 && depth <= (deepest ?? Infinity) && left >= 0; depth++) {
    const next: unknown[] = [];
    level.forEach((item) => {
      if (left < 0 || Object(item) !== item) return;
      const values = valuesIn(item as object);
      left -= depth > 0 ? 1 + values.length * WEIGHT : 0;
      values.forEach((one) => held.has(one) || (held.add(one), next.push(one)));
    });
    level = next;
  }
  const secrets = Array.from(new Set(Object.values(env)));
  const found = secrets.filter((secret) => held.has(secret)).length;
  const isHeld = found > 1 && found * 2 > Math.min(secrets.length, 50);
  return isHeld || held.has(env) || held.has(globalThis.process) ? -1 : left < 0 ? depth - 2 : 8;
}
