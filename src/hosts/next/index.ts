import { warnOnce } from "../../diagnostics";
import { hostVersion } from "../../project/host-version";
import { SCRIPT } from "../../project/kinds";
import { checkOptions, type Options } from "../../project/options";
import { forwardSlashes } from "../../project/slashes";
import { LOG_CALL } from "../../source/log-calls";
import { MENTIONS_DUMP } from "../../source/record";
import { mapConfig } from "../map-config";
import { buildTracksNothing, startBuild } from "./build";
import { keepLedger } from "./keeping";
import { DEFAULT_SETTINGS, type TurbopackSettings } from "./settings";

export type { Options };

interface WebpackConfig {
  module: { rules: unknown[] };
  plugins?: unknown[];
}

interface Turbopack {
  root?: string;
  resolveAlias?: Record<string, unknown>;
  resolveExtensions?: string[];
  rules?: Record<string, unknown>;
}

interface NextConfig {
  distDir?: string;
  output?: string;
  typescript?: { tsconfigPath?: string };
  transpilePackages?: string[];
  turbopack?: Turbopack;
  experimental?: { turbo?: Turbopack };
  webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
}

interface Use {
  loader: string;
  options: Options & { turbopack?: TurbopackSettings };
}

const EXTENSIONS = ["js", "jsx", "mjs", "cjs", "ts", "tsx", "mts", "cts"];
const GLOB = `*.{${EXTENSIONS.join()}}`;

function turbopackUse(
  config: NextConfig,
  given: Turbopack | undefined,
  use: Use,
  isOld: boolean,
): Use {
  const { root = "", resolveAlias: aliases = {}, resolveExtensions: extensions = [] } = given ?? {};
  const tsconfig = config.typescript?.tsconfigPath ?? DEFAULT_SETTINGS.tsconfig;
  const resolving = { isOld, root, aliases, extensions, tsconfig };
  const warnings = startBuild();
  const tracksNothing = buildTracksNothing(config.distDir ?? ".next", use.options, resolving);
  const options = tracksNothing ? { ...use.options, crossFile: false } : use.options;
  const ledger = keepLedger(config, options);
  const turbopack: TurbopackSettings = {
    ...resolving,
    tracksNothing,
    ...(ledger && { ledger }),
    ...(warnings && { warnings }),
  };
  return { ...use, options: { ...options, turbopack } };
}

/** Whether a rule imports files as text. Such a rule goes before ours, which then finds only a string. */
const readsAsText = (rule: unknown): boolean => /\braw-loader\b/.test(JSON.stringify(rule));

/** Rules run in their order, and all the user's others run after ours. */
function withOurs(given: Turbopack | undefined, glob: string, ours: object): Turbopack {
  const { [glob]: sameGlob, ...others } = given?.rules ?? {};
  const same: unknown[] = [sameGlob ?? []].flat();
  const shared = [...same.filter(readsAsText), ours, ...same.filter((rule) => !readsAsText(rule))];
  const first = Object.entries(others).filter(([, rule]) => readsAsText(rule));
  return {
    ...given,
    rules: { ...Object.fromEntries(first), [glob]: sameGlob ? shared : ours, ...others },
  };
}

/** The conditions under which the user's rules import a file as data, with no loader that ours could follow. */
function dataConditions(given: Turbopack | undefined): object[] {
  return Object.entries(given?.rules ?? {}).flatMap(([path, rules]) =>
    ([rules].flat() as { type?: string; condition?: unknown }[])
      .filter(({ type }) => /^(?:text|raw|bytes|asset)$/.test(type ?? ""))
      .map(({ condition }) => (condition ? { all: [{ path }, condition] } : { path })),
  );
}

function withRule(config: NextConfig, use: Use): Turbopack {
  const loader = turbopackUse(config, config.turbopack, use, false);
  const { crossFile, env = {} } = loader.options;
  const isConfined = crossFile === false && !Object.values(env).some((own) => own.crossFile);
  // With crossFile, a file that calls a tracked function need not name the macros at all.
  const named = isConfined ? "callsite\\.macro" : "import|require";
  const content = new RegExp(`${named}|${MENTIONS_DUMP.source}|${LOG_CALL.source}`);
  return withOurs(config.turbopack, GLOB, {
    condition: {
      all: [
        ...["foreign", ...dataConditions(config.turbopack)].map((not) => ({ not })),
        { content },
      ],
    },
    loaders: [loader],
  });
}

/** A glob for every name but one. */
function anyNameBut(name: string): string {
  const others = [...name].flatMap((letter, i) => [
    `${name.slice(0, i)}[!${letter}]*`,
    name.slice(0, i),
  ]);
  return `{${[...others.filter((glob) => glob !== ""), `${name}?*`].join()}}`;
}

/** Before Next 16 a glob has one rule, whose keys are its conditions. Ours is spelt unlike any of the user's. */
function withOldRule(
  config: NextConfig,
  given: Turbopack | undefined,
  use: Use,
  minor: number,
): Turbopack {
  const rule = { foreign: false, default: { loaders: [turbopackUse(config, given, use, true)] } };
  const endings = `{${EXTENSIONS.toSorted().join()}}`;
  if (minor < 4 || process.env.NODE_ENV === "production")
    return withOurs(given, `*.${endings}`, rule);
  // The dev server of 15.4 and 15.5 answers every page with an error once any loader has run on the middleware.
  const onEdge = withOurs(given, `${anyNameBut("middleware")}.${endings}`, { "edge-light": rule });
  return withOurs(onEdge, `*.${endings}`, { "edge-light": false, ...rule });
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
    return { turbopack: withRule(config, use) };
  }
  if (!process.env.TURBOPACK) return {};
  const { experimental } = config;
  if (major === 14) {
    throw new Error(
      "callsite.macro cannot run under the Turbopack of Next.js 14, which reads a loader's output as plain JavaScript. Leave out --turbo, or use Next.js 15 or later.",
    );
  }
  return minor >= 3 && !experimental?.turbo
    ? { turbopack: withOldRule(config, config.turbopack, use, minor) }
    : {
        experimental: {
          ...experimental,
          turbo: withOldRule(config, experimental?.turbo, use, minor),
        },
      };
}

function extend(config: NextConfig, options: Options): NextConfig {
  const use = { loader: require.resolve("../webpack"), options };
  startBuild();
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
      const { hookEarly } = require("../webpack/webpack") as typeof import("../webpack/webpack");
      (result.plugins ??= []).push({ apply: hookEarly });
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
