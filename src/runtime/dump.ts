import type { Site } from "../api";
import type { Inspect } from "./inspect";
import type { SinkLoader } from "./sinks";

declare const nodeProcess: typeof import("./inspect").nodeProcess;
declare const nodeInspector: typeof import("./inspect").nodeInspector;
declare const hasColors: typeof import("./inspect").hasColors;
declare const inspectValue: typeof import("./inspect").inspectValue;
declare const safeDepth: typeof import("./environment").safeDepth;
declare const DUMP_STREAM: "stdout" | "stderr";
declare const writeTo: typeof import("./sinks").writeTo;

/** `console.log`, called from the dump's own line so that DevTools links there. */
type Print = (args: unknown[]) => void;

/**
 * The arguments for `console.log`. A literal's label is empty. If any value takes several lines, the
 * place stands alone, with each entry under it.
 */
export function formatDump(
  prefix: string,
  labels: string[],
  values: unknown[],
  separator = ", ",
): unknown[] {
  const live: unknown[] = [];
  const colors = hasColors(DUMP_STREAM);
  // Before Node 20.16 the inspector must come to us, as it does to a custom inspect method.
  const render = (_depth: number, _options: unknown, inspect?: Inspect): string => {
    const plain = (text: string): string => (inspect ? text : text.replace(/%/g, "%%"));
    const paint = (code: number, text: string): string =>
      colors ? `\x1b[${code}m${text}\x1b[22m` : plain(text);
    const entries = labels.map((label, i) =>
      label || typeof values[i] !== "string"
        ? (label && `${paint(1, label)} = `) +
          (inspect ? inspectValue(inspect, values[i], colors) : (live.push(values[i]), "%o"))
        : plain(values[i]),
    );
    const text = /\n/.test(entries as never)
      ? `\n${entries.join("\n")}`.replace(/\n/g, "\n  ")
      : entries.length
        ? ` ${entries.join(separator)}`
        : "";
    return paint(2, prefix) + text;
  };
  const inspect = nodeInspector();
  const text = render(0, 0, inspect);
  // A lone argument is never read as a format.
  if (nodeProcess())
    return [inspect ? text : { [Symbol.for("nodejs.util.inspect.custom")]: render }];
  // Some consoles leave `%%` as it is unless a second argument follows.
  return live.length ? [text as unknown].concat(live) : [`${text}%s`, ""];
}

/** The console's method for standard error. In a browser that would show a dump as an error. */
export function toStderr(): "error" | "log" {
  return nodeProcess() ? "error" : "log";
}

/** What `dump` returns. A spread is one entry, but any number of arguments. */
export function dumpResult(labels: string[], values: unknown[]): unknown {
  const isSpread = (i: number): boolean => labels[i]?.startsWith("...") === true;
  if (values.length === 1 && !isSpread(0)) return values[0];
  return values.flatMap((value, i) => (isSpread(i) ? value : [value]));
}

export function dump(print: Print, prefix: string, labels: string[], values: unknown[]): unknown {
  print(formatDump(prefix, labels, values));
  return dumpResult(labels, values);
}

export function dumpTo(sink: SinkLoader, site: Site, labels: string[], values: unknown[]): unknown {
  const entries = values.map((value, i) => ({ label: labels[i] || undefined, value }));
  writeTo(sink, { site, entries }, (record) =>
    console[DUMP_STREAM === "stderr" ? toStderr() : "log"](record),
  );
  return dumpResult(labels, values);
}

/** How deep a link may be shown. A number or a boolean is safe, whatever it was computed from. */
export function linkDepth(value: unknown, fromEnvironment?: boolean): number {
  const isSafe = value == null || typeof value === "number" || typeof value === "boolean";
  return fromEnvironment && !isSafe ? -1 : safeDepth(value);
}

/** Under Node a link's value is shown as text made now, since a later link may change it. */
export function step(steps: unknown[][], label: string, value: unknown, secret?: boolean): unknown {
  const inspect = nodeInspector();
  const depth = linkDepth(value, secret);
  const shown = depth < 0 ? "[environment]" : value;
  const text =
    inspect && inspectValue(inspect, shown, hasColors(DUMP_STREAM), depth < 0 ? 8 : depth);
  steps.push([label, inspect ? { [inspect.custom]: () => text } : shown]);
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
