// `dump`, `dump.deep`, `dump.steps` and `dump.time`. Each has one helper that prints and one that writes
// to a sink. Both take the labels and the values, and give what the macro's call does.
import type { DumpRecord, Site } from "../api";
import type { SinkLoader } from "./sinks";

declare const entriesOf: typeof import("./format").entriesOf;
declare const formatEntries: typeof import("./format").formatEntries;
declare const nodeProcess: typeof import("./node").nodeProcess;
declare const placeText: typeof import("./sinks").placeText;
declare const safeDepth: typeof import("./environment").safeDepth;
declare const writeTo: typeof import("./sinks").writeTo;
declare const DUMP_STREAM: "stdout" | "stderr";
declare const PREFIX: string;

/** `console.log`, called from the dump's own line so that DevTools links there. */
export type Print = (args: unknown[]) => void;

export function formatDump(
  prefix: string,
  labels: string[],
  values: unknown[],
  isDeep?: boolean,
): unknown[] {
  return formatEntries(prefix, entriesOf(labels, values, { isDeep }));
}

export function toStderr(): "error" | "log" {
  // A browser would show the dump as an error.
  return nodeProcess() ? "error" : "log";
}

export function dumpResult(labels: string[], values: unknown[]): unknown {
  // What `dump` returns. A spread is one entry, but any number of arguments.
  const isSpread = (i: number): boolean => labels[i]?.startsWith("...") === true;
  if (values.length === 1 && !isSpread(0)) return values[0];
  return values.flatMap((value, i) => (isSpread(i) ? value : [value]));
}

export function dump(
  print: Print,
  prefix: string,
  labels: string[],
  values: unknown[],
  isDeep?: boolean,
): unknown {
  print(formatDump(prefix, labels, values, isDeep));
  return dumpResult(labels, values);
}

export function writeDump(sink: SinkLoader, record: DumpRecord): void {
  // What the sink cannot take is printed as any dump is.
  writeTo(sink, record, ({ site, entries }) => {
    const labels = entries.map((entry) => entry.label ?? "");
    const args = formatDump(
      placeText(PREFIX, site),
      labels,
      entries.map((entry) => entry.value),
    );
    console[DUMP_STREAM === "stderr" ? toStderr() : "log"](...args);
  });
}

export function dumpTo(sink: SinkLoader, site: Site, labels: string[], values: unknown[]): unknown {
  const entries = values.map((value, i) => ({ label: labels[i] || undefined, value }));
  writeDump(sink, { site, entries });
  return dumpResult(labels, values);
}

export function linkDepth(value: unknown, fromEnvironment?: boolean): number {
  // How deep a link may be shown. A number or a boolean is safe, whatever it was computed from.
  const isSafe = value == null || typeof value === "number" || typeof value === "boolean";
  return fromEnvironment && !isSafe ? -1 : safeDepth(value);
}

export function dumpStep(
  print: Print,
  prefix: string,
  labels: string[],
  values: unknown[],
  secret?: boolean,
): unknown {
  const depth = linkDepth(values[0], secret);
  const entries =
    depth < 0
      ? entriesOf(labels, ["[environment]"])
      : entriesOf(labels, values, { safeDepth: depth });
  print(formatEntries(prefix, entries));
  return values[0];
}

export function dumpStepTo(
  sink: SinkLoader,
  site: Site,
  labels: string[],
  values: unknown[],
  secret?: boolean,
): unknown {
  dumpTo(sink, site, labels, linkDepth(values[0], secret) < 0 ? ["[environment]"] : values);
  return values[0];
}

export function now(): number {
  // Fake timers replace `performance` and `Date`, but not this. Nor does it make a page of Next.js dynamic.
  const seconds = nodeProcess()?.uptime?.();
  if (seconds !== undefined) return seconds * 1000;
  return typeof performance === "object" ? performance.now() : Date.now();
}

export function dumpTime(
  print: Print,
  prefix: string,
  labels: string[],
  timed: [start: number, value: unknown],
): unknown {
  const milliseconds = (now() - timed[0]).toFixed(2);
  return dump(print, prefix, [`${labels[0]} (${milliseconds} ms)`], [timed[1]]);
}

export function dumpTimeTo(
  sink: SinkLoader,
  site: Site,
  labels: string[],
  timed: [start: number, value: unknown],
): unknown {
  const entry = { label: labels[0], value: timed[1], milliseconds: now() - timed[0] };
  writeDump(sink, { site, entries: [entry] });
  return timed[1];
}
