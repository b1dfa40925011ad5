import type { Level, LogSink, Site } from "../api.js";
import { arrange, errorAsData, isError, ownFields, type Layout } from "./arrange.js";

type AnyValue =
  | string
  | number
  | boolean
  | Uint8Array
  | null
  | undefined
  | AnyValue[]
  | { [key: string]: AnyValue };

/** What `otelSink` uses of a logger of OpenTelemetry's logs API. */
export interface OtelLogger {
  enabled?(options: { severityNumber: number }): boolean;
  emit(record: {
    severityNumber: number;
    severityText: string;
    body?: string;
    attributes: Record<string, AnyValue>;
  }): void;
}

const SEVERITIES: Record<Level, number> = {
  trace: 1,
  debug: 5,
  info: 9,
  warn: 13,
  error: 17,
  fatal: 21,
};
const CODE = ["code.file.path", "code.line.number", "code.column.number", "code.function.name"];
const MAX_DEPTH = 16;

/** A site as OpenTelemetry's `code.*` attributes, for a span or a record. What is not known is left out. */
export function codeAttributes({
  file,
  line,
  column,
  function: name,
}: Site): Record<string, string | number> {
  const values = line > 0 ? [file, line, column, name] : [];
  return Object.fromEntries(CODE.flatMap((key, i) => (values[i] ? [[key, values[i]]] : [])));
}

/** The SDK drops an attribute that holds anything but plain data. */
function toData(value: unknown, above: readonly unknown[]): AnyValue {
  if (typeof value === "bigint" || typeof value === "symbol") return value.toString();
  if (typeof value === "function") return `[Function: ${value.name}]`;
  if (typeof value !== "object" || value === null || value instanceof Uint8Array)
    return value as AnyValue;
  if (above.includes(value) || above.length > MAX_DEPTH) return "[Circular]";
  const inner = (part: unknown): AnyValue => toData(part, [...above, value]);
  const { toJSON } = value as { toJSON?: () => unknown };
  if (isError(value)) return inner(errorAsData(value));
  if (typeof toJSON === "function") return inner(toJSON.call(value));
  if (Array.isArray(value) || value instanceof Set || value instanceof Map)
    return Array.from(value as Iterable<unknown>, inner);
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, inner(part)]));
}

const LAYOUT: Layout = {
  errorKey: "error",
  reserved: new Set(["args", "__proto__", ...CODE]),
  fieldsOf: (value) => ("toJSON" in value ? undefined : ownFields(value)),
  aside: (value) => value,
};

/** `export const { enabled, write } = otelSink(logs.getLogger("shop"))`. */
export function otelSink(logger: OtelLogger): LogSink {
  return {
    enabled: (level) => logger.enabled?.({ severityNumber: SEVERITIES[level] }) ?? true,
    write({ level, args, site }) {
      const { message, fields } = arrange(args, LAYOUT);
      const error = isError(fields.error) ? fields.error : undefined;
      const exception = error && {
        "exception.type": error.name,
        "exception.message": error.message,
        "exception.stacktrace": error.stack,
      };
      // The standard attributes hold all of an error but its cause and its own properties.
      if (error && error.cause === undefined && Object.keys(error).length === 0)
        delete fields.error;
      logger.emit({
        severityNumber: SEVERITIES[level],
        severityText: level.toUpperCase(),
        body: message ?? error?.message,
        attributes: {
          ...codeAttributes(site),
          ...exception,
          ...(toData(fields, []) as Record<string, AnyValue>),
        },
      });
    },
  };
}
