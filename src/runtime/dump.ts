import type { Site } from "../api";
import type { Inspect } from "./inspect";
import type { SinkLoader } from "./sinks";

declare const nodeProcess: typeof import("./inspect").nodeProcess;
declare const nodeInspector: typeof import("./inspect").nodeInspector;
declare const inspectValue: typeof import("./inspect").inspectValue;
declare const holdsEnvironment: typeof import("./environment").holdsEnvironment;
declare const writeTo: typeof import("./sinks").writeTo;

/** `console.log`, called from the dump's own line so that DevTools links there. */
type Print = (args: unknown[]) => void;

/** The arguments for `console.log`. A literal's label is empty. */
export function formatDump(
  prefix: string,
  labels: string[],
  values: unknown[],
  separator = ", ",
): unknown[] {
  const line = (show: (value: unknown) => string, text: (text: string) => string): string =>
    text(prefix) +
    values
      .map((value, i) => {
        const start = (i > 0 ? separator : " ") + (labels[i] ? `${text(labels[i])} = ` : "");
        return start + (!labels[i] && typeof value === "string" ? text(value) : show(value));
      })
      .join("");
  if (nodeProcess()) {
    // A lone argument is never read as a format. Before Node 20.16 the inspector must come to us.
    const render = (inspect: Inspect): string =>
      line((v) => inspectValue(inspect, v, true), String);
    const custom = (_depth: number, _options: object, inspect: Inspect): string => render(inspect);
    const inspect = nodeInspector();
    return [inspect ? render(inspect) : { [Symbol.for("nodejs.util.inspect.custom")]: custom }];
  }
  const live: unknown[] = [];
  const format = line(
    (value) => (live.push(value), "%o"),
    (text) => text.replace(/%/g, "%%"),
  );
  // Some consoles leave `%%` as it is unless a second argument follows.
  return live.length > 0 ? [format, ...live] : [`${format}%s`, ""];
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
  writeTo(sink, { site, entries }, (record) => console.log(record));
  return dumpResult(labels, values);
}

/** What a link shows. A number or a boolean is safe, whatever it was computed from. */
export function withoutEnvironment(value: unknown, fromEnvironment?: boolean): unknown {
  const isSafe = value == null || typeof value === "number" || typeof value === "boolean";
  return !isSafe && (fromEnvironment || holdsEnvironment(value)) ? "[environment]" : value;
}

/** Under Node a link's value is shown as text made now, since a later link may change it. */
export function step(steps: unknown[][], label: string, value: unknown, secret?: boolean): unknown {
  const inspect = nodeInspector();
  const shown = withoutEnvironment(value, secret);
  const text = inspect && inspectValue(inspect, shown, true);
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
  dumpTo(sink, site, [label], [withoutEnvironment(value, secret)]);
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
