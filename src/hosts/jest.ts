import { randomUUID } from "node:crypto";
import type { createTransformer as CreateBabelJest } from "babel-jest";
import { createPlugin, type Babel } from "../drivers/babel-plugin";
import { inspect } from "../drivers/text";
import { attempt } from "../project/file-cache";
import { checkOptions, type Options } from "../project/options";
import type { HostResolver } from "../proof/resolve/modules";
import { mapConfig } from "./map-config";
import { jestResolver } from "./jest-resolver";
import { wrap, type Entry } from "./jest-wrapper";

type BabelJest = Required<Awaited<ReturnType<typeof CreateBabelJest>>>;
type Arguments = Parameters<BabelJest["process"]>;

/** These go on to babel-jest, so that this transformer can take its place in any configuration. */
const BABEL_OPTIONS = new Set(
  (
    "assumptions babelrc babelrcRoots caller configFile env envName excludeJestPreset extends " +
    "overrides parserOpts plugins presets rootMode sourceType targets"
  ).split(" "),
);

/** A Jest transformer: babel-jest with the plugin, and a cache key that covers other files too. */
function createTransformer(given: Options & Record<string, unknown> = {}): object {
  if (given.before) {
    const { before, ...options } = given;
    return wrap(before as Entry, checkOptions(options));
  }
  const { createTransformer: createBabelJest } =
    require("babel-jest") as typeof import("babel-jest");
  const entries = Object.entries(given);
  const forBabel = Object.fromEntries(entries.filter(([key]) => BABEL_OPTIONS.has(key)));
  const values = checkOptions(
    Object.fromEntries(entries.filter(([key]) => !BABEL_OPTIONS.has(key))),
  );
  const byConfig = new Map<string, { babelJest: BabelJest; resolver: HostResolver }>();

  const setUp = ({
    config,
    configString,
  }: Arguments[2]): { babelJest: BabelJest; resolver: HostResolver } => {
    let known = byConfig.get(configString);
    if (!known) {
      const resolver = jestResolver(config);
      const plugin = (babel: Babel): object =>
        createPlugin(babel, { values, folder: config.rootDir }, resolver);
      const plugins = [plugin, ...((forBabel.plugins ?? []) as object[])];
      known = { babelJest: createBabelJest({ ...forBabel, plugins }) as BabelJest, resolver };
      byConfig.set(configString, known);
    }
    return known;
  };

  const fingerprint = (...[code, filename, options]: Arguments): string => {
    const root = options.config.rootDir;
    const production = (process.env.BABEL_ENV ?? process.env.NODE_ENV) === "production";
    const input = { code, filename, root, production, options: [{ values, folder: root }] };
    const facts = attempt(() => inspect(input, setUp(options).resolver));
    // Only the user's Babel may know this file's syntax, or how to word its error. Never reuse it.
    return facts && !facts.unreadable ? facts.fingerprint().slice(0, 16) : randomUUID();
  };

  return {
    canInstrument: true,
    getCacheKey: (...args: Arguments) =>
      setUp(args[2]).babelJest.getCacheKey(...args) + fingerprint(...args),
    getCacheKeyAsync: async (...args: Arguments) =>
      (await setUp(args[2]).babelJest.getCacheKeyAsync(...args)) + fingerprint(...args),
    process: (...args: Arguments) => setUp(args[2]).babelJest.process(...args),
    processAsync: (...args: Arguments) => setUp(args[2]).babelJest.processAsync(...args),
  };
}

/**
 * Runs the macros ahead of each transformer for scripts in a Jest configuration, which may be an
 * object, a promise of one, or a function that gives either.
 */
function withCallsite<Config extends object>(config: Config, options?: Options): Config {
  const checked = checkOptions(options);
  return mapConfig(config, (given: { transform?: Record<string, Entry> }) => {
    const entries = Object.entries(given.transform ?? { "\\.[jt]sx?$": "babel-jest" }).map(
      ([pattern, before]) => {
        const isForScripts = ["a.js", "a.ts", "a.tsx"].some((name) =>
          new RegExp(pattern).test(`/${name}`),
        );
        return [pattern, isForScripts ? [__filename, { ...checked, before }] : before] as const;
      },
    );
    return { ...given, transform: Object.fromEntries(entries) };
  });
}

export = { createTransformer, withCallsite };
