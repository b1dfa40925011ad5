/** A place in the source. It is plain data, so it survives JSON and `structuredClone`. */
export interface Site {
  /** The path from the nearest named `package.json`, with forward slashes: `"src/cart.ts"`. */
  file: string;
  /** Counted from 1. It is 0 when the caller is unknown. */
  line: number;
  /** Counted from 1, in UTF-16 units. It points where V8's stack trace would. */
  column: number;
  /** The enclosing function, `"Cart.total"`, or `""` outside any function. */
  function: string;
  /** The package's name, then the path without its extension: `"shop/src/cart"`. */
  module: string;
}

/** What a site also holds on request, as in `caller("args", "parent")`. */
export interface SiteFields {
  /** The source text of each argument of the call. */
  args: string[];
  /** As `currentFunction("signature")` at the site. */
  signature: string;
  /** As `mangledName()` at the site. */
  mangled: string;
  /** The site that the calling function itself received, if it declares one. */
  parent?: Caller<"parent">;
  /** The source text of what is called: `"email.must"` in `email.must()`. */
  callee: string;
}

/** The name of a field that a site holds on request. */
export type Field = keyof SiteFields;

/**
 * The site of a call, with the fields `F`. In a declaration without a body, an optional parameter
 * of this type marks the position that calls fill.
 */
export type Caller<F extends Field = never> = Site & Pick<SiteFields, F>;

/**
 * The type of a rest parameter that is given to `callerOf`. In a declaration without a body it
 * marks the function as tracked. `T` is the list's type (`string[]`, `[string, number?]`) or one
 * element's, and `F` names the fields that `callerOf` asks for.
 */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- the plugin reads F from declarations
export type CallerArgs<T = unknown[], F extends Field = never> = [T] extends [readonly unknown[]]
  ? T
  : T[];

/** A log level. From the lowest: trace, debug, info, warn, error, fatal. */
export type Level = "trace" | "debug" | "info" | "warn" | "error" | "fatal";

/** What `log` hands to the `logSink` module. */
export interface LogRecord {
  level: Level;
  args: unknown[];
  site: Site;
}

/** The exports of a `logSink` module. */
export interface LogSink {
  /** Asked before any argument is evaluated. */
  enabled: (level: Level, module: string) => boolean;
  write: (record: LogRecord) => void;
}

/** What `dump` hands to the `write` of the `dumpSink` module. A literal has no label. */
export interface DumpRecord {
  site: Site;
  entries: {
    label: string | undefined;
    value: unknown;
    /** From `dump.changed`: the keys, or the indices, that differ from the last time. */
    changed?: string[];
    /** From `dump.time`: how long the expression took. */
    milliseconds?: number;
  }[];
}

/** The type of `dump`. */
export interface Dump {
  /** Prints the place and the enclosing function's parameters. */
  (): undefined;
  /** Prints the place, the expression's text and its value, and returns the value. */
  <T>(value: T): T;
  /** Prints the place and each expression's text and value, and returns the values. */
  <T extends unknown[]>(...values: T): T;
  /** As `dump`, but shows all: the insides of classes' instances, symbol keys, sockets and so on. */
  deep: {
    (): undefined;
    <T>(value: T): T;
    <T extends unknown[]>(...values: T): T;
  };
  /**
   * As `dump` the first time, and after that prints only what has changed since this call last ran:
   * `props.id: 1 → 2`. Plain objects, arrays, Maps and Sets are compared one level down.
   */
  changed: {
    (): undefined;
    <T>(value: T): T;
    <T extends unknown[]>(...values: T): T;
    /** As `dump.changed`, with one memory for each key, such as a row's id or `this`. */
    by: {
      (key: unknown): undefined;
      <T>(key: unknown, value: T): T;
      <T extends unknown[]>(key: unknown, ...values: T): T;
    };
  };
  /** Prints the expression's text, how long it took and its value, which it returns: `dump.time(await query())`. */
  time<T>(expression: T): T;
  /** Prints nothing. Gives each value under its expression's text: `{ "user.name": "Ada" }`. */
  record(...values: unknown[]): Record<string, unknown>;
  /** Prints the value after each link of a chain such as `xs.filter(f).map(g)`; returns the last. */
  steps<T>(chain: T): T;
}

/** Each method logs its arguments with their site: to the console, or to the option `logSink`. */
export interface Log {
  /** Logs at the level `trace`, the lowest: each step. With no sink, through `console.trace`. */
  trace: (...args: unknown[]) => void;
  /** Logs at the level `debug`, for what helps to find a fault. */
  debug: (...args: unknown[]) => void;
  /** Logs at the level `info`, for what happens in the ordinary course. */
  info: (...args: unknown[]) => void;
  /** Logs at the level `warn`, for what is amiss, but handled. */
  warn: (...args: unknown[]) => void;
  /** Logs at the level `error`, for what has failed. */
  error: (...args: unknown[]) => void;
  /** Logs at the level `fatal`, the highest. It does not end the program. */
  fatal: (...args: unknown[]) => void;
}

/** Text for the message, an object to throw as it is, or a function that gives either. */
type Reason = string | object | (() => string | object);

type Truthy<T> = Exclude<NonNullable<T>, false | 0 | 0n | "">;

