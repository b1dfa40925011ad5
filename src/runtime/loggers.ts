// What `locate` does for any logger. A located call puts itself in a _slot_, and is then made on the logger
// as it was written. A hook at the place where the library has a whole record takes the site from the slot.
//
// Recognising a logger must not be noticed, so no trap of a Proxy and no getter is set off, and whatever
// cannot be told in that way is taken for no logger.
import type { Site } from "../api";

declare const nodeUtil: typeof import("./node").nodeUtil;
declare const ownValue: typeof import("./contents").ownValue;

export type Logger = Record<string | symbol, unknown>;
export type Method = (this: Logger, ...args: unknown[]) => unknown;

export interface Call {
  level: string;
  args: unknown[];
  site: () => Site;
}

/** One for each copy of a library. Files from different releases may share it, so its fields must stay. */
export interface Slot {
  call?: Call | undefined;
}

/** What `find` gives for an object or a function. It runs once for each, and its answers are kept on it. */
export function once<K extends object, V>(find: (key: K) => V, key: K): V {
  const answers = ((find as { answers?: WeakMap<K, V> }).answers ??= new WeakMap());
  const known = answers.get(key);
  if (known !== undefined || answers.has(key)) return known as V;
  const answer = find(key);
  answers.set(key, answer);
  return answer;
}

/** Whether this is an object that is known to be no Proxy. Only Node can tell. */
export function isNoProxy(value: unknown): value is Logger {
  return Object(value) === value && once(nodeUtil, nodeUtil)?.types.isProxy(value) === false;
}

/** An object and its prototypes. Empty if one of them is a Proxy, or may be. */
export function plainChain(object: object): Logger[] {
  const chain: Logger[] = [];
  for (let at: unknown = object; at; at = Object.getPrototypeOf(at)) {
    if (!isNoProxy(at)) return [];
    chain.push(at);
  }
  return chain;
}

/** The slot of a library's prototype. The first file to ask puts `hook` around the method `key`. */
export function slotOn(
  base: Logger,
  key: string | symbol,
  hook: (slot: Slot, method: Method, base: Logger) => Method,
): Slot | undefined {
  const mark = Symbol.for("callsite.macro.slot");
  const slot: Slot = {};
  if (!Object.hasOwn(base, mark) && Reflect.defineProperty(base, mark, { value: slot })) {
    const value = hook(slot, base[key] as Method, base);
    Reflect.defineProperty(base, key, { value, writable: true, configurable: true });
  }
  return ownValue(base, mark) as Slot | undefined;
}

/** Takes the call from the slot, if it is the one that made this record. It may have set off others. */
export function takeCall(slot: Slot, level: unknown, message: unknown): Call | undefined {
  const { call } = slot;
  if (!call || call.level !== level) return undefined;
  const text = call.args[typeof call.args[0] === "object" ? 1 : 0];
  // A format may have changed all from the first `%` on.
  const isOther =
    typeof text === "string" &&
    typeof message === "string" &&
    message !== text &&
    !message.includes(text.split("%")[0] as string);
  if (isOther) return undefined;
  slot.call = undefined;
  return call;
}

/** What to call `level` on, in the receiver's place, so that the call is in the slot while it runs. */
export function throughSlot(
  slot: Slot | undefined,
  receiver: Logger,
  level: string,
  site: () => Site,
): unknown {
  if (!slot) return receiver;
  const method = receiver[level];
  const located = (...args: unknown[]): unknown => {
    const outer = slot.call;
    slot.call = { level, args, site };
    try {
      return Reflect.apply(method as Method, receiver, args);
    } finally {
      slot.call = outer;
    }
  };
  const standIn: Logger = {};
  standIn[level] = typeof method === "function" ? located : method;
  return standIn;
}
