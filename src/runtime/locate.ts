import type { Site } from "../api";

type Logger = Record<string | symbol, unknown>;
type Method = (this: unknown, ...args: unknown[]) => unknown;

/** The arguments of a call of the console, after `prefix`. A first one that is a format stays one. */
export function prefixed(prefix: string, ...args: unknown[]): unknown[] {
  const isText = typeof args[0] === "string";
  const text = args.length > Number(isText) ? prefix.replace(/%/g, "%%") : prefix;
  return [isText ? `${text} ${args.shift() as string}` : text, ...args];
}

interface Pino {
  mark: symbol;
  origin: symbol;
  /** For each site, its JSON, and the redaction and serialiser that it was made under. */
  texts: WeakMap<Site, [text: string, redaction: unknown, serializer: unknown]>;
  /** Each copy of pino has symbols of its own. */
  keys: Record<"chindings" | "stringifiers" | "stream" | "write", symbol>;
}

export function pinoKeys(logger: object): Pino["keys"] {
  const keys: Record<string, symbol> = {};
  for (let at: object | null = logger; at; at = Object.getPrototypeOf(at) as object | null)
    Object.getOwnPropertySymbols(at).forEach(
      (key) => (keys[String(key.description).replace("pino.", "")] = key),
    );
  return keys;
}

/**
 * For a pino logger, a view of it for one call, with the site among the bindings that pino keeps as
 * JSON. A field would be converted on every call, and a child of a new child is slow to make.
 */
export function pinoAt(receiver: Logger, site: Site): unknown {
  const pino = ((pinoAt as { state?: Pino }).state ??= {
    mark: Symbol.for("pino.serializers"),
    origin: Symbol.for("callsite.macro.logger"),
    texts: new WeakMap(),
    keys: {} as Pino["keys"],
  });
  if (typeof receiver !== "object" || !receiver || !(pino.mark in receiver)) return receiver;
  const logger = (receiver[pino.origin] ?? receiver) as Logger & {
    bindings(): object;
    child(bindings: object): Logger;
  };
  if (logger[pino.keys.write] === undefined) pino.keys = pinoKeys(logger);
  const { chindings, stringifiers, stream, write } = pino.keys;
  const bindings = logger[chindings];
  if (typeof bindings !== "string" || (bindings.includes('"site":') && "site" in logger.bindings()))
    return logger;

  const serializer = (logger[pino.mark] as Logger).site;
  let known = pino.texts.get(site);
  if (!known || known[1] !== logger[stringifiers] || known[2] !== serializer) {
    const quiet = Object.create(logger, { onChild: { value: () => {} } }) as typeof logger;
    const text = (quiet.child({ site })[chindings] as string).slice(bindings.length);
    pino.texts.set(site, (known = [text, logger[stringifiers], serializer]));
  }
  const view = (
    {}.hasOwnProperty.call(logger, stream)
      ? Object.create(logger)
      : Object.assign(Object.create(Object.getPrototypeOf(logger) as object), logger)
  ) as Logger;
  view[pino.origin] = logger;
  view[chindings] = bindings + known[0];
  view[write] = (fields: Logger | undefined, message: unknown, rank: unknown) =>
    (logger[write] as Method).call(
      fields?.site === undefined || fields instanceof Error ? view : logger,
      fields,
      message,
      rank,
    );
  return view;
}

/** winston takes a lone object as the record itself, which must not keep the site. */
export function withSite(info: Logger, site: Site): unknown {
  if (info.site !== undefined || info.toJSON) return info;
  const prototype = Object.getPrototypeOf(info) as object | null;
  if (!prototype || !Object.getPrototypeOf(prototype))
    return Object.assign({}, info, { site: Object.assign({}, site) });
  const own = Object.getOwnPropertyDescriptors(info);
  ["name", "message", "code", "stack"].forEach((key) => {
    if (key in info)
      own[key] = {
        value: info[key],
        writable: true,
        configurable: true,
        enumerable: own[key]?.enumerable,
      };
  });
  return Object.assign(Object.create(prototype, own), { site: Object.assign({}, site) });
}

/** For a winston logger, its one method. The site joins the record last, once every child has added its fields. */
export function winstonAt(logger: Logger, site: Site, level: string): unknown {
  const isWinston =
    typeof logger === "object" &&
    logger &&
    "transports" in logger &&
    ("_readableState" in logger || "createLogger" in logger);
  const method = isWinston && logger[level];
  if (typeof method !== "function") return logger;
  let root = "createLogger" in logger ? ((logger.child as Method)({}) as Logger) : logger;
  while (root && !{}.hasOwnProperty.call(root, "_readableState"))
    root = Object.getPrototypeOf(root) as Logger;
  if (!root) return logger;
  // To add and delete it for each call would slow every child down.
  if (!{}.hasOwnProperty.call(root, "write")) {
    const value = (...args: unknown[]): unknown =>
      ((Object.getPrototypeOf(root) as Logger).write as Method).apply(root, args);
    Object.defineProperty(root, "write", { value, writable: true, configurable: true });
  }
  return {
    [level](...args: unknown[]): unknown {
      const write = root.write as Method;
      const once = (info: Logger): unknown => (root.write = write).call(root, withSite(info, site));
      root.write = once;
      try {
        return (method as Method).apply(logger, args);
      } finally {
        if (root.write === once) root.write = write;
      }
    },
  };
}
