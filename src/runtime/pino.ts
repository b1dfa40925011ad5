// A place for pino's records. pino does all of its work as it would have, and the site joins the finished
// line. This relies on the symbols that pino publishes, as they are in pino 8 to 10.
//
// A `mixin` would be simpler, but the program can tell: its fields go under `nestedKey`, and the `log`
// formatter and the stream get a copy of the user's object with the site in it.
import type { Site } from "../api";
import type { Logger, Method, Slot } from "./loggers";

declare const isNoProxy: typeof import("./loggers").isNoProxy;
declare const once: typeof import("./loggers").once;
declare const ownValue: typeof import("./contents").ownValue;
declare const plainChain: typeof import("./loggers").plainChain;
declare const slotOn: typeof import("./loggers").slotOn;
declare const takeCall: typeof import("./loggers").takeCall;
declare const throughSlot: typeof import("./loggers").throughSlot;

type Symbols = Record<"asJson" | "chindings" | "lsCache" | "stringifiers", symbol>;
type Redactions = Record<string | symbol, Method | undefined>;

/** Each copy of pino has symbols of its own. They are on the root logger and on its prototypes. */
export function pinoSymbols(object: object): Partial<Symbols> {
  const symbols: Record<string, symbol> = {};
  for (const one of plainChain(object)) {
    for (const symbol of Object.getOwnPropertySymbols(one)) {
      if (symbol.description?.startsWith("pino.")) symbols[symbol.description.slice(5)] = symbol;
    }
  }
  return symbols;
}

export function siteAsJson(site: Site): string {
  return JSON.stringify(site);
}

/** For a path such as `*.file`. */
export function redactionOfAnyKey(redactions: Redactions): Method | undefined {
  const keys = Object.getOwnPropertySymbols(redactions);
  const wildcard = keys.find((key) => key.description === "pino.wildcardFirst");
  return wildcard && redactions[wildcard];
}

/** The line with the site at `start`, unless the application has its own meaning for that field. */
export function withSite(
  line: string,
  start: number,
  logger: Logger,
  symbols: Symbols,
  site: Site,
): string {
  if ((logger[Symbol.for("pino.serializers")] as Logger).site) return line;
  try {
    if (line.includes('"site":') && "site" in (JSON.parse(line) as object)) return line;
  } catch {
    return line;
  }
  const redactions = logger[symbols.stringifiers] as Redactions;
  const redact = redactions.site ?? once(redactionOfAnyKey, redactions);
  const json = redact
    ? (redact.call(redactions, { ...site }) as string | undefined)
    : once(siteAsJson, site);
  return json === undefined ? line : `${line.slice(0, start)},"site":${json}${line.slice(start)}`;
}

export function pinoHook(slot: Slot, asJson: Method): Method {
  let known: Symbols | undefined;
  return function (...record) {
    if (!slot.call || !isNoProxy(this)) return asJson.apply(this, record);
    const [, message, level, time] = record as [object, unknown, number, string];
    const call = takeCall(slot, (this.levels as { labels: string[] }).labels[level], message);
    const symbols = known ?? (pinoSymbols(this) as Symbols);
    if (!call || !symbols.chindings) return asJson.apply(this, record);
    known = symbols;
    // The site follows the level, the time and the bindings.
    const start =
      `${(this[symbols.lsCache] as string[])[level]}${time}${this[symbols.chindings] as string}`
        .length;
    return withSite(asJson.apply(this, record) as string, start, this, symbols, call.site());
  };
}

/** The slot for loggers with this prototype, if they are pino's. */
export function pinoSlot(prototype: object): Slot | undefined {
  const { asJson } = pinoSymbols(prototype);
  const base = asJson && plainChain(prototype).findLast((one) => Object.hasOwn(one, asJson));
  const version = ownValue(base, "version");
  const isKnown = base && typeof version === "string" && /^(?:8|9|10)\./.test(version);
  return isKnown ? slotOn(base, asJson, pinoHook) : undefined;
}

export function pinoAt(receiver: Logger, level: string, site: () => Site): unknown {
  const prototype = isNoProxy(receiver) && (Object.getPrototypeOf(receiver) as object | null);
  return prototype ? throughSlot(once(pinoSlot, prototype), receiver, level, site) : receiver;
}
