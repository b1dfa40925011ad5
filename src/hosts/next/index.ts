import { randomUUID } from "node:crypto";
import { warnOnce } from "../../diagnostics";
import { hostVersion } from "../../project/host-version";
import { SCRIPT } from "../../project/kinds";
import { checkOptions, type Options } from "../../project/options";
import { forwardSlashes } from "../../project/project-file";
import { LOG_CALL } from "../../source/log-calls";
import { mapConfig } from "../map-config";
import { RUN, type TurbopackSettings } from "../webpack/turbopack";

export type { Options };

interface WebpackConfig {
  module: { rules: unknown[] };
}

interface Turbopack {
  root?: string;
  resolveAlias?: Record<string, unknown>;
  resolveExtensions?: string[];
  rules?: Record<string, unknown>;
}

interface NextConfig {
  transpilePackages?: string[];
  turbopack?: Turbopack;
  experimental?: { turbo?: Turbopack };
  webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
}

interface Use {
  loader: string;
  options: Options;
}

const EXTENSIONS = ["js", "jsx", "mjs", "cjs", "ts", "tsx", "mts", "cts"];
const GLOB = `*.{${EXTENSIONS.join()}}`;

/** Turbopack tells a loader nothing of how it resolves, or of when a build begins. */
function turbopackUse(given: Turbopack | undefined, use: Use, isOld: boolean): object {
  // Next loads its configuration again in each worker, and those inherit this.
  process.env[RUN] ??= randomUUID();
  const { root = "", resolveAlias: aliases = {}, resolveExtensions: extensions = [] } = given ?? {};
  const turbopack: TurbopackSettings = { isOld, root, aliases, extensions };
  return { ...use, options: { ...use.options, turbopack } };
}

function withRule(given: Turbopack | undefined, use: Use): Turbopack {
  // With crossFile, a file that calls a tracked function need not name the macros at all.
  const named =
    use.options.crossFile === false && !use.options.env ? "callsite\\.macro" : "import|require";
  const content = new RegExp(`${named}|${LOG_CALL.source}`);
  const rule = {
    condition: { all: [{ not: "foreign" }, { content }] },
    loaders: [turbopackUse(given, use, false)],
  };
  const { [GLOB]: sameGlob = [], ...others } = given?.rules ?? {};
  return { ...given, rules: { [GLOB]: [rule, sameGlob].flat(), ...others } };
}

/** Before Next 16 a glob has one rule, whose keys are its conditions. Ours is spelt unlike any of the user's. */
function withOldRule(given: Turbopack | undefined, use: Use): Turbopack {
  const loaders = [turbopackUse(given, use, true)];
  const rule = { foreign: false, default: { loaders } };
  return { ...given, rules: { [`*.{${EXTENSIONS.toSorted().join()}}`]: rule, ...given?.rules } };
}

function turbopackSettings(config: NextConfig, use: Use): NextConfig {
  const [major, minor] = hostVersion("next", process.cwd()) ?? [16, 0];
  if (major < 14)
    throw new Error(`callsite.macro needs Next.js 14 or later, not ${major}.${minor}`);
  if (major >= 16) {
    // Next stops the build over this, but not once we have added a `turbopack` key.
    if (config.webpack && !config.turbopack && process.env.TURBOPACK === "auto") {
      warnOnce(
        "this build uses Turbopack, so the `webpack` function in your Next.js configuration does not run. " +
          "Pass --webpack to run it, or add `turbopack: {}` to say that it is not needed.",
      );
    }
    return { turbopack: withRule(config.turbopack, use) };
  }
  if (!process.env.TURBOPACK) return {};
  const { experimental } = config;
  if (major === 14) {
    throw new Error(
      "callsite.macro cannot run under the Turbopack of Next.js 14, which reads a loader's output as plain JavaScript. Leave out --turbo, or use Next.js 15 or later.",
    );
  }
  return minor >= 3 && !experimental?.turbo
    ? { turbopack: withOldRule(config.turbopack, use) }
    : { experimental: { ...experimental, turbo: withOldRule(experimental?.turbo, use) } };
}

function extend(config: NextConfig, options: Options): NextConfig {
  const use = { loader: require.resolve("../webpack"), options };
  const isForeign = (path: string): boolean => {
    const [, installed] = /.*\/node_modules\/(.*)/.exec(forwardSlashes(path)) ?? [];
    return (
      !!installed && !config.transpilePackages?.some((name) => installed.startsWith(`${name}/`))
    );
  };
  return {
    ...config,
    ...turbopackSettings(config, use),
    webpack(given, context) {
      const result = config.webpack ? config.webpack(given, context) : given;
      // Loaders run from last to first.
      result.module.rules.push({ test: SCRIPT, exclude: isForeign, enforce: "pre", use: [use] });
      return result;
    },
  };
}

/**
 * Adds the macros to a Next.js configuration, for Turbopack and for webpack. It takes an object, a
 * promise of one, or a function that gives either, and returns the same kind.
 */
export function withCallsite<Config extends object>(nextConfig: Config, options?: Options): Config;
export function withCallsite(nextConfig?: undefined, options?: Options): object;
export function withCallsite(nextConfig: object = {}, options?: Options): object {
  const checked = checkOptions(options);
  return mapConfig(nextConfig, (config: NextConfig) => extend(config, checked));
}
