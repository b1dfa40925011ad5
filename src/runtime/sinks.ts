import type { Level, LogRecord, Site } from "../api";

declare const hasColors: typeof import("./node").hasColors;
declare const nodeProcess: typeof import("./node").nodeProcess;
declare const PREFIX: string;

export interface Sink {
  enabled?: (level: Level, module: string) => boolean;
  write: (record: object) => void;
}

/** Gives a sink's module. Its properties are this file's state for that sink. */
export type SinkLoader = (() => Record<string, unknown> | undefined) & {
  sink?: Sink;
  busy?: boolean;
};

/** `undefined` while the module is still loading, as it is when it or one of its imports logs. */
export function loadedSink(load: SinkLoader): Sink | undefined {
  if (load.sink) return load.sink;
  try {
    const module = load() ?? {};
    const sink = ("write" in module ? module : "default" in module && module.default) as Sink;
    if (typeof sink?.write === "function") load.sink = sink;
  } catch (error) {
    if (!/initiali[sz]/.test(String(error)) || (error as Error).name !== "ReferenceError")
      throw error;
  }
  return load.sink;
}

/** `fallback` takes what the sink cannot: records from while it loads, or from its own `write`. */
export function writeTo<R extends object>(
  load: SinkLoader,
  record: R,
  fallback: (r: R) => void,
): void {
  const sink = loadedSink(load);
  if (!sink || load.busy) return fallback(record);
  load.busy = true;
  try {
    sink.write(record);
  } finally {
    load.busy = false;
  }
}

export function logEnabled(load: SinkLoader, level: Level, module: string): boolean {
  const sink = loadedSink(load);
  return !sink?.enabled || sink.enabled(level, module);
}

/** On a terminal, or where colour is forced, the level comes first. Elsewhere the console's method tells it. */
export function withLevel(level: Level, place: string): string {
  const stream = level === "debug" || level === "info" ? "stdout" : "stderr";
  const name = level.toUpperCase().padEnd(5);
  if (!hasColors(stream)) return nodeProcess()?.[stream]?.isTTY ? `${name} ${place}` : place;
  const color = { trace: 90, debug: 34, info: 32, warn: 33, error: 31, fatal: 35 }[level];
  return `\x1b[${color}m${name}\x1b[39m \x1b[2m${place}\x1b[22m`;
}

/** A field that is empty takes the space before it along. A name cannot start a line, or steer a terminal. */
export function placeText(template: string, site: Site): string {
  const escaped = (control: string): string =>
    `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return template.replace(/( ?)\{(\w+)\}/g, (_, space: string, key: keyof Site | "name") => {
    const text = key === "name" ? site.file.split("/").pop() : String(site[key]);
    return text ? space + text.replace(/[^ -~\xa0-\u2027\u202a-\uffff]/g, escaped) : "";
  });
}

export function logToConsole({ level, args, site }: LogRecord): void {
  const prefix = placeText(PREFIX, site);
  console[level === "fatal" ? "error" : level]("%s", withLevel(level, prefix), ...args);
}

export function log(load: SinkLoader, record: LogRecord): void {
  writeTo(load, record, logToConsole);
}
