// Turns an import's specifier into a path, as a bundler would and as TypeScript would.
import { isAbsolute } from "node:path";
import type { ResolverFactory } from "oxc-resolver";
import { attempt } from "./file-cache";

export type How = "import" | "require";

const SOURCES = { ts: [".ts", ".tsx", ".js", ".jsx"], js: [".js", ".jsx", ".ts", ".tsx"] };

let base: ResolverFactory | undefined;
const resolvers = new Map<string, ResolverFactory>();

/** oxc-resolver is a native module, so it is loaded by the first import that a call leads to. */
function resolverFor(importer: string, how: How, tsconfig: boolean): ResolverFactory {
  const language = /\.[cm]?tsx?$/.test(importer) ? "ts" : "js";
  const key = `${language} ${how} ${tsconfig}`;
  let resolver = resolvers.get(key);
  if (!resolver) {
    base ??= (require("oxc-resolver") as typeof import("oxc-resolver")).ResolverFactory.default();
    resolver = base.cloneWithOptions({
      ...(tsconfig && { tsconfig: "auto" }),
      conditionNames: [how, "module", "node"],
      mainFields: how === "import" ? ["module", "main"] : ["main"],
      extensions: [...SOURCES[language], ".mjs", ".cjs", ".mts", ".cts"],
      extensionAlias: {
        ".js": SOURCES.js,
        ".jsx": [".jsx", ".tsx"],
        ".mjs": [".mjs", ".mts"],
        ".cjs": [".cjs", ".cts"],
      },
    });
    resolvers.set(key, resolver);
  }
  return resolver;
}

/** The resolver remembers the file system. This makes it look again. */
export function forgetResolutions(): void {
  base?.clearCache();
}

/** `types` asks for the declarations instead of the code. */
export function resolveModule(
  specifier: string,
  importer: string,
  how: How,
  types = false,
): string | undefined {
  const method = types ? "resolveDtsSync" : "resolveFileSync";
  const withTsconfig = (tsconfig: boolean): { path?: string; error?: string } | undefined => {
    const resolver = resolverFor(importer, how, tsconfig);
    return attempt(() => resolver[method](importer, specifier));
  };
  // A relative path needs no tsconfig, and a broken tsconfig must not hide packages.
  return (isPath(specifier) ? undefined : withTsconfig(true)?.path) ?? withTsconfig(false)?.path;
}

export const isPath = (specifier: string): boolean =>
  /^\.\.?(?:[\\/]|$)/.test(specifier) || isAbsolute(specifier);

/** The specifier after the longest matching alias, if any matches. A trailing `/*` is optional. */
export function applyAlias(
  specifier: string,
  alias: Record<string, string> = {},
): string | undefined {
  const trim = (text: string): string => text.replace(/[\\/]\*?$/, "");
  const [best] = Object.entries(alias)
    .map(([from, to]) => ({ from: trim(from), to: trim(to) }))
    .filter(({ from }) => specifier === from || specifier.startsWith(`${from}/`))
    .sort((a, b) => b.from.length - a.from.length);
  return best && best.to + specifier.slice(best.from.length);
}
