export function ownMethod(
  holder: object,
  key: PropertyKey,
  kind: "value" | "get" | "set",
): unknown {
  return Reflect.getOwnPropertyDescriptor(holder, key)?.[kind];
}
