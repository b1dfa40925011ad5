// How `dump.changed` compares a value with what it was.
declare const hasTag: typeof import("./contents").hasTag;
declare const isObject: typeof import("./contents").isObject;
declare const itemsOf: typeof import("./contents").itemsOf;
declare const ownValue: typeof import("./contents").ownValue;
declare const propertyOf: typeof import("./contents").propertyOf;
declare const prototypesOf: typeof import("./contents").prototypesOf;
declare const unproxied: typeof import("./hidden").unproxied;
declare const unref: typeof import("./contents").unref;

/** A value, and what it held one level down. That is copied, so that a change inside the same object shows. */
export interface Seen {
  value: unknown;
  /** Unset for a primitive, a function and a Proxy. */
  kind?: "object" | "array" | "map" | "set" | "instance";
  contents?: Map<unknown, unknown>;
}

export interface Change {
  key: unknown;
  kind: "added" | "removed" | "replaced";
  /** The value, after the old one if it was replaced. */
  values: unknown[];
}

export function seenOf(given: unknown): Seen {
  try {
    const value = unref(given);
    if (!isObject(value) || unproxied(value) !== value) return { value };
    if (hasTag(value, "Map"))
      return {
        value,
        kind: "map",
        contents: new Map(itemsOf(value, Infinity) as [unknown, unknown][]),
      };
    if (hasTag(value, "Set"))
      return {
        value,
        kind: "set",
        contents: new Map(itemsOf(value, Infinity)?.map((item) => [item, item])),
      };
    // A getter is not called, and counts as unchanged.
    const contents = new Map(Object.keys(value).map((key) => [key, unref(propertyOf(value, key))]));
    const isPlain = prototypesOf(value).length <= 1;
    return {
      value,
      kind: Array.isArray(value) ? "array" : isPlain ? "object" : "instance",
      contents,
    };
  } catch {
    // A browser cannot tell a Proxy, and this one has thrown.
    return { value: given };
  }
}

export function changesWithin(before: Seen, now: Seen): Change[] | undefined {
  // `undefined` unless the two are of one kind, and have contents.
  const old = before.contents;
  const current = now.contents;
  if (!old || !current || before.kind !== now.kind) return undefined;
  const changes: Change[] = [];
  old.forEach((value, key) => {
    if (!current.has(key)) changes.push({ key, kind: "removed", values: [value] });
    else if (!Object.is(value, current.get(key)))
      changes.push({ key, kind: "replaced", values: [value, current.get(key)] });
  });
  current.forEach((value, key) => {
    if (!old.has(key)) changes.push({ key, kind: "added", values: [value] });
  });
  return changes;
}

export function outwardly(seen: Seen): Seen | undefined {
  // What an object looks like. `undefined` if its state may be hidden, as that of a promise or a DOM node is.
  const value = seen.value as object;
  if (!seen.kind) return undefined;
  if (seen.kind === "set") return seenOf(Array.from(seen.contents?.keys() ?? []));
  if (value instanceof Date) return seenOf([Date.prototype.getTime.call(value)]);
  if (value instanceof RegExp) return seenOf([RegExp.prototype.toString.call(value)]);
  // A React element also holds the fiber that made it.
  if (ownValue(value, "$$typeof") && ownValue(value, "props"))
    return seenOf(["type", "key", "props"].map((key) => ownValue(value, key)));
  const hasInsides =
    seen.kind === "instance" && (!seen.contents?.size || Symbol.toStringTag in value);
  return hasInsides || value instanceof Error ? undefined : seen;
}

export function looksSame(old: unknown, current: unknown): boolean {
  // Two values with over 1,000 objects to compare are taken to differ.
  let room = 1000;
  const textOf = (fn: unknown): string => Function.prototype.toString.call(fn);
  const areAlike = (pair: unknown[]): boolean => {
    const a = seenOf(pair[0]);
    const b = seenOf(pair[1]);
    // The text of a bound function says nothing.
    if (typeof a.value === "function" && typeof b.value === "function")
      return textOf(a.value) === textOf(b.value) && !textOf(a.value).includes("[native code]");
    const before = outwardly(a);
    const now = outwardly(b);
    if (!before || !now || room-- <= 0) return false;
    const changes =
      Object.getPrototypeOf(a.value) === Object.getPrototypeOf(b.value) &&
      changesWithin(before, now);
    return (
      !!changes && changes.every(({ kind, values }) => kind === "replaced" && areAlike(values))
    );
  };
  try {
    return areAlike([old, current]);
  } catch {
    return false;
  }
}
