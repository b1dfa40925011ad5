// Resolves an import as Jest will, with Jest's own resolver.
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type { Config } from "@jest/types";
import { attempt } from "../project/file-cache";
import type { HostResolver } from "../proof/resolve/modules";

type Find = (specifier: string, options: object) => string | null;

/** Jest's, through the test runner, since neither it nor the user's project need depend on that directly. */
function finderOf({ testRunner }: Config.ProjectConfig): Find | undefined {
  return attempt(() => {
    const runtime = createRequire(testRunner).resolve("jest-runtime");
    const loaded = createRequire(runtime)("jest-resolve") as { default: { findNodeModule: Find } };
    return (specifier, options) => loaded.default.findNodeModule(specifier, options);
  });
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

export function jestResolver(config: Config.ProjectConfig): HostResolver {
  const find = finderOf(config);
  const { moduleDirectories: moduleDirectory, modulePaths: paths, resolver, rootDir } = config;
  const options = { extensions: extensionsOf(config), moduleDirectory, paths, resolver, rootDir };
  const mappers = config.moduleNameMapper.map(([pattern, to]) => ({
    pattern: new RegExp(pattern),
    to,
  }));
  return (specifier, importer, how) => {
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
    const ask = (name: string): string | null | undefined =>
      attempt(() => find?.(name, { ...options, conditions, basedir: dirname(importer) }));
    return names.map(ask).find((path) => path) ?? undefined;
  };
}
