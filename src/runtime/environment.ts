/** The values in an object or collection. It calls no getter and never throws. */
export function valuesIn(value: unknown): unknown[] {
  try {
    if (typeof value !== "object" || !value || ArrayBuffer.isView(value)) return [];
    if (value instanceof Map || value instanceof Set) return Array.from(value.values() as never);
    return Object.keys(value).map((k): unknown => Object.getOwnPropertyDescriptor(value, k)?.value);
  } catch {
    return [];
  }
}

/**
 * Whether showing `value` would show the environment: it is that, or has most of its values, as a
 * copy or a list of its entries does, or holds such a thing within the depth that is shown.
 */
export function holdsEnvironment(value: unknown): boolean {
  const env = (globalThis.process as Partial<NodeJS.Process> | undefined)?.env;
  if (!env || typeof value !== "object") return false;
  const depths = new Map<unknown, number>([[value, 0]]);
  depths.forEach((depth, item) => {
    if (depth < 12) valuesIn(item).forEach((one) => depths.has(one) || depths.set(one, depth + 1));
  });
  if (depths.has(env) || depths.has(globalThis.process)) return true;
  const secrets = Array.from(new Set(valuesIn(env)));
  const found = secrets.filter((secret) => depths.has(secret)).length;
  return found > 1 && found * 2 > secrets.length;
}
