import type { Level, LogSink, Site } from "../api.js";
import { arrange, type Fields } from "./arrange.js";
import { layoutOf, symbolOf } from "./pino-layout.js";

/** What `pinoSink` uses of a pino logger. */
export interface PinoLogger extends Record<Level, (fields: object, message?: string) => void> {
  level: string;
  /** Missing from the browser build of pino 8. */
  isLevelEnabled?(level: string): boolean;
  levels?: { values: Record<string, number> };
  child(bindings: Fields): PinoLogger;
}

/**
 * A child logger for each site. pino turns a child's bindings into JSON once, where a field is
 * converted on every call and would take twice as long as the rest of it.
 */
function childrenOf(logger: PinoLogger): (site: Site) => PinoLogger {
  // A child misses later changes to its parent's bindings, and in some versions to its level.
  const key = symbolOf(logger, "chindings");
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
  const layout = layoutOf(logger);
  return {
    enabled(level) {
      if (logger.isLevelEnabled) return logger.isLevelEnabled(level);
      const values = logger.levels?.values ?? {};
      return (values[level] ?? 0) >= (values[logger.level] ?? Infinity);
    },
    write({ level, args, site }) {
      const { message, fields } = arrange(args, layout);
      if (message === undefined) childAt(site)[level](fields);
      else childAt(site)[level](fields, message); // with no argument after it, a message is no format
    },
  };
}
