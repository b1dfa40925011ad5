// Keeps the environment's variables out of what `assert` and `dump.steps` show unasked.
import type { InspectOptions } from "../project/options";

declare const hasHiddenParts: typeof import("./hidden").hasHiddenParts;
declare const hasTag: typeof import("./contents").hasTag;
declare const hiddenIn: typeof import("./hidden").hiddenIn;
declare const itemsOf: typeof import("./contents").itemsOf;
declare const nodeUtil: typeof import("./node").nodeUtil;
declare const propertyOf: typeof import("./contents").propertyOf;
declare const shownKeysOf: typeof import("./contents").shownKeysOf;
declare const unproxied: typeof import("./hidden").unproxied;
declare const unref: typeof import("./contents").unref;
declare const LIMITS: InspectOptions;
declare const IS_UNLIMITED: boolean;

export function valuesIn(holder: object): unknown[] {
  // All the values that showing an object could show, one level down.
  try {
    const value = unproxied(holder);
    if (!value || ArrayBuffer.isView(value)) return [];
    const inspect = nodeUtil()?.inspect;
    const isPromise = hasTag(value, "Promise");
    if (inspect && hasHiddenParts(value)) {
      const parts = hiddenIn(value, inspect)?.parts.slice(0, isPromise ? 1 : Infinity) ?? [];
      // A string comes in quotes.
      return parts.map((part) => part.object ?? part.text?.slice(1, -1));
    }
    const { maxArrayLength = 100 } = LIMITS;
    const items = itemsOf(value, Math.max(100, maxArrayLength ?? Infinity));
    const hasHoles = Array.isArray(value) && items?.includes(undefined);
    if (items && !hasHoles) return hasTag(value, "Map") ? items.flat() : items;
    const keys = shownKeysOf(value).concat(["cause", "errors"].filter((key) => key in value));
    return keys.map((key) => propertyOf(value, key));
  } catch {
    return [];
  }
}

export function holdsEnvironment(held: Set<unknown>, env: object): boolean {
  // A copy of the environment, or a list of its entries, has many of its values.
  const secrets = Array.from(new Set(Object.values(env)));
  const found = secrets.filter((secret) => held.has(secret)).length;
  const hasMany = found > 1 && found * 2 > Math.min(secrets.length, 50);
  return hasMany || held.has(env) || held.has(globalThis.process);
}

export function safeDepth(value: unknown): number {
  // How deep the value has been seen not to hold the environment, or -1 if it does hold it.
  // It looks level by level, and no further than could be shown.
  const env = (globalThis.process as Partial<NodeJS.Process> | undefined)?.env;
  if (!env || Object(value) !== value) return Infinity;
  const { depth: deepest = 8 } = LIMITS;
  let room = "depth" in LIMITS ? Infinity : 10_000;
  let level = [unref(value)];
  const held = new Set(level);
  let depth = 0;
  for (; level.length > 0 && depth <= (deepest ?? Infinity) && room >= 0; depth++) {
    const next: unknown[] = [];
    level.forEach((holder) => {
      if (room < 0 || Object(holder) !== holder) return;
      const values = valuesIn(holder as object).map((one) => unref(one));
      if (depth > 0) room -= IS_UNLIMITED ? 1 : 1 + values.length;
      values.forEach((one) => {
        if (!held.has(one)) next.push(one);
        held.add(one);
      });
    });
    level = next;
  }
  if (holdsEnvironment(held, env)) return -1;
  // The last level was not seen whole.
  return room < 0 ? depth - 2 : Infinity;
}
