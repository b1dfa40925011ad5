// Turns the arguments of a `log` call into what structured loggers take: a message and fields.

export type Fields = Record<string, unknown>;

/** How one logger wants its fields. */
export interface Layout {
  errorKey: string;
  /** The keys that the logger or the sink writes itself. */
  reserved: ReadonlySet<string>;
  /** The fields that an object gives, unless it is to be kept whole. */
  fieldsOf: (value: object) => object | undefined;
  /** What is kept under `args` for a value that cannot be a field. */
  aside: (value: object) => unknown;
}

export const RESERVED = ["site", "args", "level", "time", "__proto__"];

export const isError = (value: unknown): value is Error =>
  value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";

export function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** An object or an instance gives its own properties. A list, or a thing such as a date that has none, is kept whole. */
export function ownFields(value: object): object | undefined {
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  return isPlainObject(value) ||
    (typeof value === "object" && !isList && Object.keys(value).length > 0)
    ? value
    : undefined;
}

/** As JSON an error is `{}`, and a logger looks for one only under its own key. */
export function errorAsData(error: Error, depth = 0): Fields {
  const { name, message, stack, cause } = error;
  const nested = isError(cause) && depth < 8 ? errorAsData(cause, depth + 1) : cause;
  return { ...error, name, message, stack, ...(cause !== undefined && { cause: nested }) };
}

/**
 * Primitives make the message. The first error goes under `errorKey`, and objects give their
 * properties. Whatever else there is, and each key that would overwrite another, is kept under `args`.
 */
export function arrange(args: unknown[], layout: Layout): { message?: string; fields: Fields } {
  const fields: Fields = {};
  const isFree = (key: string): boolean => !layout.reserved.has(key) && !Object.hasOwn(fields, key);
  const keep = (value: object): unknown =>
    ((fields.args ??= []) as unknown[]).push(layout.aside(value));
  let message: string | undefined;
  for (const arg of args) {
    if (arg === null || (typeof arg !== "object" && typeof arg !== "function")) {
      const text = String(arg);
      message = message === undefined ? text : `${message} ${text}`;
    } else if (isError(arg)) {
      if (isFree(layout.errorKey)) fields[layout.errorKey] = arg;
      else keep(arg);
    } else {
      const own = layout.fieldsOf(arg);
      const entries = Object.entries(own ?? {});
      const taken = entries.filter(([key]) => !isFree(key));
      for (const [key, value] of entries) if (isFree(key)) fields[key] = value;
      if (!own || taken.length > 0) keep(own ? Object.fromEntries(taken) : arg);
    }
  }
  return { message, fields };
}
