// Turns the entries of a dump into arguments for the console.
import type { Manner } from "./inspect";
import type { Inspect } from "./node";

declare const hasColors: typeof import("./node").hasColors;
declare const inspectValue: typeof import("./inspect").inspectValue;
declare const nodeProcess: typeof import("./node").nodeProcess;
declare const nodeUtil: typeof import("./node").nodeUtil;
declare const DUMP_STREAM: "stdout" | "stderr";

/** `total = 3`, or `props.id: 1 → 2`. A literal has no label. */
export interface Entry {
  label: string;
  /** What follows the label. */
  sign: " =" | ":";
  /** One value, or the old one and the new. */
  values: unknown[];
  manner?: Manner | undefined;
}

export function entriesOf(labels: string[], values: unknown[], manner?: Manner): Entry[] {
  return values.map((value, i) => ({
    label: labels[i] ?? "",
    sign: " =",
    values: [value],
    manner,
  }));
}

export function captionOf({ label, values }: Entry): string | undefined {
  // A string with no label is printed as it is.
  return !label && values.length === 1 && typeof values[0] === "string" ? values[0] : undefined;
}

export function entryText(entry: Entry, inspect: Inspect, colors: boolean): string {
  const { label, sign, values, manner } = entry;
  const bold = colors ? `\x1b[1m${label}\x1b[22m` : label;
  const first = values[0];
  if (label && values.length === 1 && typeof first === "string" && first.trim().includes("\n"))
    return `${bold}${sign}${`\n${first}`.replace(/\r?\n/g, "\n  ")}`;
  const text =
    captionOf(entry) ??
    values.map((value) => inspectValue(inspect, value, colors, manner)).join(" → ");
  return label ? `${bold}${sign} ${text}` : text;
}

export function dumpText(
  inspect: Inspect,
  prefix: string,
  entries: Entry[],
  separator: string,
): string {
  const colors = hasColors(DUMP_STREAM) === true;
  const place = colors ? `\x1b[2m${prefix}\x1b[22m` : prefix;
  const texts = entries.map((entry) => entryText(entry, inspect, colors));
  // If one of several entries takes several lines, the place stands alone above them.
  if (texts.length > 1 && texts.some((text) => text.includes("\n")))
    return place + `\n${texts.join("\n")}`.replace(/\n/g, "\n  ");
  return texts.length > 0 ? `${place} ${texts.join(separator)}` : place;
}

export function browserArguments(prefix: string, entries: Entry[], separator: string): unknown[] {
  // A browser is given the values themselves, so that they can be opened. Nothing here looks into one.
  // Primitives go into the format, as `%o`. It ends at the first object, because tools that forward the
  // console to a terminal print an object well only as an argument of its own.
  const escape = (text: string): string => text.replace(/%/g, "%%");
  // Chrome would make "/page.tsx:3" a link that leads nowhere. An empty style between the two keeps it text.
  // An edge runtime, which has no document, would print the `%c`.
  const marked = "document" in globalThis ? prefix.replace(/(\/[\w.-]*)(?=:\d)/g, "$1\0") : prefix;
  const pieces = escape(marked).split("\0");
  const args: unknown[] = pieces.slice(1).map(() => "");
  let format = pieces.join("%c");
  let isFormatting = true;
  const add = (words: string, value: unknown): void => {
    if (!isFormatting) {
      args.push(
        words.trim() && words.replace(/^ | $/g, ""),
        typeof value === "string" ? JSON.stringify(value) : value,
      );
      return;
    }
    isFormatting = Object(value) !== value;
    format += isFormatting ? `${escape(words)}%o` : escape(words).trimEnd();
    args.push(value);
  };
  entries.forEach((entry, i) => {
    const start = i === 0 ? " " : separator;
    const caption = captionOf(entry);
    if (caption === undefined)
      entry.values.forEach((value, j) =>
        add(j > 0 ? " → " : start + (entry.label && `${entry.label}${entry.sign} `), value),
      );
    else if (isFormatting) format += escape(start + caption);
    else args.push(start + caption);
  });
  // Some consoles leave `%%` as it is unless a second argument follows.
  return args.length > 0 ? [format as unknown].concat(args) : [`${format}%s`, ""];
}

export function formatEntries(prefix: string, entries: Entry[], separator = ", "): unknown[] {
  // Under Node there is one argument, which is never read as a format.
  if (!nodeProcess()) return browserArguments(prefix, entries, separator);
  const util = nodeUtil();
  if (util) return [dumpText(util.inspect, prefix, entries, separator)];
  // Before Node 20.16 the inspector must come to us, as it does to a custom inspect method.
  const show = (_depth: number, _options: unknown, inspect: Inspect): string =>
    dumpText(inspect, prefix, entries, separator);
  return [{ [Symbol.for("nodejs.util.inspect.custom")]: show }];
}
