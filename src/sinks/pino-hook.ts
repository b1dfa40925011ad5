// A `logMethod` hook may scrub the Errors among a call's arguments. So it is given them as arguments,
// and only what it passes on becomes fields.
import { arrange, type Layout } from "./arrange.js";
import { read, unhooked, type LogMethod } from "./pino-symbols.js";
import { isError, isObject, type Fields } from "./values.js";

type Hook = (this: object, args: unknown[], method: LogMethod, rank: number) => void;

export const hookOf = (logger: object): Hook | undefined =>
  (read(logger, "hooks") as { logMethod?: Hook } | undefined)?.logMethod;

/** The fields, with the first error under pino's key for it, and the others under `args`. */
function withErrors(fields: Fields, errors: unknown[], layout: Layout): Fields {
  const isFree = !Object.hasOwn(fields, layout.errorKey);
  const others = errors
    .slice(isFree ? 1 : 0)
    .map((error) => (isObject(error) && layout.aside ? layout.aside(error) : error));
  const args = [...(Array.isArray(fields.args) ? (fields.args as unknown[]) : []), ...others];
  return {
    ...(isFree && { [layout.errorKey]: errors[0] }),
    ...fields,
    ...(others.length > 0 && { args }),
  };
}

/** The hook gets `(error, message)`, as people write it; or with more to log, `(fields, message, ...errors)`. */
export function logThroughHook(
  child: object,
  method: LogMethod,
  rank: number,
  args: unknown[],
  layout: Layout,
): void {
  const errors = args.filter(isError);
  const { message, fields } = arrange(
    args.filter((arg) => !isError(arg)),
    layout,
  );
  if (errors.length === 1 && errors[0] instanceof Error && Object.keys(fields).length === 0)
    return message === undefined
      ? method.call(child, errors[0])
      : method.call(child, errors[0], message);

  const given = [fields, message, ...errors];
  const write = unhooked(child, rank);
  function onward(this: object, ...passed: unknown[]): void {
    // An Error may have become anything, but a hook that keeps the list's length keeps its order too.
    const isScrubbed = (value: unknown, i: number): boolean =>
      passed.length === given.length ? i >= 2 : isError(value);
    const rest = passed.filter((value, i) => !isScrubbed(value, i));
    const own = isObject(rest[0]) ? (rest.shift() as Fields) : {};
    write.call(this, withErrors(own, passed.filter(isScrubbed), layout), ...rest);
  }
  hookOf(child)?.call(child, given, onward, rank);
}
