import { checkOptions, type Options } from "../project/options";
import { forwardSlashes } from "../project/project-file";
import { SCRIPT } from "../source/parse";

export type { Options };

interface WebpackConfig {
  module: { rules: unknown[] };
}

interface NextConfig {
  transpilePackages?: string[];
  turbopack?: { rules?: Record<string, unknown> };
  webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
}

const GLOB = "*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}";

function extend(config: NextConfig, options: Options): NextConfig {
  const use = { loader: require.resolve("./loader"), options };
  // With crossFile, a file that calls a tracked function need not name the macros at all.
  const content = options.crossFile === false ? /callsite\.macro/ : /import|require/;
  const rule = { condition: { all: [{ not: "foreign" }, { content }] }, loaders: [use] };
  const { [GLOB]: sameGlob = [], ...otherRules } = config.turbopack?.rules ?? {};

  const isForeign = (path: string): boolean => {
    const [, installed] = /.*\/node_modules\/(.*)/.exec(forwardSlashes(path)) ?? [];
    return (
      !!installed && !config.transpilePackages?.some((name) => installed.startsWith(`${name}/`))
    );
  };
  return {
    ...config,
    turbopack: { ...config.turbopack, rules: { [GLOB]: [rule, sameGlob].flat(), ...otherRules } },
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
  if (nextConfig instanceof Promise) {
    return nextConfig.then((config: object) => withCallsite(config, checked));
  }
  if (typeof nextConfig !== "function") return extend(nextConfig, checked);
  const make = nextConfig as (...args: unknown[]) => object;
  return (...args: unknown[]) => withCallsite(make(...args), checked);
}
