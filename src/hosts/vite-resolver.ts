// Resolves an import as Vite or Rollup will.
import { isAbsolute } from "node:path";
import { Triage } from "../drivers/triage";
import { forwardSlashes, withoutQuery } from "../project/project-file";
import { isPath, resolveModule } from "../project/resolve-module";
import type { AsyncResolver, HostResolver } from "../proof/resolve/modules";
import type { DevServer, PluginContext, ResolvedConfig } from "./vite-types";

/** Rollup's commonjs plugin answers for an import only once that file is compiled, but for a `require` at once. */
const AS_REQUIRE = { custom: { "node-resolve": { isRequire: true } } };

export function hostResolver(
  context: PluginContext,
  server: DevServer | undefined,
  hasCommonjs: boolean,
): AsyncResolver {
  const container = context.environment
    ? context.environment.pluginContainer
    : server?.pluginContainer;
  return async (specifier, importer, how) => {
    const from = forwardSlashes(importer);
    // Two files that call each other would each wait for the other.
    const asRequire = !container && (hasCommonjs || how === "require");
    // `scan` keeps the dev server from pre-bundling a package that only a type comes from.
    const found = await (container?.resolveId(specifier, from, { scan: true }) ??
      context.resolve(specifier, from, asRequire ? AS_REQUIRE : {}));
    if (!found || !isAbsolute(found.id)) return found?.id.startsWith("\0") ? found.id : undefined;
    const path = withoutQuery(found.id);
    const isOtherBuild =
      asRequire &&
      how === "import" &&
      !isPath(specifier) &&
      path === resolveModule(specifier, importer, "require");
    return isOtherBuild ? (resolveModule(specifier, importer, how) ?? path) : path;
  };
}

type Aliases = ResolvedConfig["resolve"]["alias"];

const aliasFor = (specifier: string, aliases: Aliases): Aliases[number] | undefined =>
  aliases.find(({ find }) =>
    typeof find === "string" ? `${specifier}/`.startsWith(`${find}/`) : specifier.search(find) >= 0,
  );

/** Cache keys and surveys need an answer at once, so they make do with `resolve.alias`. */
export function aliasResolver(aliases: Aliases): HostResolver {
  return (specifier, importer, how) => {
    const alias = aliasFor(specifier, aliases);
    return alias && resolveModule(specifier.replace(alias.find, alias.replacement), importer, how);
  };
}

/** For a build that runs once, and in which nothing but `resolve.alias` goes before Vite's own resolver. */
export function triageFor({
  command,
  build,
  plugins,
  resolve,
}: ResolvedConfig): Triage | undefined {
  const redirects = plugins.some(
    ({ name, enforce, resolveId }) =>
      resolveId &&
      (enforce === "pre" || resolveId.order === "pre") &&
      !/^(?:vite|builtin):/.test(name),
  );
  const isPlain = !redirects && resolve.extensions.every((one) => one.lastIndexOf(".") === 0);
  if (command !== "build" || build.watch || !isPlain) return undefined;
  const isAliased = (specifier: string): boolean => !!aliasFor(specifier, resolve.alias);
  return new Triage({ resolve: aliasResolver(resolve.alias), isAliased });
}
