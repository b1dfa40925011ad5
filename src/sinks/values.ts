// What kind of thing a logged value is, and what data it stands for.

export type Fields = Record<string, unknown>;

export const isObject = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null;

export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

export const isError = (value: unknown): value is Error =>
  value instanceof Error || (isObject(value) && tagOf(value) === "Error");

export function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export const hasToJson = (value: object): value is { toJSON(): unknown } =>
  typeof (value as Fields).toJSON === "function";

/** Vue marks a ref with a property of its own. To read that name of any object could set off a Proxy. */
export const isRef = (value: unknown): value is Fields =>
  isObject(value) && Object.hasOwn(value, "__v_isRef") && value.__v_isRef === true;

export const unref = (value: unknown): unknown => (isRef(value) ? value.value : value);

/** As pino tells them. */
export function httpKind(value: object): "req" | "res" | undefined {
  const { method, headers, socket, setHeader } = value as Fields;
  return method && headers && socket ? "req" : typeof setHeader === "function" ? "res" : undefined;
}

/** All that is safe to write of a request or a response. A client's request has `setHeader` too. */
export function httpData(value: object): Fields | undefined {
  const { method, originalUrl, url, path, statusCode, headers, socket } = value as Fields;
  if (!httpKind(value) && !(statusCode && headers && socket)) return undefined;
  return typeof method === "string" ? { method, url: originalUrl ?? url ?? path } : { statusCode };
}

/** As JSON an error is `{}`. This is one level of it, and what its `toJSON` gives if it has one. */
export function errorData(error: Error): unknown {
  if (hasToJson(error)) return error.toJSON();
  const { name, message, stack, cause, errors } = error as AggregateError;
  const inner = { ...(cause !== undefined && { cause }), ...(errors !== undefined && { errors }) };
  return { ...error, name, message, stack, ...inner };
}
