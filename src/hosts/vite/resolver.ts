// Resolves an import as Vite or Rollup will.
import { isAbsolute } from "node:path";
import { withoutQuery } from "../../project/project-file";
import { forwardSlashes } from "../../project/slashes";
import { isPath, resolveModule } from "../../project/resolve-module";
import type { Host } from "../../modules/links";
import type { Plugin, PluginContainer, PluginContext, ResolvedConfig } from "./types";

/** Rollup's commonjs plugin answers for an import only once that file is compiled, but for a `require` at once. */
const AS_REQUIRE = { custom: { "node-resolve": { isRequire: true } } };

/** `context` is needed only where there is no dev server, and so no `container`. */
export function viteResolver(
  container: PluginContainer | undefined,
  context: PluginContext | undefined,
  hasCommonjs: boolean,
): Host["resolve"] {
  return async (specifier, importer, how) => {
    const from = forwardSlashes(importer);
    // Two files that import each other would each wait for the other.
    const asRequire = !container && (hasCommonjs || how === "require");
    // `scan` keeps the dev server from pre-bundling a package that only a type comes from.
    const found = await (container?.resolveId(specifier, from, { scan: true }) ??
      context?.resolve(specifier, from, asRequire ? AS_REQUIRE : {}));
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

/** Under Vite, only an alias or a plugin that goes first can redirect. Elsewhere any plugin can. */
export function redirectsUnder(
  config: ResolvedConfig | undefined,
  plugins: readonly Plugin[],
): Host["redirects"] {
  const goesFirst = ({ name = "", enforce, resolveId }: Plugin): boolean =>
    !!resolveId &&
    (!config || enforce === "pre" || resolveId.order === "pre") &&
    !/^(?:(?:vite|vitest|builtin):|callsite\.macro)/.test(name);
  const { alias = [], extensions = [], preserveSymlinks } = config?.resolve ?? {};
  const redirectsAny =
    (config?.plugins ?? plugins).some(goesFirst) ||
    !!preserveSymlinks ||
    extensions.some((one) => one.lastIndexOf(".") > 0);
  return (specifier) =>
    redirectsAny ||
    (!config && !isPath(specifier)) ||
    alias.some(({ find }) =>
      typeof find === "string"
        ? `${specifier}/`.startsWith(`${find}/`)
        : specifier.search(find) >= 0,
    );
}
