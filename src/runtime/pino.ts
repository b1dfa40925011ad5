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
  | "metadata"
  | "mixin"
  | "serializers"
  | "stream"
  | "stringifiers"
  | "time"
  | "write",
  symbol
>;

/** What pino's own code gets as `this` for one call. */
export interface View {
  logger: Logger;
  site: Site;
}

type Redactions = Record<string | symbol, Method | undefined>;

/** Each copy of pino has symbols of its own. They are on the root logger and on its prototypes. */
export function pinoSymbols(root: Logger): Symbols {
  const symbols: Record<string, symbol> = { metadata: Symbol.for("pino.metadata") };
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

/**
 * What every view inherits. It reads all from the logger, and where pino would show the view to the
 * program's code, it shows the logger. To inherit from the logger would be slow for each request's new child.
 */
export function pinoViewBase(symbols: Symbols): object {
  const base: ThisType<View> = {
    [symbols.asJson](...record: unknown[]): string {
      return pinoLine(this.logger, symbols, this.site, record);
    },
    [symbols.time](): unknown {
      return (this.logger[symbols.time] as Method)();
    },
    get [symbols.mixin](): unknown {
      const { logger } = this;
      const mixin = logger[symbols.mixin] as Method | undefined;
      return mixin && ((fields: object, level: number) => mixin(fields, level, logger));
    },
    get [symbols.stream](): object {
      const stream = this.logger[symbols.stream] as Logger;
      return stream[symbols.metadata] ? pinoStream(stream, this.logger) : stream;
    },
  };
  for (const key of Object.values(symbols).filter((one) => !(one in base))) {
    Object.defineProperty(base, key, {
      get(this: View): unknown {
        return this.logger[key];
      },
    });
  }
  return base;
}

/** What to call `level` on: for a pino logger that will write, a stand-in that adds the site. Otherwise the receiver. */
export function pinoAt(receiver: Logger, level: string, site: () => Site): unknown {
  const symbols = typeof receiver === "object" && receiver && once(symbolsOfPino, receiver);
  const method = symbols && methodOf(receiver, level);
  if (!method || !once(isPinoMethod, method)) return receiver;
  // An application that serialises `site` has its own meaning for that field.
  if ((receiver[symbols.serializers] as Logger).site) return receiver;
  const view = Object.create(once(pinoViewBase, symbols)) as View;
  view.logger = receiver;
  view.site = site();
  return { [level]: method.bind(view) };
}
