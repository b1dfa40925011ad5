// Turns the arguments of a `log` call into what structured loggers take: a message and fields.
import { cutText } from "./fit.js";
import {
  hasToJson,
  httpData,
  isError,
  isObject,
  isPlainObject,
  unref,
  type Fields,
} from "./values.js";

/** How one logger wants its fields. */
export interface Layout {
  errorKey: string;
  /** A string under this key is the message, if there is no other. */
  messageKey?: string;
  /** The keys that the logger or the sink writes itself. */
  reserved: ReadonlySet<string>;
  /** The fields that an object gives, unless it is to be kept whole. */
  fieldsOf: (value: object) => object | undefined;
  /** What is kept under `args` for a value that cannot be a field. By default, the value. */
  aside?: (value: object) => unknown;
  maxLength: number | undefined;
}

export interface Arranged {
  message: string | undefined;
  fields: Fields;
  /** The error under `errorKey`, unless it is a field's value and its `toJSON` says what is to be written. */
  error: Error | undefined;
}

export const RESERVED = ["site", "args", "level", "time", "__proto__"];

/** An object or an instance gives its own properties. A list, or a thing such as a date that has none, is kept whole. */
export function ownFields(value: object): object | undefined {
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  return isPlainObject(value) ||
    (typeof value === "object" && !isList && Object.keys(value).length > 0)
    ? value
    : undefined;
}

/** The same, but of a request or a response only what is safe, and of anything else what its `toJSON` gives. */
export function publicFields(value: object, fieldsOf = ownFields): object | undefined {
  const http = httpData(value);
  if (http) return { ["method" in http ? "req" : "res"]: http };
  if (!hasToJson(value)) return fieldsOf(value);
  const data = fieldsOf(value) && value.toJSON();
  return isObject(data) && isPlainObject(data) && !hasToJson(data) ? data : undefined;
}

/**
 * Primitives make the message. The first error goes under `errorKey`, and objects give their
 * properties. Whatever else there is, and each key that would overwrite another, is kept under `args`.
 */
export function arrange(args: unknown[], layout: Layout): Arranged {
  const { errorKey, messageKey, reserved, aside, maxLength } = layout;
  const fields: Fields = {};
  if (args.length === 1 && typeof args[0] === "string")
    return { message: cutText(args[0], maxLength), fields, error: undefined };

  const values = args.map(unref);
  const words = values.filter((value) => Object(value) !== value).map(String);
  const isFree = (key: string): boolean => !reserved.has(key) && !Object.hasOwn(fields, key);
  const keep = (value: object): unknown =>
    ((fields.args ??= []) as unknown[]).push(aside ? aside(value) : value);
  for (const value of values.filter((one) => Object(one) === one) as object[]) {
    const own = isError(value) ? isFree(errorKey) && { [errorKey]: value } : layout.fieldsOf(value);
    const taken: [string, unknown][] = [];
    for (const [key, field] of Object.entries(own || {})) {
      if (isFree(key)) fields[key] = field;
      else if (key === messageKey && words.length === 0 && typeof field === "string")
        words.push(field);
      else taken.push([key, field]);
    }
    if (!own || taken.length > 0) keep(own ? Object.fromEntries(taken) : value);
  }
  const error = fields[errorKey];
  return {
    message: words.length > 0 ? cutText(words.join(" "), maxLength) : undefined,
    fields,
    error: isError(error) && (values.includes(error) || !hasToJson(error)) ? error : undefined,
  };
}
