// Keeps the environment's variables out of what `assert` and `dump.steps` show unasked.
import type { InspectOptions } from "../project/options";

declare const isObject: typeof import("./contents").isObject;
declare const unref: typeof import("./contents").unref;
declare const valuesIn: typeof import("./contents").valuesIn;
declare const LIMITS: InspectOptions;
declare const IS_UNLIMITED: boolean;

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
  if (!env || Object(value) !== value) return 8;
  const { depth: asked = 8 } = LIMITS;
  const deepest = asked ?? Infinity;
  let room = "depth" in LIMITS ? Infinity : 10_000;
  let level = [unref(value)];
  const held = new Set(level);
  let depth = 0;
  for (; level.length > 0 && depth <= deepest && room >= 0; depth++) {
    const next: unknown[] = [];
    level.forEach((holder) => {
      if (room < 0 || (!isObject(holder) && typeof holder !== "function")) return;
      const values = valuesIn(holder, deepest - depth).map((one) => unref(one));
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
  return room < 0 ? depth - 2 : 8;
}
