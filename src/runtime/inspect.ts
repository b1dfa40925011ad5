import type { inspect as nodeInspect } from "node:util";
import type { InspectOptions } from "../project/options";

export type Inspect = typeof nodeInspect;

/** The options that say how values are shown. It is left out where none is set. */
export interface Style {
  stream?: "stdout" | "stderr";
  inspect?: InspectOptions;
}

/** `process`, under Node. Edge runtimes have one too, but its functions throw. */
export function nodeProcess(): Partial<NodeJS.Process> | undefined {
  const node: Partial<NodeJS.Process> | undefined = globalThis.process;
  return node?.versions?.node ? node : undefined;
}

/** Node's inspector, reached without an import. Node has offered that since 20.16. */
export function nodeInspector(): Inspect | undefined {
  return nodeProcess()?.getBuiltinModule?.("node:util").inspect;
}

/** Whether to colour what goes to a stream, as Node decides it. */
export function hasColors(stream: Style["stream"] = "stdout"): boolean {
  const node = nodeProcess();
  const forced = node?.env?.FORCE_COLOR;
  if (forced !== undefined) return /^(?:[123]|true|)$/.test(forced);
  const out = node?.[stream];
  return !node?.env?.NO_COLOR && out?.isTTY === true && out.hasColors?.() === true;
}

/** Never throws: a value's own inspect method may, and so may a getter that Node reads. */
export function inspectValue(
  inspect: Inspect,
  value: unknown,
  colors: boolean,
  style?: Style,
): string {
  const options = Object.assign({ depth: 8, colors }, style?.inspect as object);
  try {
    return inspect(value, options);
  } catch {
    try {
      return inspect(value, Object.assign(options, { customInspect: false }));
    } catch {
      return "[unprintable]";
    }
  }
}

/** A value as text, where there is no inspector. It calls no getter and never throws. */
export function sketchValue(value: unknown, above: unknown[], limits: InspectOptions = {}): string {
  const { depth = 3, maxArrayLength = 20, maxStringLength } = limits;
  const most = maxArrayLength ?? Infinity;
  try {
    if (typeof value === "string") {
      const shown = value.slice(0, maxStringLength ?? Infinity);
      return (
        JSON.stringify(shown) + (shown === value ? "" : `... ${value.length - shown.length} more`)
      );
    }
    if (typeof value === "bigint") return `${value}n`;
    if (typeof value === "function") return `[Function: ${value.name || "anonymous"}]`;
    if (typeof value !== "object" || !value) return Object.is(value, -0) ? "-0" : String(value);
    if (value instanceof Error || value instanceof RegExp) return String(value);
    if (value instanceof Date) return value.toJSON() ?? "Invalid Date";
    if (above.includes(value)) return "[Circular]";
    const name: string = value.constructor?.name ?? "Object";
    if (above.length > (depth ?? Infinity)) return `[${name}]`;
    const show = (item: unknown): string => sketchValue(item, above.concat([value]), limits);
    const showEntry = (key: string): string => {
      const found = Object.getOwnPropertyDescriptor(value, key);
      return `${key}: ${found?.get ? "[Getter]" : show(found?.value)}`;
    };
    const isList = Array.isArray(value) || value instanceof Set || value instanceof Map;
    const all: unknown[] = isList ? Array.from(value as Iterable<unknown>) : Object.keys(value);
    const items = all
      .slice(0, most)
      .map((item) => (isList ? show(item) : showEntry(item as string)));
    const text = items
      .concat(all.length > most ? [`... ${all.length - most} more`] : [])
      .join(", ");
    const body = text && ` ${text} `;
    return Array.isArray(value) ? `[${body}]` : `${name === "Object" ? "" : name + " "}{${body}}`;
  } catch {
    return "[unprintable]";
  }
}
