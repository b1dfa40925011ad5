import type { Level, LogSink } from "../api.js";
import {
  arrange,
  errorAsData,
  isError,
  isPlainObject,
  RESERVED,
  type Fields,
  type Layout,
} from "./arrange.js";

type LogTapeLevel = Exclude<Level, "warn"> | "warning";

/** What `logTapeSink` uses of a LogTape logger. */
export interface LogTapeLogger extends Record<
  Level,
  (message: string, properties: Fields) => void
> {
  /** LogTape 1 lacks this, and filters a record only once it is made. */
  isEnabledFor?(level: LogTapeLevel): boolean;
}

const LAYOUT: Layout = {
  errorKey: "error",
  reserved: new Set([...RESERVED, "msg"]),
  fieldsOf: (value) => (isPlainObject(value) ? value : undefined),
  aside: (value) => (isError(value) ? errorAsData(value) : value),
};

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
    enabled: (level, module) =>
      loggerOf(module).isEnabledFor?.(level === "warn" ? "warning" : level) ?? true,
    write({ level, args, site }) {
      const { message, fields } = arrange(args, LAYOUT);
      const text = message ?? (isError(fields.error) ? fields.error.message : "");
      // LogTape reads a message as a template only if it has an opening brace.
      const template = text.includes("{") ? text.replace(/[{}]/g, "$&$&") : text;
      loggerOf(site.module)[level](template, { ...fields, site });
    },
  };
}
