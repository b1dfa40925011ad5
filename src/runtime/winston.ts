// A place for winston's records. winston's own method runs on a view of the logger, made as winston
// makes a child, whose `write` adds the site. This relies on the methods being those of winston 3.
import type { Site } from "../api";
import type { Logger, Method } from "./loggers";

declare const methodOf: typeof import("./loggers").methodOf;
declare const once: typeof import("./loggers").once;
declare const plainChain: typeof import("./loggers").plainChain;
declare const textOf: typeof import("./loggers").textOf;

interface Call {
  site: Site;
  args: unknown[];
}

export interface Viewed {
  logger: Logger;
  /** What each child on the way to the root logger adds to a record. */
  fields: object[];
  /** What winston's own code gets as `this`. */
  view: object;
  /** The call that is running on the view. */
  call?: Call | undefined;
}

/** Whether this is winston's `log`, or its method for a level. */
export function isWinstonMethod(method: Method): boolean {
  return /\._addDefaultMeta\([^]*\.write\(/.test(textOf(method));
}

/** Whether this is one of the functions by which the `winston` module passes a call to its default logger. */
export function isWinstonRelay(method: Method): boolean {
  return /^\(\.\.\.(\w+)\)\s*=>\s*\w+\[\w+\]\(\.\.\.\1\)$/.test(textOf(method));
}

/**
 * The fields that a child adds to its records, which our site must not overwrite. winston keeps them in
 * a closure, and the first thing that the child's `write` does is to give them to `Object.assign`.
 * So that is replaced for one call, which ends there, before anything has been read or written.
 */
export function childFields(write: Method): object | undefined {
  if (!/^[^{]*\{[^{]*\bObject\.assign\(\s*\{\},[^]*instanceof Error/.test(textOf(write)))
    return undefined;
  // Under a test runner, winston may have another `Object` than ours.
  const theirs = plainChain(write).pop()?.constructor as ObjectConstructor;
  const { assign } = theirs;
  let fields: object | undefined;
  const stop = (): never => {
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- an Error would cost a stack trace
    throw undefined;
  };
  try {
    theirs.assign = (_: object, given: object | undefined) => ((fields = given ?? {}), stop());
    write(Object.defineProperty({}, "stop", { get: stop, enumerable: true }));
  } catch {
    Reflect.set(theirs, "assign", assign);
  }
  return fields && plainChain(fields).length > 0 ? fields : undefined;
}

/** `undefined` for anything but a winston logger, or the module with its default one. */
export function viewOfWinston(receiver: Logger): Viewed | undefined {
  const chain = plainChain(receiver);
  if (chain.length > 0 && ["createLogger", "child"].every((key) => Object.hasOwn(receiver, key))) {
    const { child } = receiver as { child: Method };
    const isModule = typeof child === "function" && isWinstonRelay(child);
    return isModule ? viewOfWinston(Object.getPrototypeOf(child({})) as Logger) : undefined;
  }
  const root = chain.findIndex((one) => Object.hasOwn(one, "_readableState"));
  if (root < 0 || !chain.some((one) => Object.hasOwn(one, "_addDefaultMeta"))) return undefined;
  const fields = chain
    .slice(0, root + 1)
    .filter((one) => Object.hasOwn(one, "write"))
    .map((child) => methodOf(child, "write"))
    .map((write) => write && once(childFields, write));
  if (fields.includes(undefined)) return undefined;
  const write = (info: Logger): unknown => {
    const { site, args } = viewed.call as Call;
    return winstonWrite(receiver, info, site, args.includes(info));
  };
  const view = Object.create(receiver, { write: { value: write } }) as object;
  const viewed: Viewed = { logger: receiver, fields: fields as object[], view };
  return viewed;
}

/** A lone object or Error is itself the record, to which winston adds its own fields. It has the site only while it is written. */
export function winstonWrite(logger: Logger, info: Logger, site: Site, isGiven: boolean): unknown {
  const write = (): unknown => (logger.write as Method)(info);
  const isOpen = !isGiven || (plainChain(info).length > 0 && Object.isExtensible(info));
  if (!isOpen || "site" in info || "toJSON" in info) return write();
  const ours = (info.site = { ...site });
  try {
    return write();
  } finally {
    if (isGiven && info.site === ours) Reflect.deleteProperty(info, "site");
  }
}

/** What to call `level` on: for a winston logger that will write, a stand-in that adds the site. Otherwise the receiver. */
export function winstonAt(receiver: Logger, level: string, site: () => Site): unknown {
  const viewed = typeof receiver === "object" && receiver && once(viewOfWinston, receiver);
  if (!viewed) return receiver;
  const { logger, fields, view } = viewed;
  if (logger !== receiver && !once(isWinstonRelay, (receiver[level] ?? Object) as Method))
    return receiver;
  const [method, log] = [methodOf(logger, level), methodOf(logger, "log")];
  if (!method || !log || !once(isWinstonMethod, method) || !once(isWinstonMethod, log))
    return receiver;
  // The logger's class is asked, so that a spy on the logger sees no call that the program did not make.
  const { isLevelEnabled } = (logger.constructor as ObjectConstructor).prototype as Logger;
  if (!(isLevelEnabled as Method | undefined)?.call(logger, level)) return receiver;
  const located = (...args: unknown[]): unknown => {
    if (fields.some((one) => "site" in one)) return method.apply(logger, args);
    // A getter among the arguments may log too.
    const outer = viewed.call;
    viewed.call = { site: site(), args };
    try {
      const result = method.apply(view, args);
      return result === view ? logger : result;
    } finally {
      viewed.call = outer;
    }
  };
  return { [level]: located };
}
