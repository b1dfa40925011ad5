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
 * copy or a list of its entries does, or holds such a thing.
 */
export function holdsEnvironment(value: unknown): boolean {
  const env = (globalThis.process as Partial<NodeJS.Process> | undefined)?.env;
  if (!env || typeof value !== "object") return false;
  const held = new Set<unknown>([value]);
  held.forEach((item) => valuesIn(item).forEach((one) => held.add(one)));
  if (held.has(env) || held.has(globalThis.process)) return true;
  const secrets = Array.from(new Set(valuesIn(env)));
  const found = secrets.filter((secret) => held.has(secret)).length;
  return found > 1 && found * 2 > secrets.length;
}
