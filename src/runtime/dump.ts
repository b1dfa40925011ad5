import type { Site } from "../api";
import type { Inspect, Style } from "./inspect";
import type { SinkLoader } from "./sinks";

declare const nodeProcess: typeof import("./inspect").nodeProcess;
declare const nodeInspector: typeof import("./inspect").nodeInspector;
declare const hasColors: typeof import("./inspect").hasColors;
declare const inspectValue: typeof import("./inspect").inspectValue;
declare const holdsEnvironment: typeof import("./environment").holdsEnvironment;
declare const writeTo: typeof import("./sinks").writeTo;

/** `console.log`, called from the dump's own line so that DevTools links there. */
type Print = (args: unknown[]) => void;

/** A dump as text. If any value takes several lines, the place stands alone, with each entry under it. */
export function layOut(
  prefix: string,
  labels: string[],
  texts: string[],
  separator: string,
  colors: boolean,
): string {
  const place = colors ? `\x1b[2m${prefix}\x1b[22m` : prefix;
  const entries = texts.map((text, i) => {
    const label = labels[i] && (colors ? `\x1b[1m${labels[i]}\x1b[22m = ` : `${labels[i]} = `);
    return `${label ?? ""}${text}`;
  });
  if (texts.some((text) => text.includes("\n")))
    return [place].concat(entries).join("\n").replace(/\n/g, "\n  ");
  return entries.length > 0 ? `${place} ${entries.join(separator)}` : place;
}

/** The arguments for `console.log`. A literal's label is empty. */
export function formatDump(
  prefix: string,
  labels: string[],
  values: unknown[],
  style?: Style,
  separator = ", ",
): unknown[] {
  const isText = (i: number): boolean => !labels[i] && typeof values[i] === "string";
  if (nodeProcess()) {
    const colors = hasColors(style?.stream);
    const render = (inspect: Inspect): string => {
      const texts = values.map((value, i) =>
        isText(i) ? (value as string) : inspectValue(inspect, value, colors, style),
      );
      return layOut(prefix, labels, texts, separator, colors);
    };
    // A lone argument is never read as a format. Before Node 20.16 the inspector must come to us.
    const custom = (_depth: number, _options: object, inspect: Inspect): string => render(inspect);
    const inspect = nodeInspector();
    return [inspect ? render(inspect) : { [Symbol.for("nodejs.util.inspect.custom")]: custom }];
  }
  const escape = (text: string): string => text.replace(/%/g, "%%");
  const texts = values.map((value, i) => (isText(i) ? escape(value as string) : "%o"));
  const format = layOut(escape(prefix), labels.map(escape), texts, separator, false);
  const live = values.filter((_, i) => !isText(i));
  // Some consoles leave `%%` as it is unless a second argument follows.
  return live.length > 0 ? [format as unknown].concat(live) : [`${format}%s`, ""];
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

export function dump(
  print: Print,
  prefix: string,
  labels: string[],
  values: unknown[],
  style?: Style,
): unknown {
  print(formatDump(prefix, labels, values, style));
  return dumpResult(labels, values);
}

export function dumpTo(
  sink: SinkLoader,
  site: Site,
  labels: string[],
  values: unknown[],
  style?: Style,
): unknown {
  const entries = values.map((value, i) => ({ label: labels[i] || undefined, value }));
  writeTo(sink, { site, entries }, (record) => console[style?.stream ? toStderr() : "log"](record));
  return dumpResult(labels, values);
}

/** What a link shows. A number or a boolean is safe, whatever it was computed from. */
export function withoutEnvironment(value: unknown, fromEnvironment?: boolean): unknown {
  const isSafe = value == null || typeof value === "number" || typeof value === "boolean";
  return !isSafe && (fromEnvironment || holdsEnvironment(value)) ? "[environment]" : value;
}

/** Under Node a link's value is shown as text made now, since a later link may change it. */
export function step(
  steps: unknown[][],
  label: string,
  value: unknown,
  secret?: boolean,
  style?: Style,
): unknown {
  const inspect = nodeInspector();
  const shown = withoutEnvironment(value, secret);
  const text = inspect && inspectValue(inspect, shown, hasColors(style?.stream), style);
  steps.push([label, inspect ? { [inspect.custom]: () => text } : shown]);
  return value;
}

export function stepTo(
  sink: SinkLoader,
  site: Site,
  label: string,
  value: unknown,
  secret?: boolean,
  style?: Style,
): unknown {
  dumpTo(sink, site, [label], [withoutEnvironment(value, secret)], style);
  return value;
}

export function dumpSteps(
  print: Print,
  prefix: string,
  steps: unknown[][],
  last: unknown,
  style?: Style,
): unknown {
  const labels = steps.map((entry) => entry[0] as string);
  const values = steps.map((entry) => entry[1]);
  print(formatDump(prefix, labels, values, style, "\n  "));
  return last;
}
