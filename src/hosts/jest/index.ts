import type { createTransformer as CreateBabelJest } from "babel-jest";
import { createPlugin, type Babel } from "../../drivers/babel-plugin";
import { jobOf } from "../../drivers/job";
import { fingerprintOf } from "../../drivers/text";
import { remember } from "../../project/maps";
import { checkOptions, type Options } from "../../project/options";
import { mapConfig } from "../map-config";
import { wrapped, type Config as JestConfig } from "./config";
import { reachOf, refresh } from "./resolver";
import type { Entry } from "./inner";
import { wrap } from "./wrapper";

type BabelJest = Required<Awaited<ReturnType<typeof CreateBabelJest>>>;
type Arguments = Parameters<BabelJest["process"]>;

/** These go on to babel-jest, so that this transformer can take its place in any configuration. */
const BABEL_OPTIONS = new Set(
  (
    "assumptions ast auxiliaryCommentAfter auxiliaryCommentBefore babelrc babelrcRoots " +
    "browserslistConfigFile browserslistEnv caller cloneInputAst code comments compact configFile cwd " +
    "env envName exclude excludeJestPreset extends filename filenameRelative generatorOpts " +
    "getModuleId highlightCode ignore include inputSourceMap minified moduleId moduleIds moduleRoot " +
    "only overrides parserOpts passPerPreset plugins presets retainLines rootMode shouldPrintComment " +
    "sourceFileName sourceMap sourceMaps sourceRoot sourceType targets test wrapPluginVisitorMethod"
  ).split(" "),
);

/** A Jest transformer: babel-jest with the plugin, and a cache key that covers other files too. */
function createTransformer(given: Options & Record<string, unknown> = {}): object {
  refresh();
  if (given.before) {
    const { before, from, ...options } = given;
    return wrap(before as Entry, from as string, checkOptions(options));
  }
  const { createTransformer: createBabelJest } =
    require("babel-jest") as typeof import("babel-jest");
  const entries = Object.entries(given);
  const forBabel = Object.fromEntries(entries.filter(([key]) => BABEL_OPTIONS.has(key)));
  const values = checkOptions(
    Object.fromEntries(entries.filter(([key]) => !BABEL_OPTIONS.has(key))),
  );
  const transformers = new Map<string, BabelJest>();
  const setUp = (options: Arguments[2]): BabelJest =>
    remember(transformers, options.configString, () => {
      const plugin = (babel: Babel): object =>
        createPlugin(babel, { values, folder: options.config.rootDir }, reachOf(options));
      const plugins = [plugin, ...((forBabel.plugins ?? []) as object[])];
      return createBabelJest({ ...forBabel, plugins }) as BabelJest;
    });

  const fingerprint = (...[code, filename, options]: Arguments): string => {
    const root = options.config.rootDir;
    const mode = (forBabel.envName as string | undefined) ?? process.env.BABEL_ENV;
    return fingerprintOf(jobOf(filename, code, { root, mode, options: values }), reachOf(options));
  };

  return {
    canInstrument: true,
    getCacheKey: (...args: Arguments) => setUp(args[2]).getCacheKey(...args) + fingerprint(...args),
    getCacheKeyAsync: async (...args: Arguments) =>
      (await setUp(args[2]).getCacheKeyAsync(...args)) + fingerprint(...args),
    process: (...args: Arguments) => setUp(args[2]).process(...args),
    processAsync: (...args: Arguments) => setUp(args[2]).processAsync(...args),
  };
}

/**
 * Adds the macros to each transformer for scripts in a Jest configuration or its preset. The configuration may be an
 * object, a promise of one, or a function that gives either.
 */
function withCallsite<Config extends object>(config: Config, options?: Options): Config {
  const checked = checkOptions(options);
  return mapConfig(config, (given: JestConfig) => wrapped(given, checked));
}

export = { createTransformer, withCallsite };
