import type { Level, LogSink, Site } from "../api.js";
import { arrange } from "./arrange.js";
import { cutText, type SinkOptions } from "./fit.js";
import { nearestLevels } from "./levels.js";
import { hookOf, logThroughHook } from "./pino-hook.js";
import { bounded, layoutOf } from "./pino-layout.js";
import { read, standIn, symbolOf, type LogMethod } from "./pino-symbols.js";
import { isError, type Fields } from "./values.js";

type Method = (fields: object, message?: string) => void;

/** What `pinoSink` uses of a pino logger. */
export interface PinoLogger extends Partial<Record<Level, Method>> {
  level: string;
  /** Missing from the browser build of pino 8. */
  isLevelEnabled?(level: string): boolean;
  levels?: { values: Record<string, number> };
  child(bindings: Fields): PinoLogger;
}

/** An application's serialiser for `site` is for a field of its own, so it is not given ours. */
function childWith(logger: PinoLogger, site: Site): PinoLogger {
  const serializers = read(logger, "serializers") as Fields;
  if (!serializers.site) return logger.child({ site });
  const others = Object.assign(Object.create(null) as Fields, serializers, { site: undefined });
  return standIn(standIn(logger, { serializers: others }).child({ site }), { serializers });
}

/** After a fatal record the process may end, so pino flushes its stream. */
function flush(logger: PinoLogger): void {
  try {
    (read(logger, "stream") as { flushSync?(): void }).flushSync?.();
  } catch {
    // pino passes over a stream that is not ready, too.
  }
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
      entry = { site, child: childWith(logger, site), level, bindings };
      known[index < 0 ? known.length : index] = entry;
    }
    return entry.child;
  };
}

/** `export const { enabled, write } = pinoSink(pino())`. The site is the record's `site` field. */
export function pinoSink(logger: PinoLogger, { maxLength }: SinkOptions = {}): LogSink {
  const childAt = childrenOf(bounded(logger, maxLength));
  const layout = layoutOf(logger, maxLength);
  const isHooked = hookOf(logger) !== undefined;
  const values = logger.levels?.values ?? {};
  const names = nearestLevels(
    Object.keys(values).sort((a, b) => Number(values[a]) - Number(values[b])),
  );
  const enabled = (level: Level): boolean =>
    logger.isLevelEnabled?.(names[level]) ??
    (values[names[level]] ?? 0) >= (values[logger.level] ?? Infinity);
  return {
    enabled,
    write({ level, args, site }) {
      const child = childAt(site) as unknown as Record<Level, Method>;
      const name = names[level] as Level;
      if (isHooked && args.some(isError)) {
        if (!enabled(level)) return;
        logThroughHook(child, child[name] as LogMethod, Number(values[name]), args, layout);
        return name === "fatal" ? flush(logger) : undefined;
      }
      const { message, fields, error } = arrange(args, layout);
      // pino would take a long error's message whole.
      const fallback =
        typeof error?.message === "string" ? cutText(error.message, maxLength) : undefined;
      const text = message ?? (fallback === error?.message ? undefined : fallback);
      if (text === undefined) child[name](fields);
      else child[name](fields, text); // with no argument after it, a message is no format
    },
  };
}
