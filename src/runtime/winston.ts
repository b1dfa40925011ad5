// A place for winston's records. A logger is a stream, and its `write` gets each record whole, with the
// fields of every child, before back-pressure can delay it. This relies on the classes of winston 3.
//
// A getter in `defaultMeta` would be simpler, but it overwrites a `site` of the user's, and stays on an
// object that the user has logged.
import type { Site } from "../api";
import type { Logger, Method, Slot } from "./loggers";

declare const isNoProxy: typeof import("./loggers").isNoProxy;
declare const once: typeof import("./loggers").once;
declare const ownValue: typeof import("./contents").ownValue;
declare const plainChain: typeof import("./loggers").plainChain;
declare const slotOn: typeof import("./loggers").slotOn;
declare const takeCall: typeof import("./loggers").takeCall;
declare const throughSlot: typeof import("./loggers").throughSlot;

export function winstonHook(slot: Slot, write: Method, base: Logger): Method {
  return function (...args) {
    const info = args[0] as Logger;
    const isOpen = slot.call && plainChain(info).length > 0 && Object.isExtensible(info);
    const call =
      isOpen && takeCall(slot, ownValue(info, Symbol.for("level")), ownValue(info, "message"));
    if (!call || "site" in info || "toJSON" in info) return write.apply(this, args);
    // The class is asked, so that a spy on the logger sees no call that the program did not make.
    if (!(base.isLevelEnabled as Method).call(this, call.level)) return write.apply(this, args);
    const ours = (info.site = { ...call.site() });
    try {
      return write.apply(this, args);
    } finally {
      // A lone object or Error is itself the record, and has the site only while it is written.
      if (call.args.includes(info) && info.site === ours) Reflect.deleteProperty(info, "site");
    }
  };
}

/** The slot for loggers with this prototype, if they are winston's. */
export function winstonSlot(prototype: object): Slot | undefined {
  const base = plainChain(prototype).findLast((one) => Object.hasOwn(one, "_addDefaultMeta"));
  const isKnown = base && ownValue(base, "isLevelEnabled") && "write" in base;
  return isKnown ? slotOn(base, "write", winstonHook) : undefined;
}

export function winstonAt(receiver: Logger, level: string, site: () => Site): unknown {
  if (!isNoProxy(receiver)) return receiver;
  // The module itself passes a call to its default logger.
  const maker = Object.hasOwn(receiver, "createLogger") && ownValue(receiver, "Logger");
  const prototype: unknown = isNoProxy(maker)
    ? ownValue(maker, "prototype")
    : Object.getPrototypeOf(receiver);
  return prototype ? throughSlot(once(winstonSlot, prototype), receiver, level, site) : receiver;
}
