// `dump.changed` and `dump.time`. Each has one helper that prints, and one that writes to a sink.
import type { Site } from "../api";
import type { Print } from "./dump";
import type { SinkLoader } from "./sinks";

declare const dumpResult: typeof import("./dump").dumpResult;
declare const formatDump: typeof import("./dump").formatDump;
declare const writeDump: typeof import("./dump").writeDump;
declare const isObject: typeof import("./contents").isObject;
declare const proxyKind: typeof import("./contents").proxyKind;
declare const unref: typeof import("./contents").unref;

/** A value, and what its properties were if it is compared by those. */
export interface Seen {
  value: unknown;
  properties: Map<string, unknown> | undefined;
}

/** What one call of `dump.changed` saw when it last ran. */
export interface Last {
  seen?: Seen[];
}

export function seenOf(given: unknown, isSpread: boolean): Seen {
  // The properties are copied, so that a change inside the same object is noticed too.
  const value = unref(given);
  if (!isObject(value) || proxyKind(value) === "other") return { value, properties: undefined };
  const prototype = Object.getPrototypeOf(value) as object | null;
  const isPlain = prototype === null || Object.getPrototypeOf(prototype) === null;
  if (!isPlain && !isSpread) return { value, properties: undefined };
  const properties = new Map<string, unknown>();
  Object.keys(value).forEach((key) => {
    // A getter is not called, and counts as unchanged.
    const isData = "value" in (Object.getOwnPropertyDescriptor(value, key) ?? {});
    properties.set(key, isData ? unref(value[key]) : Reflect);
  });
  return { value, properties };
}

export function changedKeys(before: Seen, now: Seen): string[] | undefined {
  // `undefined` if nothing differs. No keys are named if the values are not both plain objects.
  const old = before.properties;
  const current = now.properties;
  if (!old || !current) return Object.is(before.value, now.value) ? undefined : [];
  const added = Array.from(current.keys()).filter((key) => !old.has(key));
  const others = Array.from(old.keys()).filter(
    (key) => !current.has(key) || !Object.is(old.get(key), current.get(key)),
  );
  return others.length + added.length > 0 ? others.concat(added) : undefined;
}

export function changesSince(
  last: Last,
  labels: string[],
  values: unknown[],
): string[][] | undefined {
  // For each value, the keys that differ. `undefined` if there is nothing new to print.
  const before = last.seen;
  const current = values.map((value, i) => seenOf(value, labels[i]?.startsWith("...") === true));
  last.seen = current;
  const changes = current.map((seen, i) => (before ? changedKeys(before[i] as Seen, seen) : []));
  const isNew = !before || changes.some((keys) => keys !== undefined);
  return isNew ? changes.map((keys) => keys ?? []) : undefined;
}

export function dumpChanged(
  print: Print,
  prefix: string,
  labels: string[],
  values: unknown[],
  last: Last,
): unknown {
  const noted = changesSince(last, labels, values)?.map((keys, i) =>
    keys.length > 0 ? `${labels[i]} (changed: ${keys.join(", ")})` : (labels[i] as string),
  );
  if (noted) print(formatDump(prefix, noted, values));
  return dumpResult(labels, values);
}

export function dumpChangedTo(
  sink: SinkLoader,
  site: Site,
  labels: string[],
  values: unknown[],
  last: Last,
): unknown {
  const entries = changesSince(last, labels, values)?.map((changed, i) => {
    const entry = { label: labels[i] || undefined, value: values[i] };
    return changed.length > 0 ? Object.assign(entry, { changed }) : entry;
  });
  if (entries) writeDump(sink, { site, entries });
  return dumpResult(labels, values);
}

export function now(): number {
  // Next.js makes a page dynamic if it reads the date, but not if it reads this clock.
  return typeof performance === "object" ? performance.now() : Date.now();
}

export function dumpTime(
  print: Print,
  prefix: string,
  label: string,
  start: number,
  value: unknown,
): unknown {
  const milliseconds = (now() - start).toFixed(2);
  print(formatDump(prefix, [`${label} (${milliseconds} ms)`], [value]));
  return value;
}

export function dumpTimeTo(
  sink: SinkLoader,
  site: Site,
  label: string,
  start: number,
  value: unknown,
): unknown {
  writeDump(sink, { site, entries: [{ label, value, milliseconds: now() - start }] });
  return value;
}
