import type { Level, LogSink, Site } from "../api.js";
import { arrange, publicFields, type Layout } from "./arrange.js";
import { fitFields, type SinkOptions } from "./fit.js";
import { hasToJson } from "./values.js";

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
const TEXTS = Object.fromEntries(
  Object.keys(SEVERITIES).map((level) => [level, level.toUpperCase()]),
) as Record<Level, string>;
const CODE = ["code.file.path", "code.line.number", "code.column.number", "code.function.name"];

/** A site as OpenTelemetry's `code.*` attributes, for a span or a record. What is not known is left out. */
export function codeAttributes({
  file,
  line,
  column,
  function: name,
}: Site): Record<string, string | number> {
  const attributes: Record<string, string | number> = {};
  if (!(line > 0)) return attributes;
  if (file) attributes["code.file.path"] = file;
  attributes["code.line.number"] = line;
  if (column) attributes["code.column.number"] = column;
  if (name) attributes["code.function.name"] = name;
  return attributes;
}

/** The standard attributes hold all of an error but its causes and its own properties. */
const hasMore = (error: Error): boolean =>
  error.cause !== undefined || "errors" in error || Object.keys(error).length > 0;

/** `export const { enabled, write } = otelSink(logs.getLogger("shop"))`. */
export function otelSink(logger: OtelLogger, { maxLength }: SinkOptions = {}): LogSink {
  const layout: Layout = {
    errorKey: "error",
    reserved: new Set(["args", "__proto__", ...CODE]),
    fieldsOf: (value) => (hasToJson(value) ? undefined : publicFields(value)),
    maxLength,
  };
  return {
    enabled: (level) => logger.enabled?.({ severityNumber: SEVERITIES[level] }) ?? true,
    write({ level, args, site }) {
      const { message, fields, error } = arrange(args, layout);
      if (error && !hasMore(error) && !hasToJson(error)) delete fields.error;
      const exception = error && {
        "exception.type": error.name,
        "exception.message": error.message,
        "exception.stacktrace": error.stack,
      };
      // The SDK drops an attribute that holds anything but plain data.
      const data = fitFields(exception ? { ...exception, ...fields } : fields, "plain", maxLength);
      logger.emit({
        severityNumber: SEVERITIES[level],
        severityText: TEXTS[level],
        body: message ?? (error && (data["exception.message"] as string)),
        attributes: Object.assign(codeAttributes(site), data),
      });
    },
  };
}
