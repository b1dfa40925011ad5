import type { inspect as nodeInspect } from "node:util";

export type Inspect = typeof nodeInspect;

/** `process`, under Node. Edge runtimes have one too, but its functions throw. */
export function nodeProcess(): Partial<NodeJS.Process> | undefined {
  const node: Partial<NodeJS.Process> | undefined = globalThis.process;
  return node?.versions?.node ? node : undefined;
}

/** Node's inspector, reached without an import. Node has offered that since 20.16. */
export function nodeInspector(): Inspect | undefined {
  return nodeProcess()?.getBuiltinModule?.("node:util").inspect;
}

/** Never throws: a value's own inspect method may, and so may a getter that Node reads. */
export function inspectValue(inspect: Inspect, value: unknown, forConsole: boolean): string {
  const out = nodeProcess()?.stdout;
  const colors = forConsole && out?.isTTY === true && out.hasColors?.() === true;
  try {
    return inspect(value, { depth: 8, colors });
  } catch {
    try {
      return inspect(value, { depth: 8, colors, customInspect: false });
    } catch {
      return "[unprintable]";
    }
  }
}

/** A value as text, where there is no inspector. It calls no getter and never throws. */
export function sketchValue(value: unknown, above: unknown[]): string {
  try {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "bigint") return `${value}n`;
    if (typeof value === "function") return `[Function: ${value.name || "anonymous"}]`;
    if (typeof value !== "object" || !value) return Object.is(value, -0) ? "-0" : String(value);
    if (value instanceof Error || value instanceof RegExp) return String(value);
    if (value instanceof Date) return value.toJSON() ?? "Invalid Date";
    if (above.includes(value)) return "[Circular]";
    const name: string = value.constructor?.name ?? "Object";
    if (above.length > 3) return `[${name}]`;
    const show = (item: unknown): string => sketchValue(item, above.concat([value]));
    const showEntry = (key: string): string => {
      const found = Object.getOwnPropertyDescriptor(value, key);
      return `${key}: ${found?.get ? "[Getter]" : show(found?.value)}`;
    };
    const isList = Array.isArray(value) || value instanceof Set || value instanceof Map;
    const all: unknown[] = isList ? Array.from(value as Iterable<unknown>) : Object.keys(value);
    const items = all.slice(0, 20).map((item) => (isList ? show(item) : showEntry(item as string)));
    const text = items.concat(all.length > 20 ? [`... ${all.length - 20} more`] : []).join(", ");
    const body = text && ` ${text} `;
    return Array.isArray(value) ? `[${body}]` : `${name === "Object" ? "" : name + " "}{${body}}`;
  } catch {
    return "[unprintable]";
  }
}
