// pino redacts and serialises by a value's path, so a value that we move would escape both. Each is
// therefore rendered by pino's own serialisers and redaction, where it stood, before it moves.
import { ownFields, RESERVED, type Layout } from "./arrange.js";
import { fit, fitFields } from "./fit.js";
import { errorKeyOf, read, standIn, unhooked } from "./pino-symbols.js";
import { hasToJson, httpKind, isError, isObject, isPlainObject, type Fields } from "./values.js";

type Formatter = (fields: Fields) => Fields;
type Method = (...args: unknown[]) => string;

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

/** pino logs a request as `req`, and a response as `res`. No hook or stream of the user's sees this call. */
function httpFields(logger: object, value: object): object {
  let fields = {};
  const copy = standIn(logger, { write: (mapped: object) => (fields = mapped) });
  unhooked(logger, 0).call(copy, value);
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

/**
 * Gives what pino would write for `fields`. Its browser build redacts nothing. pino's own `asJson` is
 * not asked, because tracing tools take each call of that for a record.
 */
function rendererOf(logger: object): ((fields: object) => Fields) | undefined {
  const formatters = read(logger, "formatters") as { log?: Formatter } | undefined;
  if (!formatters) return undefined;
  const serializers = read(logger, "serializers") as Record<string, Method | undefined>;
  const redactions = read(logger, "stringifiers") as Record<string, Method | undefined>;
  const forAnyKey = (read(redactions, "wildcardFirst") ?? read(logger, "stringify")) as Method;
  const stringifySafe = read(logger, "stringifySafe");
  const errorKey = errorKeyOf(logger);

  const jsonOf = (key: string, field: unknown): string | undefined => {
    const serialize = serializers[key] ?? (key === errorKey ? serializers.err : undefined);
    const value: unknown = serialize && field !== undefined ? serialize(field) : field;
    if (value === undefined || typeof value === "function") return undefined;
    const stringify = (Object.hasOwn(redactions, key) && redactions[key]) || forAnyKey;
    return stringify.call(logger, value, stringifySafe);
  };
  return (given) => {
    const fields: unknown = formatters.log ? formatters.log(given as Fields) : given;
    const members = Object.entries(fields ?? {}).flatMap(([key, field]) => {
      const json = jsonOf(key, field);
      return json === undefined ? [] : `${JSON.stringify(key)}:${json}`;
    });
    return parseExactly(`{${members.join()}}`);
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
