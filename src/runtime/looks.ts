// A _look_ says how one object is shown: which parts it has, and how to make a copy of it, for Node's
// inspector, from copies of those parts. These are the looks of ordinary values.
import type { InspectOptions } from "../project/options";
import type { Fields } from "./contents";

declare const builtIn: typeof import("./contents").builtIn;
declare const classNameOf: typeof import("./contents").classNameOf;
declare const classNamesOf: typeof import("./contents").classNamesOf;
declare const hasTag: typeof import("./contents").hasTag;
declare const itemsOf: typeof import("./contents").itemsOf;
declare const ownValue: typeof import("./contents").ownValue;
declare const prototypesOf: typeof import("./contents").prototypesOf;
declare const shownKeysOf: typeof import("./contents").shownKeysOf;
declare const clipped: typeof import("./stand-ins").clipped;
declare const headed: typeof import("./stand-ins").headed;
declare const more: typeof import("./stand-ins").more;
declare const verbatim: typeof import("./stand-ins").verbatim;
declare const lead: typeof import("./stand-ins").lead;
declare const withParts: typeof import("./stand-ins").withParts;
declare const LIMITS: InspectOptions;

/** Decides how deep a part is followed. `outline` has the rule. */
export type Role = "data" | "machinery" | "symbol" | "markup";

export interface Part {
  key?: unknown;
  value: unknown;
  role: Role;
}

export interface Look {
  /** What stands for the object where it is not opened. */
  name: string;
  /** How many parts it has to show. */
  size: number;
  /** The part at an index below `size`. */
  part(index: number): Part;
  /** From the first parts, whose keys and values are copies. `ref` marks the target of a cycle. */
  copy(parts: Part[], ref: string): unknown;
  /** A list's items have no keys to lose. Markup has its tag to show, even with no part. */
  kind?: "list" | "markup";
}

export function fieldOf(holder: object, key: string | symbol, role: Role): Part {
  const found = Object.getOwnPropertyDescriptor(holder, key) ?? {};
  const accessors = [found.get && "Getter", found.set && "Setter"].filter(Boolean).join("/");
  const value = accessors ? verbatim(`[${accessors}]`, "special") : (holder as Fields)[key];
  return { key, value, role: typeof key === "symbol" ? "symbol" : role };
}

export function fieldsLook(name: string, holder: object, role: Role): Look {
  const keys = shownKeysOf(holder);
  return {
    name,
    size: keys.length,
    part: (index) => fieldOf(holder, keys[index] as string, role),
    copy(parts, ref) {
      const copy = withParts({}, parts, keys.length);
      return name === "Object" && !ref
        ? copy
        : headed(copy, `${ref}${name}`.replace(/ Object$/, ""));
    },
  };
}

export function nameLook(value: object): Look {
  const name = classNameOf(value);
  const copy = (): object => verbatim(`[${name}]`, "special");
  return Object.assign(fieldsLook(name, {}, "machinery"), { copy });
}

export function objectLook(value: object): Look {
  const className = classNameOf(value);
  const holders = {}.propertyIsEnumerable.call(value, Symbol.toStringTag) ? [] : [value];
  const tags = holders
    .concat(prototypesOf(value))
    .map((prototype) => ownValue(prototype, Symbol.toStringTag));
  const tag = tags.find((one): one is string => typeof one === "string") ?? className;
  const name = tag === className ? className : `${className} [${tag}]`;
  const isPlain = name === "Object" && classNamesOf(value).length <= 1;
  const isBare = Object.getPrototypeOf(value) === null;
  const look = fieldsLook(
    isBare ? "[Object: null prototype]" : name,
    value,
    isPlain ? "data" : "machinery",
  );
  return isBare ? Object.assign(look, { name: "Object: null prototype" }) : look;
}

export function functionLook(value: object): Look {
  const name = ownValue(value, "name");
  const isClass = /^class\b/.test(Function.prototype.toString.call(value));
  const words = `${isClass ? "class" : "Function:"} ${(typeof name === "string" && name) || "(anonymous)"}`;
  return Object.assign(fieldsLook(`[${words}]`, value, "machinery"), { name: words });
}

export function errorLook(error: Error): Look {
  // Its first part is its stack. That, the name and the message are read as the console reads them.
  const message = String(error.message);
  const stack = String(error.stack || Error.prototype.toString.call(error));
  const isInStack = (key: string | symbol): boolean =>
    (key === "name" || key === "message" || key === "stack") && stack.includes(String(error[key]));
  const listed = shownKeysOf(error).filter((key) => !isInStack(key));
  const isOwn = (key: string): boolean => !!Object.getOwnPropertyDescriptor(error, key);
  const unlisted = ["cause", "errors"].filter((key) => isOwn(key) && !listed.includes(key));
  const keys = listed.concat(unlisted);
  const name = classNameOf(error);
  return {
    name: message ? `${name}: ${clipped(message, 200).split("\n")[0]}` : name,
    size: 1 + keys.length,
    part(index) {
      if (index === 0)
        return { value: stack.replace(message, () => clipped(message, 60_000)), role: "data" };
      const key = keys[index - 1] as string;
      return fieldOf(error, key, key === "cause" || key === "errors" ? "data" : "machinery");
    },
    copy(parts, ref) {
      const copy = headed(new Error(message), name);
      Object.defineProperty(copy, "name", { value: error.name, configurable: true });
      copy.stack = ref + (parts[0]?.value as string);
      withParts(copy, parts.slice(1), keys.length);
      // Node lists these two in brackets, by itself.
      parts
        .filter(({ key, value }) => key === "cause" || Array.isArray(value))
        .filter(({ key }) => unlisted.includes(key as string))
        .forEach(({ key }) => Object.defineProperty(copy, key as string, { enumerable: false }));
      return copy;
    },
  };
}

