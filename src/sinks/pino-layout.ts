// pino redacts and serialises by a value's path, so a value that we move would escape both. Each is
// therefore rendered by pino itself, where it stood, before it moves. pino publishes the symbols
// that this needs as `pino.symbols`; they are found on the logger, since we do not import pino.
import { ownFields, RESERVED, type Layout } from "./arrange.js";
import { fit, fitFields } from "./fit.js";
import { hasToJson, httpKind, isError, isObject, isPlainObject, type Fields } from "./values.js";

type Formatter = (fields: Fields) => Fields;
type Method = (this: object, ...args: unknown[]) => string;

export function symbolOf(logger: object, name: string): symbol | undefined {
  for (let at: object | null = logger; at; at = Object.getPrototypeOf(at) as object | null) {
    const found = Object.getOwnPropertySymbols(at).find((s) => s.description === `pino.${name}`);
    if (found) return found;
  }
  return undefined;
}

function read(logger: object, name: string): unknown {
  const symbol = symbolOf(logger, name);
  return symbol && Reflect.get(logger, symbol);
}

/** The logger, with some of its internals replaced. */
function standIn<L extends object>(logger: L, internals: Fields): L {
  const copy = Object.create(logger) as L;
  for (const [name, value] of Object.entries(internals))
    Object.defineProperty(copy, symbolOf(logger, name) ?? name, { value, writable: true });
  return copy;
}

/** pino's serialiser follows every path through errors that refer to each other. */
const holdsErrors = (value: unknown): boolean =>
  isError(value) && Object.values(value).filter(isError).length > 1;

/** The logger, cutting each value that is too large once its own formatter and serialisers have seen it whole. */
export function bounded<L extends object>(logger: L, maxLength: number | undefined): L {
  const formatters = read(logger, "formatters") as { log?: Formatter } | undefined;
  if (!formatters) return logger;
  const own = read(logger, "serializers") as Record<string, (value: unknown) => unknown>;
  const serializers = Object.assign(Object.create(null) as typeof own, own);
  const cut = (value: unknown): unknown => fit(value, "live", maxLength);
  for (const [key, serialize] of Object.entries(own))
    serializers[key] = (value) => cut(serialize.call(own, holdsErrors(value) ? cut(value) : value));
  const serialized = Object.assign(
    Object.create(null) as Fields,
    own,
    own.err && { [errorKeyOf(logger)]: true },
  );
  const log: Formatter = (fields) => {
    const formatted = formatters.log ? formatters.log(fields) : fields;
    return isObject(formatted) ? fitFields(formatted, "live", maxLength, serialized) : formatted;
  };
  return standIn(logger, { serializers, formatters: { ...formatters, log } });
}

const errorKeyOf = (logger: object): string => (read(logger, "errorKey") ?? "err") as string;

/** pino logs a request as `req`, and a response as `res`. No hook or stream of the user's sees this call. */
function httpFields(logger: object, value: object): object {
  let fields = {};
  const copy = standIn(logger, {
    write: (mapped: object) => (fields = mapped),
    hooks: {},
    emit: () => false,
    levels: { labels: { 0: "all" }, values: { all: 0 } },
    levelComp: () => true,
  });
  Reflect.set(copy, "level", "all");
  (Reflect.get(copy, "all") as Method).call(copy, value);
  return fields;
}

const BIG = "\0bigint";

/** `JSON.parse` would round a big integer. */
function parseExactly(json: string): Fields {
  if (!/\d{16}/.test(json)) return JSON.parse(json) as Fields;
  const marked = json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/g, (token) =>
    /^-?\d{16,}$/.test(token) ? JSON.stringify({ [BIG]: token }) : token,
  );
  const revive = (_: string, value: unknown): unknown =>
    isObject(value) && BIG in value ? BigInt(value[BIG] as string) : value;
  return JSON.parse(marked, revive) as Fields;
}

/** Gives what pino would write for `fields`. Its browser build redacts nothing. */
function rendererOf(logger: object): ((fields: object) => Fields) | undefined {
  const asJson = read(logger, "asJson") as Method | undefined;
  if (!asJson) return undefined;
  const bare = standIn(logger, { lsCache: ['{"":0'], chindings: "", nestedKey: null, end: "}" });
  return (fields) => {
    const json = asJson.call(bare, fields, undefined, 0, "");
    return parseExactly(`{${json.slice('{"":0'.length).replace(/^,/, "")}`);
  };
}

/** pino writes an array that is given alone as an object. */
function asList(rendered: Fields, length: number): unknown {
  const keys = Object.keys(rendered);
  const isList = keys.every((key) => /^\d+$/.test(key)) && length <= keys.length + 100;
  return isList ? Array.from({ length }, (_, i) => rendered[i]) : rendered;
}

export function layoutOf(given: object, maxLength: number | undefined): Layout {
  const logger = bounded(given, maxLength);
  const isFormatted = !!(read(given, "formatters") as { log?: Formatter } | undefined)?.log;
  const errorKey = errorKeyOf(logger);
  const messageKey = (read(logger, "messageKey") ?? "msg") as string;
  const render = rendererOf(logger);

  const renderError = (error: Error): unknown => {
    if (!render) return fit(error, "json", maxLength);
    const record = render({ [errorKey]: error });
    const data = (errorKey in record || !isFormatted ? record[errorKey] : record) as
      Fields | null | undefined;
    // pino folds a cause into the stack. What it has written there is no secret.
    const { message, stack } = isError(error.cause) ? error.cause : ({} as Partial<Error>);
    const isFolded = stack && typeof data?.stack === "string" && data.stack.includes(stack);
    return isFolded && stack.includes(message ?? "")
      ? { cause: { message, stack }, ...data }
      : data;
  };
  return {
    errorKey,
    messageKey,
    maxLength,
    reserved: new Set([...RESERVED, messageKey]),
    fieldsOf(value) {
      if (render && httpKind(value)) return httpFields(logger, value);
      // pino ignores the `toJSON` of a whole record, unless a formatter makes the record a field.
      return isFormatted && hasToJson(value) ? undefined : ownFields(value);
    },
    aside(value) {
      if (isError(value)) return renderError(value);
      const isOwn = isPlainObject(value) || (!Array.isArray(value) && !!ownFields(value));
      const data = hasToJson(value) && !isOwn ? value.toJSON() : value;
      if (!render || !isObject(data)) return data;
      if (!Array.isArray(data) && !ArrayBuffer.isView(data)) return render(data);
      const list = fit(data, "live", maxLength);
      return typeof list === "string"
        ? list
        : asList(render(list as object), (list as unknown[]).length);
    },
  };
}
