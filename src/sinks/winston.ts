import type { Level, LogSink } from "../api.js";
import { arrange, publicFields, type Layout } from "./arrange.js";
import { fit, fitFields, type SinkOptions } from "./fit.js";
import { nearestLevels } from "./levels.js";
import { hasToJson, isObject, isPlainObject, type Fields } from "./values.js";

/** What `winstonSink` uses of a winston logger. */
export interface WinstonLogger {
  level?: string;
  levels?: Record<string, number>;
  silent?: boolean;
  defaultMeta?: unknown;
  isLevelEnabled?(level: string): boolean;
  log(info: { level: string; message: string }): unknown;
  write?(info: never): unknown;
  child?(fields: object): WinstonLogger;
}

const NPM_LEVELS = { error: 0, warn: 1, info: 2, debug: 5, silly: 6 };
const LEVEL = Symbol.for("level");

const ERROR_PARTS = new Set(["name", "message", "stack", "cause", "errors"]);

/** winston's formats see an Error's own fields at the top of the record, and mask or drop them there. */
function liftErrorFields(data: Fields, { reserved }: Layout): Fields {
  const shown = isObject(data.error) && hasToJson(data.error) ? data.error.toJSON() : data.error;
  if (!isObject(shown) || !isPlainObject(shown)) return data;
  const isLifted = ([key]: [string, unknown]): boolean =>
    !ERROR_PARTS.has(key) && !reserved.has(key) && !Object.hasOwn(data, key);
  const entries = Object.entries(shown);
  const error = Object.fromEntries(entries.filter((entry) => !isLifted(entry)));
  return { ...Object.fromEntries(entries.filter(isLifted)), ...data, error };
}

/** `export const { enabled, write } = winstonSink(logger)`. The site is the record's `site` field. */
export function winstonSink(given: WinstonLogger, { maxLength }: SinkOptions = {}): LogSink {
  // The `winston` module is a logger too, but only a child of it shows how it is configured.
  const logger = given.levels ? given : (given.child?.({}) ?? given);
  const layout: Layout = {
    errorKey: "error",
    messageKey: "message",
    reserved: new Set(["site", "args", "level", "message", "splat", "toJSON", "__proto__"]),
    fieldsOf: publicFields,
    maxLength,
  };
  let levels: Record<string, number> = {};
  let names = nearestLevels([]);
  const nameOf = (level: Level): string => {
    if (levels !== (levels = logger.levels ?? NPM_LEVELS)) {
      const ranked = Object.entries(levels).sort(([, a], [, b]) => b - a);
      names = nearestLevels(ranked.map(([name]) => name));
    }
    return names[level];
  };
  return {
    enabled(level) {
      const name = nameOf(level);
      // If its own level is not among its levels, it says no to all, and yet its transports write.
      const knows = levels[logger.level as string] !== undefined;
      return !logger.silent && (!knows || (logger.isLevelEnabled?.(name) ?? true));
    },
    write({ level, args, site }) {
      const { message, fields, error } = arrange(args, layout);
      const name = nameOf(level);
      const text = message ?? (fit(error?.message ?? "", "json", maxLength) as string);
      // winston's formats look for a stack at the top.
      const all = fitFields(error ? { stack: error.stack, ...fields } : fields, "json", maxLength);
      const data = error && args.includes(error) ? liftErrorFields(all, layout) : all;
      const info = { level: name, message: text, ...data, site };
      // Given one object, `log` lets the defaults overwrite it.
      if (!logger.defaultMeta || !logger.write) logger.log(info);
      else logger.write({ ...(logger.defaultMeta as Fields), ...info, [LEVEL]: name } as never);
    },
  };
}
