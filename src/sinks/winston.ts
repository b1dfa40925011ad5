import type { Level, LogSink } from "../api.js";
import { arrange, errorAsData, isError, ownFields, type Layout } from "./arrange.js";

/** What `winstonSink` uses of a winston logger. */
export interface WinstonLogger {
  levels?: Record<string, number>;
  silent?: boolean;
  isLevelEnabled?(level: string): boolean;
  log(info: { level: string; message: string }): unknown;
}

/** The first of these that the logger has. They cover winston's npm, syslog and cli levels. */
const LEVELS: Record<Level, string[]> = {
  trace: ["trace", "silly", "debug"],
  debug: ["debug", "verbose"],
  info: ["info"],
  warn: ["warn", "warning"],
  error: ["error"],
  fatal: ["fatal", "crit", "error"],
};

const LAYOUT: Layout = {
  errorKey: "error",
  reserved: new Set(["site", "args", "level", "message", "splat", "toJSON", "__proto__"]),
  fieldsOf: ownFields,
  aside: (value) => (isError(value) ? errorAsData(value) : value),
};

/** `export const { enabled, write } = winstonSink(logger)`. The site is the record's `site` field. */
export function winstonSink(logger: WinstonLogger): LogSink {
  // The `winston` module is a logger too, and has the default levels.
  const nameOf = (level: Level): string => {
    const { levels = { error: 0, warn: 1, info: 2, debug: 5, silly: 6 } } = logger;
    return LEVELS[level].find((name) => name in levels) ?? level;
  };
  return {
    enabled: (level) => !logger.silent && (logger.isLevelEnabled?.(nameOf(level)) ?? true),
    write({ level, args, site }) {
      const { message, fields } = arrange(args, LAYOUT);
      const error = isError(fields.error) ? fields.error : undefined;
      for (const [key, value] of Object.entries(fields))
        if (isError(value)) fields[key] = errorAsData(value);
      // winston's formats look for a stack at the top.
      const info = { ...(error && { stack: error.stack }), ...fields, site };
      logger.log({ level: nameOf(level), message: message ?? error?.message ?? "", ...info });
    },
  };
}
