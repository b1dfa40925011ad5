// `dump.changed` and `dump.changed.by`. For the latter, the first of the labels and values is the key.
import type { DumpRecord, Site } from "../api";
import type { Change, Seen } from "./compare";
import type { Print } from "./dump";
import type { Entry } from "./format";
import type { SinkLoader } from "./sinks";

declare const changesWithin: typeof import("./compare").changesWithin;
declare const dumpResult: typeof import("./dump").dumpResult;
declare const entriesOf: typeof import("./format").entriesOf;
declare const formatEntries: typeof import("./format").formatEntries;
declare const looksSame: typeof import("./compare").looksSame;
declare const seenOf: typeof import("./compare").seenOf;
declare const writeDump: typeof import("./dump").writeDump;

/** What was seen last. Keys are numbered as they come, to tell objects apart that look alike. */
export interface Memory {
  number?: number;
  seen?: Seen[];
}

/** What one call in the source keeps. */
export interface Memories {
  isKeyed: boolean;
  count?: number;
  ofObjects?: WeakMap<object, Memory>;
  ofOthers?: Map<unknown, Memory>;
}

/** How one value differs from the last time: in some of its parts, as a whole, or not at all. */
export interface Difference {
  label: string;
  now: Seen;
  parts: Change[];
  replaces: Seen | undefined;
}

export function memoryFor(memories: Memories, key: unknown): Memory {
  if (Object(key) === key) {
    const ofObjects = (memories.ofObjects ??= new WeakMap<object, Memory>());
    if (!ofObjects.has(key as object))
      ofObjects.set(key as object, { number: (memories.count = (memories.count ?? 0) + 1) });
    return ofObjects.get(key as object) as Memory;
  }
  // A key moves to the end when it is used, and the first is forgotten when there are too many.
  const ofOthers = (memories.ofOthers ??= new Map<unknown, Memory>());
  const memory = ofOthers.get(key) ?? {};
  ofOthers.delete(key);
  ofOthers.set(key, memory);
  if (ofOthers.size > 5000) ofOthers.delete(ofOthers.keys().next().value);
  return memory;
}

export function differencesSince(
  memory: Memory,
  labels: string[],
  values: unknown[],
): Difference[] | undefined {
  // `undefined` if there is nothing new to print.
  const last = memory.seen;
  memory.seen = values.map((value) => seenOf(value));
  const differences = memory.seen.map((now, i): Difference => {
    const before = last?.[i] ?? now;
    const parts = now.kind === "instance" ? undefined : changesWithin(before, now);
    const isReplaced = !parts && !Object.is(before.value, now.value);
    return {
      label: labels[i] ?? "",
      now,
      parts: parts ?? [],
      replaces: isReplaced ? before : undefined,
    };
  });
  return !last || differences.some((one) => one.replaces || one.parts.length > 0)
    ? differences
    : undefined;
}

export function keyText(key: unknown): string {
  return Object(key) === key ? "…" : String(key);
}

export function partLabel({ label, now }: Difference, key: unknown): string {
  // As the program would spell the part: `props.id`, `rows[2]`, `prices.get("tea")`.
  const holder = label.replace(/^\.\.\./, "");
  const path = /^[\w$.?![\]]+$|^\[.*\]$/.test(holder) ? holder : `(${holder})`;
  const written =
    typeof key === "string" && now.kind !== "array" ? JSON.stringify(key) : keyText(key);
  if (now.kind === "set") return holder;
  if (now.kind === "map") return `${path}.get(${written})`;
  if (!/^[A-Za-z_$][\w$]*$/.test(key as string)) return `${path}[${written}]`;
  return holder.startsWith("{") ? (key as string) : `${path}.${key as string}`;
}

export function changeEntry(label: string, kind: Change["kind"], values: unknown[]): Entry {
  if (kind !== "replaced") return { label: `${label} (${kind})`, sign: ":", values };
  if (!looksSame(values[0], values[1])) return { label, sign: ":", values };
  return {
    label: `${label} (a new object that looks the same)`,
    sign: ":",
    values: values.slice(1),
  };
}

export function changeEntries(difference: Difference): Entry[] {
  const { label, now, parts, replaces } = difference;
  if (replaces) return [changeEntry(label, "replaced", [replaces.value, now.value])];
  // A literal is a caption.
  if (!label) return entriesOf([], [now.value]);
  const entries = parts
    .slice(0, 50)
    .map((part) => changeEntry(partLabel(difference, part.key), part.kind, part.values));
  const left = parts.length - entries.length;
  return left > 0
    ? entries.concat(entriesOf([], [`and ${left} more changes to ${label}`]))
    : entries;
}

export function dumpChanged(
  print: Print,
  prefix: string,
  labels: string[],
  values: unknown[],
  memories: Memories,
): unknown {
  const start = memories.isKeyed ? 1 : 0;
  const memory = memoryFor(memories, memories.isKeyed && values[0]);
  const isFirst = !memory.seen;
  const differences = differencesSince(memory, labels.slice(start), values.slice(start));
  if (differences) {
    const keyLabel = memory.number ? `${labels[0]} #${memory.number}` : (labels[0] as string);
    const key = entriesOf([keyLabel], values.slice(0, start), { depth: 0 });
    const news = isFirst
      ? entriesOf(labels.slice(start), values.slice(start))
      : differences.flatMap(changeEntries);
    print(formatEntries(prefix, key.concat(news), isFirst || news.length <= 3 ? ", " : "\n  "));
  }
  return dumpResult(labels.slice(start), values.slice(start));
}

export function dumpChangedTo(
  sink: SinkLoader,
  site: Site,
  labels: string[],
  values: unknown[],
  memories: Memories,
): unknown {
  const start = memories.isKeyed ? 1 : 0;
  const memory = memoryFor(memories, memories.isKeyed && values[0]);
  const differences = differencesSince(memory, labels.slice(start), values.slice(start));
  if (differences) {
    const entries = values.map((value, i): DumpRecord["entries"][number] => {
      const entry = { label: labels[i] || undefined, value };
      const changed = differences[i - start]?.parts.map((part) => keyText(part.key)) ?? [];
      return changed.length > 0 ? Object.assign(entry, { changed }) : entry;
    });
    writeDump(sink, { site, entries });
  }
  return dumpResult(labels.slice(start), values.slice(start));
}
