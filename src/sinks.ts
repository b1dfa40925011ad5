// Sinks for `log`. The loggers are the user's: nothing here imports one.
import type { Level, LogSink, Site } from "./api";

type Fields = Record<string, unknown>;

/** What `pinoSink` uses of a pino logger. */
export interface PinoLogger extends Record<Level, (fields: object, message?: string) => void> {
  level: string;
  isLevelEnabled(level: string): boolean;
  child(bindings: Fields): PinoLogger;
}

type LogTapeLevel = Exclude<Level, "warn"> | "warning";

/** What `logTapeSink` uses of a LogTape logger. */
export interface LogTapeLogger extends Record<
  Level,
  (message: string, properties: Fields) => void
> {
  isEnabledFor(level: LogTapeLevel): boolean;
}

const RESERVED = new Set(["site", "args", "msg", "level", "time", "__proto__"]);

const isError = (value: unknown): value is Error =>
  value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";

function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** As JSON an error is `{}`, and a logger looks for one only under its own key. */
function errorAsData(error: Error, depth = 0): Fields {
  const { name, message, stack, cause } = error;
  const nested = isError(cause) && depth < 8 ? errorAsData(cause, depth + 1) : cause;
  return { ...error, name, message, stack, ...(cause !== undefined && { cause: nested }) };
}

/**
 * Primitives make the message. The first error goes under `errorKey`, and plain objects give their
 * properties. Whatever else there is, or would overwrite something, is kept under `args`.
 */
function arrange(args: unknown[], errorKey: string): { message?: string; fields: Fields } {
  const fields: Fields = {};
  const isFree = (key: string): boolean => !RESERVED.has(key) && !Object.hasOwn(fields, key);
  let message: string | undefined;
  for (const arg of args) {
    if (arg === null || (typeof arg !== "object" && typeof arg !== "function")) {
      const text = String(arg);
      message = message === undefined ? text : `${message} ${text}`;
    } else if (isError(arg) && isFree(errorKey)) {
      fields[errorKey] = arg;
    } else if (isPlainObject(arg) && Object.keys(arg).every(isFree)) {
      Object.assign(fields, arg);
    } else {
      ((fields.args ??= []) as unknown[]).push(isError(arg) ? errorAsData(arg) : arg);
    }
  }
  return { message, fields };
}

/**
 * A child logger for each site. pino turns a child's bindings into JSON once, where a field is
 * converted on every call and would take twice as long as the rest of it.
 */
function childrenOf(logger: PinoLogger): (site: Site) => PinoLogger {
  // A child misses later changes to its parent's bindings, and in some versions to its level.
  const key = Object.getOwnPropertySymbols(logger).find((s) => s.description === "pino.chindings");
  if (!key) return (site) => logger.child({ site });
  const byLine: { site: Site; child: PinoLogger; level: string; bindings: unknown }[][] = [];
  return (site) => {
    const { level } = logger;
    const bindings: unknown = Reflect.get(logger, key);
    const known = (byLine[site.line] ??= []);
    const index = known.findIndex(
      ({ site: seen }) =>
        seen.column === site.column &&
        seen.file === site.file &&
        seen.module === site.module &&
        seen.function === site.function,
    );
    let entry = known[index];
    if (entry?.level !== level || entry.bindings !== bindings) {
      entry = { site, child: logger.child({ site }), level, bindings };
      known[index < 0 ? known.length : index] = entry;
    }
    return entry.child;
  };
}

/** `export const { enabled, write } = pinoSink(pino())`. The site is the record's `site` field. */
export function pinoSink(logger: PinoLogger): LogSink {
  const childAt = childrenOf(logger);
  return {
    enabled: (level) => logger.isLevelEnabled(level),
    write({ level, args, site }) {
      const { message, fields } = arrange(args, "err");
      childAt(site)[level](fields, message); // with no argument after it, a message is no format
    },
  };
}

/**
 * `export const { enabled, write } = logTapeSink(getLogger)`. The module `shop/src/db` logs to the
 * category `["shop", "src", "db"]`, and the site is the record's `site` property.
 */
export function logTapeSink(getLogger: (category: string[]) => LogTapeLogger): LogSink {
  const loggers = new Map<string, LogTapeLogger>();
  const loggerOf = (module: string): LogTapeLogger => {
    let logger = loggers.get(module);
    if (!logger) loggers.set(module, (logger = getLogger(module.split("/"))));
    return logger;
  };
  return {
    enabled: (level, module) => loggerOf(module).isEnabledFor(level === "warn" ? "warning" : level),
    write({ level, args, site }) {
      const { message, fields } = arrange(args, "error");
      const text = message ?? (isError(fields.error) ? fields.error.message : "");
      // LogTape reads a message as a template only if it has an opening brace.
      const template = text.includes("{") ? text.replace(/[{}]/g, "$&$&") : text;
      loggerOf(site.module)[level](template, { ...fields, site });
    },
  };
}
