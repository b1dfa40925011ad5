import type { Level, LogSink } from "../api.js";
import { arrange, publicFields, RESERVED, type Layout } from "./arrange.js";
import { cutText, fit, fitFields, type SinkOptions } from "./fit.js";
import { isError, isPlainObject, type Fields } from "./values.js";

type LogTapeLevel = Exclude<Level, "warn"> | "warning";

/** What `logTapeSink` uses of a LogTape logger. */
export interface LogTapeLogger extends Record<
  Level,
  (message: string, properties: Fields) => void
> {
  /** LogTape 1 lacks this, and filters a record only once it is made. */
  isEnabledFor?(level: LogTapeLevel): boolean;
}

const plainFields = (value: object): object | undefined =>
  isPlainObject(value) ? value : undefined;

/**
 * `export const { enabled, write } = logTapeSink(getLogger)`. The module `shop/src/db` logs to the
 * category `["shop", "src", "db"]`, and the site is the record's `site` property.
 */
export function logTapeSink(
  getLogger: (category: string[]) => LogTapeLogger,
  { maxLength }: SinkOptions = {},
): LogSink {
  const layout: Layout = {
    errorKey: "error",
    reserved: new Set([...RESERVED, "msg"]),
    fieldsOf: (value) => publicFields(value, plainFields),
    aside: (value) => (isError(value) ? fit(value, "json", maxLength) : value),
    maxLength,
  };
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
      const { message, fields, error } = arrange(args, layout);
      const text = message ?? cutText(String(error?.message ?? ""), maxLength);
      // LogTape reads a message as a template only if it has an opening brace.
      const template = text.includes("{") ? text.replace(/[{}]/g, "$&$&") : text;
      loggerOf(site.module)[level](template, { ...fitFields(fields, "live", maxLength), site });
    },
  };
}
