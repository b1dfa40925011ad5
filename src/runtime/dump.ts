import type { DumpRecord, Site } from "../api";
import type { Inspect } from "./node";
import type { SinkLoader } from "./sinks";

declare const nodeProcess: typeof import("./node").nodeProcess;
declare const nodeUtil: typeof import("./node").nodeUtil;
declare const hasColors: typeof import("./node").hasColors;
declare const inspectValue: typeof import("./inspect").inspectValue;
declare const safeDepth: typeof import("./environment").safeDepth;
declare const DUMP_STREAM: "stdout" | "stderr";
declare const writeTo: typeof import("./sinks").writeTo;

/** `console.log`, called from the dump's own line so that DevTools links there. */
export type Print = (args: unknown[]) => void;

export function dumpText(
  inspect: Inspect,
  prefix: string,
  labels: string[],
  values: unknown[],
  separator: string,
): string {
  // A literal has no label. If any value takes several lines, the place stands alone above the entries.
  const colors = hasColors(DUMP_STREAM) === true;
  const dim = (text: string): string => (colors ? `\x1b[2m${text}\x1b[22m` : text);
  const bold = (text: string): string => (colors ? `\x1b[1m${text}\x1b[22m` : text);
  const entries = values.map((value, i) => {
    const label = labels[i];
    if (!label) return typeof value === "string" ? value : inspectValue(inspect, value, colors);
    return `${bold(label)} = ${inspectValue(inspect, value, colors)}`;
  });
  return dim(prefix) + joinEntries(entries, separator);
}

export function joinEntries(entries: string[], separator: string): string {
  if (entries.some((entry) => entry.includes("\n")))
    return `\n${entries.join("\n")}`.replace(/\n/g, "\n  ");
  return entries.length > 0 ? ` ${entries.join(separator)}` : "";
}

export function browserArguments(
  prefix: string,
  labels: string[],
  values: unknown[],
  separator: string,
): unknown[] {
  // A browser is given the values themselves, each in the place of a `%o`, so that they can be opened.
  const escape = (text: string): string => text.replace(/%/g, "%%");
  // Tools that forward the console turn an error into text, which `%o` would quote. So the format
  // ends at the first error, and the rest are arguments of their own.
  const errorAt = values.findIndex((value) => value instanceof Error);
  const formatted = errorAt < 0 ? values : values.slice(0, errorAt + 1);
  const args: unknown[] = [];
  const entries = formatted.map((value, i) => {
    const label = labels[i] ? `${escape(labels[i])} =` : "";
    if (!label && typeof value === "string") return escape(value);
    args.push(value);
    return i === errorAt ? label : `${label} %o`.trimStart();
  });
  for (let i = formatted.length; i < values.length; i++)
    args.push(`${separator}${labels[i] ? `${labels[i]} =` : ""}`.trimEnd(), values[i]);
  const format = escape(prefix) + joinEntries(entries, separator);
  // Some consoles leave `%%` as it is unless a second argument follows.
  return args.length > 0 ? [format as unknown].concat(args) : [`${format}%s`, ""];
}

export function formatDump(
  prefix: string,
  labels: string[],
  values: unknown[],
  separator = ", ",
): unknown[] {
  // The arguments for the console. Under Node that is one, which is never read as a format.
  if (!nodeProcess()) return browserArguments(prefix, labels, values, separator);
  const util = nodeUtil();
  if (util) return [dumpText(util.inspect, prefix, labels, values, separator)];
  // Before Node 20.16 the inspector must come to us, as it does to a custom inspect method.
  const show = (_depth: number, _options: unknown, inspect: Inspect): string =>
    dumpText(inspect, prefix, labels, values, separator);
  return [{ [Symbol.for("nodejs.util.inspect.custom")]: show }];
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

export function dump(print: Print, prefix: string, labels: string[], values: unknown[]): unknown {
  print(formatDump(prefix, labels, values));
  return dumpResult(labels, values);
}

export function writeDump(sink: SinkLoader, record: DumpRecord): void {
  writeTo(sink, record, () => console[DUMP_STREAM === "stderr" ? toStderr() : "log"](record));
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

export function step(steps: unknown[][], label: string, value: unknown, secret?: boolean): unknown {
  // Under Node a link's value is made into text now, since a later link may change it.
  const inspect = nodeUtil()?.inspect;
  const depth = linkDepth(value, secret);
  let shown = depth < 0 ? "[environment]" : value;
  if (inspect) {
    const text = inspectValue(
      inspect,
      shown,
      hasColors(DUMP_STREAM) === true,
      depth < 0 ? 8 : depth,
    );
    shown = { [inspect.custom]: () => text };
  }
  steps.push([label, shown]);
  return value;
}

export function stepTo(
  sink: SinkLoader,
  site: Site,
  label: string,
  value: unknown,
  secret?: boolean,
): unknown {
  dumpTo(sink, site, [label], [linkDepth(value, secret) < 0 ? "[environment]" : value]);
  return value;
}

export function dumpSteps(
  print: Print,
  prefix: string,
  steps: unknown[][],
  last: unknown,
): unknown {
  const labels = steps.map((entry) => entry[0] as string);
  const values = steps.map((entry) => entry[1]);
  print(formatDump(prefix, labels, values, "\n  "));
  return last;
}