export function mostItems(): number {
  const { maxArrayLength = 100 } = LIMITS;
  return maxArrayLength ?? Infinity;
}

export function shownIndicesOf(array: unknown[]): string[] {
  // The first that have an item. Only an array with holes has all its keys listed for that.
  const first = Array.from({ length: Math.min(array.length, mostItems()) }, (_, i) => String(i));
  if (first.every((index) => index in array)) return first;
  return Object.keys(array)
    .filter((key) => /^\d+$/.test(key))
    .slice(0, first.length);
}

export function arrayLook(array: unknown[], name: string): Look {
  const { length } = array;
  const indices = shownIndicesOf(array);
  const count = indices.length;
  // An array may have fields too, as a match has. To find them, every index must be listed.
  const keys = length > 1000 ? [] : shownKeysOf(array).filter((key) => !/^\d+$/.test(String(key)));
  const role = classNameOf(array) === "Array" ? "data" : "machinery";
  return {
    name,
    kind: "list",
    size: count + keys.length,
    part: (index) =>
      index < count
        ? { value: fieldOf(array, indices[index] as string, role).value, role }
        : fieldOf(array, keys[index - count] as string, "machinery"),
    copy(parts, ref) {
      const copy: unknown[] = [];
      parts.slice(0, count).forEach((part, i) => (copy[Number(indices[i])] = part.value));
      // Past `maxArrayLength`, Node counts the rest by itself.
      if (parts.length >= count)
        withParts(Object.assign(copy, { length }), parts.slice(count), keys.length);
      else copy.push(more(length - copy.length, "item"));
      if (name === "Array") return ref ? headed(copy, ref.trim()) : copy;
      return headed(copy, `${ref}${name}(${length})`);
    },
  };
}

export function entriesLook(name: string, entries: Part[], total: number, heading: string): Look {
  // The entries of a map, or else the values of a set.
  const hasKeys = entries.some((entry) => "key" in entry);
  return {
    name,
    kind: hasKeys ? undefined : "list",
    size: entries.length,
    part: (index) => entries[index] as Part,
    copy(given, ref) {
      // The count of the rest is an item too, and Node lists no more than `maxArrayLength`.
      const parts = given.length < total ? given.slice(0, mostItems() - 1) : given;
      const left = total - parts.length;
      const copy = hasKeys
        ? new Map(parts.map((part) => [part.key, part.value]))
        : new Set(parts.map((part) => part.value));
      if (left > 0 && copy instanceof Map) copy.set(lead(""), more(left, "item"));
      if (left > 0 && copy instanceof Set) copy.add(more(left, "item"));
      const isAsNodeHasIt =
        !ref && heading === `${hasKeys ? "Map" : "Set"}(${copy.size})` && left === 0;
      return isAsNodeHasIt ? copy : headed(copy, ref + heading);
    },
  };
}

export function collectionLook(collection: object): Look {
  const name = classNameOf(collection);
  const role = name === "Map" || name === "Set" ? "data" : "machinery";
  const isMap = hasTag(collection, "Map");
  const entries = (itemsOf(collection, mostItems()) ?? []).map((item): Part => {
    const pair = item as [unknown, unknown];
    return isMap ? { key: pair[0], value: pair[1], role } : { value: item, role };
  });
  const total = Math.max(entries.length, builtIn(collection, "size") as number);
  const look = entriesLook(name, entries, total, `${name}(${total})`);
  return withOwnFields(look, collection);
}

export function withOwnFields(look: Look, holder: object): Look {
  // The look, followed by the holder's own fields.
  const fields = fieldsLook(look.name, holder, "machinery");
  return Object.assign({}, look, {
    size: look.size + fields.size,
    part: (index: number) =>
      index < look.size ? look.part(index) : fields.part(index - look.size),
    copy: (parts: Part[], ref: string) =>
      withParts(
        look.copy(parts.slice(0, look.size), ref) as object,
        parts.slice(look.size),
        fields.size,
      ),
  });
}

export function ordinaryLook(value: object): Look | undefined {
  // `undefined` for what only Node can show, such as a date or a buffer.
  if (Array.isArray(value)) return arrayLook(value, classNameOf(value));
  if (typeof value === "function")
    return shownKeysOf(value).length > 0 ? functionLook(value) : undefined;
  if (hasTag(value, "Map") || hasTag(value, "Set")) return collectionLook(value);
  const names = classNamesOf(value);
  if (names.includes("Error")) return errorLook(value as Error);
  const native =
    /^(?:Date|RegExp|Number|String|Boolean|BigInt|Symbol|Weak(?:Map|Set|Ref)|(?:Shared)?ArrayBuffer)$/;
  const isArguments =
    !!Object.getOwnPropertyDescriptor(value, "callee") && Symbol.iterator in value;
  if (isArguments) return arrayLook(Array.from(value as unknown[]), "Arguments");
  const isNative = ArrayBuffer.isView(value) || native.test(names[names.length - 2] ?? "");
  return isNative ? undefined : objectLook(value);
}