// Everything below runs only when no build step has expanded the macros.
function cure(): string {
  const host = globalThis as {
    process?: Partial<NodeJS.Process>;
    navigator?: { product?: string };
  };
  const { versions, env } = host.process ?? {};
  if (host.navigator?.product === "ReactNative")
    return 'Wrap your Metro config in withCallsite, from "callsite.macro/metro".';
  if (env?.VITEST)
    return 'Add callsite(), from "callsite.macro/vite", to the plugins in your Vitest config.';
  if (env?.JEST_WORKER_ID) return 'Make "callsite.macro/jest" the transform in your Jest config.';
  if (env?.NEXT_RUNTIME === "edge")
    return 'Wrap your Next.js config in withCallsite, from "callsite.macro/next".\nThe dev server of Next 15.4 and 15.5 cannot compile middleware with Turbopack: leave out --turbopack, or move the macro to a file that the middleware imports.';
  if (env?.NEXT_RUNTIME)
    return 'Wrap your Next.js config in withCallsite, from "callsite.macro/next".';
  if ("$fetch" in host && versions?.node)
    return 'Add callsite(), from "callsite.macro/vite", to vite.plugins and to nitro.rollupConfig.plugins in your Nuxt config.';
  if (versions?.bun) return "Run it with: bun --preload callsite.macro/register FILE";
  if (versions?.node) {
    return 'Run it with: node --import callsite.macro/register FILE\nIf tsc builds it, follow that with: callsite-macro compile DIR\nIf Babel builds it, add "callsite.macro/plugin" to the plugins.';
  }
  return "Add the macros to your bundler: callsite.macro/vite, /next, /esbuild, /loader for webpack, or /plugin in .babelrc for Parcel.";
}

function unexpanded(name: string): () => never {
  return function stub() {
    const error = new Error(
      `callsite.macro: ${name}() was called at run time, as its file was not compiled.\n${cure()}`,
    );
    Error.captureStackTrace?.(error, stub);
    throw error;
  };
}

/** The site of this expression, wherever it stands. */
export const here: <F extends Field = never>(...fields: F[]) => Caller<F> = unexpanded("here");

/**
 * In a parameter's default, the site of the call. Anywhere else, as `here()`.
 *
 * @example
 * function check(ok: boolean, site = caller("args")) {
 *   if (!ok) throw new Error(`${site.args[0]} failed at ${site.file}:${site.line}`);
 * }
 */
export const caller: <F extends Field = never>(...fields: F[]) => Caller<F> = unexpanded("caller");

/** In the body of `function f(...rest)`, the site of the call. `rest` holds only real arguments. */
export const callerOf: <F extends Field = never>(
  rest: readonly unknown[],
  ...fields: F[]
) => Caller<F> = unexpanded("callerOf");

/**
 * As the last argument to a function that uses `callerOf`, passes `site` on instead of this call's.
 * Its type is `never` so that it fits any rest parameter.
 */
export const asCaller: (site: Site) => never = unexpanded("asCaller");

/**
 * The enclosing function's name, `"Cart.total"`, or `""` outside any function. In a parameter's
 * default, the calling function's.
 *
 * @param form `"short"` gives `"total"`, `"full"` gives `"shop/src/cart:Cart.total"`, and
 * `"signature"` gives `"async Cart.total(items: Item[], tax = 0): Promise<number>"`.
 */
export const currentFunction: (form?: "short" | "full" | "signature") => string =
  unexpanded("currentFunction");

/**
 * The enclosing function's unique symbol, which stays the same when lines move; outside any
 * function, the module's. In a parameter's default, the calling function's.
 */
export const mangledName: () => string = unexpanded("mangledName");

/** The enclosing function itself, named or not. Give its type as `F` to have calls checked. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- no type can name the enclosing function
export const thisFunction: <F = (...args: any[]) => any>() => F = unexpanded("thisFunction");

/** An object of the enclosing function's parameter bindings: `{ items, tax }`. */
export const parameters: () => Record<string, unknown> = unexpanded("parameters");

/** The text of an expression, on one line. The expression is not evaluated. */
export const sourceText: (expression: unknown) => string = unexpanded("sourceText");

/** Prints expressions with their text and place: `[src/cart.ts:12:5 Cart.total] a = 1, b = 'x'`. */
export const dump: Dump = Object.assign(unexpanded("dump"), {
  deep: unexpanded("dump.deep"),
  changed: Object.assign(unexpanded("dump.changed"), { by: unexpanded("dump.changed.by") }),
  time: unexpanded("dump.time"),
  record: unexpanded("dump.record"),
  steps: unexpanded("dump.steps"),
});

/**
 * Returns `value` if it is truthy, and throws otherwise. `reason` is evaluated only on failure.
 * It is never stripped, and its message holds no values. A tracked helper passes its `site`, to blame its caller.
 */
export const enforce: <T>(value: T, reason?: Reason, site?: Site) => Truthy<T> =
  unexpanded("enforce");

/**
 * Throws unless `condition` is truthy, listing the value of each part that was evaluated.
 * `reason` is evaluated only on failure.
 */
export const assert: (condition: unknown, reason?: Reason, site?: Site) => asserts condition =
  unexpanded("assert");

/** Logs with the site. A call below the compile-time level leaves no code. */
export const log: Log = {
  trace: unexpanded("log.trace"),
  debug: unexpanded("log.debug"),
  info: unexpanded("log.info"),
  warn: unexpanded("log.warn"),
  error: unexpanded("log.error"),
  fatal: unexpanded("log.fatal"),
};

/** The default export: every macro, as in `callsite.dump(x)`. */
export interface Macros {
  here: typeof here;
  caller: typeof caller;
  callerOf: typeof callerOf;
  asCaller: typeof asCaller;
  currentFunction: typeof currentFunction;
  mangledName: typeof mangledName;
  thisFunction: typeof thisFunction;
  parameters: typeof parameters;
  sourceText: typeof sourceText;
  dump: typeof dump;
  enforce: typeof enforce;
  assert: typeof assert;
  log: typeof log;
}

const callsite: Macros = {
  here,
  caller,
  callerOf,
  asCaller,
  currentFunction,
  mangledName,
  thisFunction,
  parameters,
  sourceText,
  dump,
  enforce,
  assert,
  log,
};

export default callsite;
