// Resolves an import as Jest will, with Jest's own resolver.
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type { TransformOptions } from "@jest/transform";
import type { Config } from "@jest/types";
import { attempt } from "../../project/attempt";
import { remember } from "../../project/maps";
import { isPath } from "../../project/resolve-module";
import type { Host } from "../../modules/links";
import { Index } from "../../reach";
import type { Reach } from "../../reach/inquiry";

type Find = (specifier: string, options: object) => string | null;

/** Jest's, through the test runner, since neither it nor the user's project need depend on that directly. */
function finderOf({ testRunner }: Config.ProjectConfig): Find | undefined {
  return attempt(() => {
    const runtime = createRequire(testRunner).resolve("jest-runtime");
    const loaded = createRequire(runtime)("jest-resolve") as { default: { findNodeModule: Find } };
    return (specifier, options) => loaded.default.findNodeModule(specifier, options);
  }, "missing");
}

function extensionsOf({ moduleFileExtensions, haste }: Config.ProjectConfig): string[] {
  const platforms = [haste.defaultPlatform, haste.platforms?.includes("native") && "native"];
  const prefixes = [...platforms.flatMap((platform) => (platform ? `.${platform}` : [])), ""];
  return prefixes.flatMap((prefix) => moduleFileExtensions.map((end) => `${prefix}.${end}`));
}

function conditionsOf({ testEnvironment, testEnvironmentOptions }: Config.ProjectConfig): string[] {
  const custom = testEnvironmentOptions.customExportConditions as string[] | undefined;
  const isNative = /react-native-env/.test(testEnvironment);
  return (
    custom ??
    (/jsdom/.test(testEnvironment)
      ? ["browser"]
      : isNative
        ? ["react-native"]
        : ["node", "node-addons"])
  );
}

function jestHost(config: Config.ProjectConfig): Host {
  const find = finderOf(config);
  const { moduleDirectories: moduleDirectory, modulePaths: paths, resolver, rootDir } = config;
  const options = { extensions: extensionsOf(config), moduleDirectory, paths, resolver, rootDir };
  const mappers = config.moduleNameMapper.map(([pattern, to]) => ({
    pattern: new RegExp(pattern),
    to,
  }));
  const looksElsewhere = !!paths?.length || moduleDirectory.join() !== "node_modules";
  const redirects = (specifier: string): boolean =>
    !!resolver ||
    (looksElsewhere && !isPath(specifier)) ||
    mappers.some(({ pattern }) => pattern.test(specifier));
  const resolve: Host["resolve"] = (specifier, importer, how) => {
    const mapper = mappers.find(({ pattern }) => pattern.test(specifier));
    const groups = mapper?.pattern.exec(specifier);
    const names = mapper
      ? [mapper.to].flat().map((to) => to.replace(/\$(\d+)/g, (_, n) => groups?.[Number(n)] ?? ""))
      : [specifier];
    // Unless Jest runs ES modules, Babel turns each import into a `require`.
    const isEsm =
      how === "import" &&
      /--experimental-vm-modules/.test(`${process.env.NODE_OPTIONS} ${process.execArgv.join()}`);
    const conditions = [isEsm ? "import" : "require", "default", ...conditionsOf(config)];
    const ask = (name: string): string | null | undefined => {
      try {
        return find?.(name, { ...options, conditions, basedir: dirname(importer) });
      } catch {
        return undefined; // a resolver of the user's may say "not found" with any error
      }
    };
    return names.map(ask).find((path) => path) ?? undefined;
  };
  return { redirects, resolve };
}

const reaches = new Map<string, Reach>();

export const reachOf = ({ config, configString }: TransformOptions): Reach =>
  remember(reaches, configString, () => ({ index: new Index(true), host: jestHost(config) }));

/** Jest makes a transformer for each test file, so that is when we look for changes. */
export function refresh(): void {
  for (const { index } of reaches.values()) index.refresh();
}
