export function ownMethod(
  holder: object,
  key: PropertyKey,
  kind: "value" | "get" | "set",
): unknown {
  return Reflect.getOwnPropertyDescriptor(holder, key)?.[kind];
}

/** The string or symbol that `key` is as a property's name. */
export function propertyKey(key: PropertyKey): PropertyKey | undefined {
  return Reflect.ownKeys({ [key]: 0 })[0];
}
