import type { Level, LogSink, Site } from "../api.js";
import { arrange } from "./arrange.js";
import { cutText, type SinkOptions } from "./fit.js";
import { nearestLevels } from "./levels.js";
import { bounded, layoutOf, symbolOf } from "./pino-layout.js";
import type { Fields } from "./values.js";

type Method = (fields: object, message?: string) => void;

/** What `pinoSink` uses of a pino logger. */
export interface PinoLogger extends Partial<Record<Level, Method>> {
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
export function pinoSink(logger: PinoLogger, { maxLength }: SinkOptions = {}): LogSink {
  const childAt = childrenOf(bounded(logger, maxLength));
  const layout = layoutOf(logger, maxLength);
  const values = logger.levels?.values ?? {};
  const names = nearestLevels(
    Object.keys(values).sort((a, b) => Number(values[a]) - Number(values[b])),
  );
  return {
    enabled: (level) =>
      logger.isLevelEnabled?.(names[level]) ??
      (values[names[level]] ?? 0) >= (values[logger.level] ?? Infinity),
    write({ level, args, site }) {
      const { message, fields, error } = arrange(args, layout);
      const child = childAt(site) as unknown as Record<Level, Method>;
      const name = names[level] as Level;
      // pino would take a long error's message whole.
      const fallback =
        typeof error?.message === "string" ? cutText(error.message, maxLength) : undefined;
      const text = message ?? (fallback === error?.message ? undefined : fallback);
      if (text === undefined) child[name](fields);
      else child[name](fields, text); // with no argument after it, a message is no format
    },
  };
}
