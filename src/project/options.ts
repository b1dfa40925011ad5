import { resolve } from "node:path";
import type { Level } from "../api";
import { oneOf, UsageError } from "../diagnostics";

/** As Node's inspector takes them. `null` or `Infinity` means no limit. */
export interface InspectOptions {
  depth?: number | null;
  maxArrayLength?: number | null;
  maxStringLength?: number | null;
  breakLength?: number | null;
}

/** A logger that `locate` serves: one that it knows, or any other by how its calls are spelt. */
export type Located = "console" | "pino" | "winston" | { receiver: string };

/** The same for every entry point. */
export interface Options {
  /** A folder or `package.json` whose options are inherited. `false` says that none are meant to be. */
  extends?: string | false;
  /** The folder that `file` is relative to. By default, that of the nearest named `package.json`. */
  root?: string;
  /** How `file` is written. Default `"relative"`. */
  paths?: "relative" | "absolute";
  /** Whether calls to functions of other files are filled. Default `true`. */
  crossFile?: boolean;
  /** Import aliases beyond tsconfig's `paths` and the host's own: `{ "~": "./src" }`. */
  alias?: Record<string, string>;
  /** Makes `dump` the macro wherever that name is not bound, with no import. Default `false`. */
  globalDump?: boolean;
  /** `"strip"` evaluates but prints nothing; `"error"` fails the build. Unset, it prints, and a production build warns. */
  dump?: "print" | "strip" | "error";
  /** Where dumps go, outside a browser. Default `"stdout"`. */
  dumpStream?: "stdout" | "stderr";
  /** How much of a value `dump` and `assert` show. */
  inspect?: InspectOptions;
  /** A module exporting `write({ site, entries })`: a package, or a path from the root. */
  dumpSink?: string;
  /** `"strip"` removes each `assert` with its arguments. Default `"check"`. */
  assert?: "check" | "strip";
  /** Calls to `log` below this level leave no code. Default `"trace"`. */
  logLevel?: Level | "off";
  /** Levels by path from the root, `{ "src/db": "warn" }`. The nearest enclosing path wins. */
  logLevels?: Record<string, Level | "off">;
  /** A module exporting `enabled` and `write`: a package, or a path from the root. */
  logSink?: string;
  /** The loggers whose existing calls get their place, with no macro: `["console", "pino", { receiver: "this.logger" }]`. */
  locate?: Located[];
  /** The folders and files that `locate` leaves alone, by path from the root: `["bin", "src/logger.ts"]`. */
  locateExclude?: string[];
  /** How a place is printed. Default `"[{file}:{line}:{column} {function}]"`; also `{name}` and `{module}`. */
  prefix?: string;
  /** Options that win in one mode of the host: `{ production: { dump: "error" } }`. */
  env?: Record<string, Omit<Options, "env" | "extends">>;
}

export const DEFAULT_PREFIX = "[{file}:{line}:{column} {function}]";
const PREFIX_FIELDS = ["{file}", "{name}", "{line}", "{column}", "{function}", "{module}"];
const LOGGERS = ["console", "pino", "winston"];

/** Options as the user wrote them, with the folder that their relative paths start from. */
export interface OptionSource {
  values: unknown;
  folder: string;
}

/** Checked and merged options. `root` and the paths in `alias` are absolute. */
export interface Settings extends Options {
  /** The folders of the configurations that gave these, the strongest first. */
  folders: string[];
}

export const LEVELS = ["trace", "debug", "info", "warn", "error", "fatal", "off"] as const;

