// A place for pino's records. pino does all of its work as it would have, and the site joins the
// finished line. This relies on the symbols that pino publishes, as they are in pino 8 to 10.
import type { Site } from "../api";
import type { Logger, Method } from "./loggers";

declare const methodOf: typeof import("./loggers").methodOf;
declare const once: typeof import("./loggers").once;
declare const plainChain: typeof import("./loggers").plainChain;
declare const textOf: typeof import("./loggers").textOf;

type Symbols = Record<
  | "asJson"
  | "chindings"
  | "hooks"
  | "lsCache"
  | "mixin"
  | "stream"
  | "stringifiers"
  | "time"
  | "write",
  symbol
>;

type Redactions = Record<string | symbol, Method | undefined>;

/** Each copy of pino has symbols of its own. They are on the root logger and on its prototypes. */
export function pinoSymbols(root: Logger): Symbols {
  const symbols: Record<string, symbol> = {};
  for (const one of plainChain(root)) {
    for (const symbol of Object.getOwnPropertySymbols(one))
      symbols[String(symbol.description).replace("pino.", "")] = symbol;
  }
  return symbols as Symbols;
}

/** The symbols of a pino logger whose workings are pino's own. For anything else, `undefined`. */
export function symbolsOfPino(logger: Logger): Symbols | undefined {
  const chain = plainChain(logger);
  const owners = (key: symbol): Logger[] => chain.filter((one) => Object.hasOwn(one, key));
  const root = owners(Symbol.for("pino.serializers")).pop();
  const symbols = root && once(pinoSymbols, root);
  if (!symbols) return undefined;
  const [base] = owners(symbols.write);
  const version: unknown = base && Object.getOwnPropertyDescriptor(base, "version")?.value;
  const isKnown = /^(?:8|9|10)\./.test(String(version)) && owners(symbols.asJson)[0] === base;
  // A hook may send the call to any other logger.
  return isKnown && !(logger[symbols.hooks] as Logger).logMethod ? symbols : undefined;
}

/** Whether this is pino's method for a level that is on. `fatal` wraps the usual one. */
export function isPinoMethod(method: Method): boolean {
  return /\.socket\b[^]*\.setHeader\b|\.flushSync\b[^]*\.flushSync\(/.test(textOf(method));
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

/** The line that pino makes of a record, with the site after the bindings. */
export function pinoLine(logger: Logger, symbols: Symbols, site: Site, record: unknown[]): string {
  const [, , level, time] = record as [object, string, number, string];
  const bindings = logger[symbols.chindings] as string;
  const start = `${(logger[symbols.lsCache] as string[])[level]}${time}${bindings}`.length;
  const line = (logger[symbols.asJson] as Method).apply(logger, record) as string;
  try {
    if (line.includes('"site":') && "site" in (JSON.parse(line) as object)) return line;
  } catch {
    return line;
  }
  const redactions = logger[symbols.stringifiers] as Redactions;
  const redact = redactions.site ?? once(redactionOfAnyKey, redactions);
  const json = redact ? (redact({ ...site }) as string | undefined) : once(siteAsJson, site);
  return json === undefined ? line : `${line.slice(0, start)},"site":${json}${line.slice(start)}`;
}

/** A stream that asks for it is told which logger wrote last. That must be the logger, and not our view of it. */
export function pinoStream(stream: Logger, logger: Logger): object {
  return new Proxy(
    {},
    {
      get: (_, key): unknown => methodOf(stream, key as string)?.bind(stream) ?? stream[key],
      set: (_, key, value) => Reflect.set(stream, key, key === "lastLogger" ? logger : value),
    },
  );
}

/** What pino's own code gets as `this` for one call. Where pino would show it to the program's code, it shows the logger. */
export function pinoView(logger: Logger, symbols: Symbols, site: Site): object {
  const get = (_: object, key: string | symbol): unknown => {
    if (key === symbols.asJson)
      return (...record: unknown[]) => pinoLine(logger, symbols, site, record);
    if (key === symbols.time) return () => (logger[key] as Method)();
    const value = logger[key];
    if (key === symbols.mixin && value)
      return (fields: object, level: number) => (value as Method)(fields, level, logger);
    if (key === symbols.stream && (value as Logger)[Symbol.for("pino.metadata")])
      return pinoStream(value as Logger, logger);
    return value;
  };
  // An object that inherits from the logger is a little quicker to use, but far slower to make for a request's new child.
  return new Proxy({}, { get });
}

/** What to call `level` on: for a pino logger that will write, a stand-in that adds the site. Otherwise the receiver. */
export function pinoAt(receiver: Logger, level: string, site: () => Site): unknown {
  const symbols = typeof receiver === "object" && receiver && once(symbolsOfPino, receiver);
  const method = symbols && methodOf(receiver, level);
  if (!method || !once(isPinoMethod, method)) return receiver;
  // An application that serialises `site` has its own meaning for that field.
  if ((receiver[Symbol.for("pino.serializers")] as Logger).site) return receiver;
  return { [level]: method.bind(pinoView(receiver, symbols, site())) };
}
