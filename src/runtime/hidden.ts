// What JavaScript hides, and only Node's inspector can see: the value of a promise, the target of a
// Proxy, and what is left in the iterator of a map or a set.
import type { Inspect } from "./node";

declare const hasTag: typeof import("./contents").hasTag;
declare const nodeUtil: typeof import("./node").nodeUtil;
declare const ownValue: typeof import("./contents").ownValue;

/** An object, or else the text that Node would print for a primitive or a state, and its style. */
export interface Hidden {
  object?: object;
  text?: string;
  style?: string;
}

export function hasHiddenParts(value: object): boolean {
  // A library's promise may have the tag too.
  if (hasTag(value, "Promise")) return nodeUtil()?.types.isPromise(value) ?? true;
  return hasTag(value, "Map Iterator") || hasTag(value, "Set Iterator");
}

export function hiddenIn(
  holder: object,
  inspect: Inspect,
): { parts: Hidden[]; text: string } | undefined {
  // Node has no API for this. But its inspector gives each word to `stylize`, and asks the list `seen`,
  // of this one run, about each object before it goes in. We answer "seen already", and so get the
  // object untouched. The first two items check that this works; if not, the result is `undefined`.
  const probe = {};
  const parts: Hidden[] = [];
  let isListening = false;
  function stylize(this: { seen?: object[] } | undefined, text: string, style: string): string {
    if (isListening && !text.startsWith("[Circular")) parts.push({ text, style });
    if (!isListening && this?.seen)
      this.seen.includes = (object) => object !== holder && parts.push({ object }) > 0;
    isListening = true;
    return text;
  }
  const options = { stylize, depth: 5, showProxy: true, customInspect: false, breakLength: 1e9 };
  const text = inspect([() => {}, probe, holder], options);
  return parts.shift()?.object === probe ? { parts, text } : undefined;
}

export function isReactiveHandler(handler: object): boolean {
  const svelte =
    "defineProperty,deleteProperty,get,getOwnPropertyDescriptor,has,set,ownKeys,setPrototypeOf";
  const isVue = typeof ownValue(handler, "_isReadonly") === "boolean";
  return isVue || Object.keys(handler).join() === svelte;
}

export function unproxied(value: object, given?: Inspect): object | undefined {
  // What to read in the place of a value: the target of a Proxy, or `undefined` if that cannot be had.
  // Svelte's target has only the first state, so a reactive Proxy stands for itself.
  const inspect = given ?? nodeUtil()?.inspect;
  if (!inspect || nodeUtil()?.types.isProxy(value) === false) return value;
  const parts = hiddenIn([value], inspect)?.parts;
  const handler = parts?.[parts.length - 1]?.object;
  return handler && isReactiveHandler(handler) ? value : parts?.[0]?.object;
}