interface Rule {
  accepts: (value: unknown) => boolean;
  expected: string;
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === "[object Object]";

const choice = (...values: unknown[]): Rule => ({
  accepts: (value) => values.includes(value),
  expected: oneOf(values),
});

const text = (expected: string): Rule => ({
  accepts: (value) => typeof value === "string" && value !== "",
  expected,
});

const table = (keys: string, rule: Rule): Rule => ({
  accepts: (value) => isRecord(value) && Object.values(value).every(rule.accepts),
  expected: `an object that maps each ${keys} to ${rule.expected}`,
});

const LIMITS = ["depth", "maxArrayLength", "maxStringLength", "breakLength"];

const limits: Rule = {
  accepts: (value) =>
    isRecord(value) &&
    Object.entries(value).every(
      ([key, limit]) =>
        LIMITS.includes(key) && (limit == null || (typeof limit === "number" && limit >= 0)),
    ),
  expected: `an object that maps ${oneOf(LIMITS)} to a number from 0 up, or to null for no limit`,
};

/** A name, or names joined by dots. */
const isReceiver = (value: unknown): boolean =>
  isRecord(value) &&
  Object.keys(value).length === 1 &&
  typeof value.receiver === "string" &&
  /^[\p{ID_Continue}$]+(?:\.#?[\p{ID_Continue}$]+)*$/u.test(value.receiver);

export const NO_BREAKS = Number.MAX_SAFE_INTEGER;

/** Options travel as JSON, which has no `Infinity`; and to Node a `breakLength` of `null` is 0. */
function portable(given: InspectOptions): InspectOptions {
  const entries = Object.entries(given).filter(([, limit]) => limit !== undefined) as [
    string,
    number | null,
  ][];
  const none = (key: string): number | null => (key === "breakLength" ? NO_BREAKS : null);
  return Object.fromEntries(
    entries.map(([key, limit]) => [key, Number.isFinite(limit) ? limit : none(key)]),
  );
}

const RULES: Record<keyof Options, Rule> = {
  root: text("a folder's path"),
  paths: choice("relative", "absolute"),
  crossFile: choice(true, false),
  alias: table("import prefix", text("a path or a package")),
  dump: choice("print", "strip", "error"),
  globalDump: choice(true, false),
  dumpStream: choice("stdout", "stderr"),
  inspect: limits,
  dumpSink: text("a package or a path"),
  assert: choice("check", "strip"),
  logLevel: choice(...LEVELS),
  logLevels: table("path", choice(...LEVELS)),
  logSink: text("a package or a path"),
  locate: {
    accepts: (value) =>
      Array.isArray(value) &&
      value.every((one) => choice(...LOGGERS).accepts(one) || isReceiver(one)),
    expected: `a list of ${oneOf(LOGGERS)}, or of entries such as { "receiver": "this.logger" }`,
  },
  locateExclude: {
    accepts: (value) => Array.isArray(value) && value.every(text("").accepts),
    expected: "a list of paths",
  },
  prefix: {
    accepts: (value) =>
      typeof value === "string" &&
      value !== "" &&
      (value.match(/\{[^{}]*\}/g) ?? []).every((field) => PREFIX_FIELDS.includes(field)),
    expected: `a text whose fields are ${oneOf(PREFIX_FIELDS)}`,
  },
  extends: {
    accepts: (value) => value === false || (typeof value === "string" && value !== ""),
    expected: "the path of a folder or a package.json, or false",
  },
  env: table("mode", {
    accepts: (value) => isRecord(value) && !("env" in value || "extends" in value),
    expected: 'options other than "env" and "extends"',
  }),
};

/** Throws unless `values` are valid options. Those that are `undefined` count as not given. */
export function checkOptions(values: unknown = {}): Options {
  if (!isRecord(values)) {
    throw new UsageError(`callsite.macro's options must be an object, not ${show(values)}`);
  }
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  for (const [key, value] of given) {
    if (!Object.hasOwn(RULES, key)) {
      throw new UsageError(
        `callsite.macro has no option "${key}"; use ${oneOf(Object.keys(RULES))}`,
      );
    }
    const { accepts, expected } = RULES[key as keyof Options];
    if (!accepts(value)) {
      throw new UsageError(
        `callsite.macro's option "${key}" must be ${expected}, not ${show(value)}`,
      );
    }
  }
  const options: Options = Object.fromEntries(given);
  if (options.inspect) options.inspect = portable(options.inspect);
  const modes = Object.entries(options.env ?? {});
  if (options.env)
    options.env = Object.fromEntries(modes.map(([mode, own]) => [mode, checkOptions(own)]));
  return options;
}

function show(value: unknown): string {
  const plain = typeof value === "string" || isRecord(value) || Array.isArray(value);
  return plain ? JSON.stringify(value) : String(value);
}

/** Later sources win, option by option. Within one, those for `mode` win. */
export function mergeOptions(sources: readonly OptionSource[], mode: string): Settings {
  const settings: Settings = { folders: [] };
  for (const { values, folder } of sources) {
    const given = checkOptions(values);
    const options: Options = { ...given, ...given.env?.[mode] };
    if (options.root) options.root = resolve(folder, options.root);
    if (options.alias) {
      const absolute = (to: string): string => (to.startsWith(".") ? resolve(folder, to) : to);
      const entries = Object.entries(options.alias).map(([from, to]) => [from, absolute(to)]);
      options.alias = Object.fromEntries(entries) as Record<string, string>;
    }
    Object.assign(settings, options).folders.unshift(folder);
  }
  return settings;
}
