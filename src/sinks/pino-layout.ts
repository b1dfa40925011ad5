// pino redacts and serialises by a value's path, so a value that we move would escape both. Each is
// therefore rendered by pino itself, where it stood, before it moves. pino publishes the symbols
// that this needs as `pino.symbols`; they are found on the logger, since we do not import pino.
import {
  errorAsData,
  isError,
  isPlainObject,
  ownFields,
  RESERVED,
  type Fields,
  type Layout,
} from "./arrange.js";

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
function standIn(logger: object, internals: Fields): object {
  const copy = Object.create(logger) as object;
  for (const [name, value] of Object.entries(internals)) {
    Object.defineProperty(copy, symbolOf(logger, name) ?? name, { value });
  }
  return copy;
}

/** pino's own test for a request or response, which it logs as `req` or `res`. */
function isHttp({ method, headers, socket, setHeader }: Fields): boolean {
  return !!(method && headers && socket) || typeof setHeader === "function";
}

function httpFields(logger: object, value: object): object {
  let fields = {};
  const copy = standIn(logger, { write: (mapped: object) => (fields = mapped), stream: {} });
  // The method of a level that is off does nothing, and this one is on if any is.
  (Reflect.get(logger, "fatal") as Method).call(copy, value);
  return fields;
}

/** Gives what pino would write for `fields`. Its browser build redacts nothing. */
function rendererOf(logger: object): ((fields: object) => Fields) | undefined {
  const asJson = read(logger, "asJson") as Method | undefined;
  if (!asJson) return undefined;
  const bare = standIn(logger, { lsCache: ['{"":0'], chindings: "", nestedKey: null, end: "}" });
  return (fields) => {
    const json = asJson.call(bare, fields, undefined, 0, "");
    return JSON.parse(`{${json.slice('{"":0'.length).replace(/^,/, "")}`) as Fields;
  };
}

export function layoutOf(logger: object): Layout {
  const errorKey = (read(logger, "errorKey") ?? "err") as string;
  const messageKey = (read(logger, "messageKey") ?? "msg") as string;
  const render = rendererOf(logger);

  const renderError = (error: Error): unknown => {
    if (!render) return errorAsData(error);
    const data = render({ [errorKey]: error })[errorKey] as Fields | null | undefined;
    // pino folds a cause into the stack. What it has written there is no secret.
    const { message, stack } = isError(error.cause) ? error.cause : ({} as Partial<Error>);
    const isFolded = stack && typeof data?.stack === "string" && data.stack.includes(stack);
    return isFolded && stack.includes(message ?? "")
      ? { cause: { message, stack }, ...data }
      : data;
  };
  return {
    errorKey,
    reserved: new Set([...RESERVED, messageKey]),
    fieldsOf: (value) =>
      render && isHttp(value as Fields) ? httpFields(logger, value) : ownFields(value),
    aside(value) {
      if (isError(value)) return renderError(value);
      const { toJSON } = value as { toJSON?: () => unknown };
      const data =
        typeof toJSON === "function" && !isPlainObject(value) ? toJSON.call(value) : value;
      if (!render || typeof data !== "object" || data === null) return data;
      const rendered = render(data);
      return Array.isArray(data) ? Array.from(data, (_, i) => rendered[i]) : rendered;
    },
  };
}
