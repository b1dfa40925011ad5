// Turns an import's specifier into a path, as a bundler would and as TypeScript would.
import { dirname, isAbsolute, resolve } from "node:path";
import type { ResolverFactory } from "oxc-resolver";
import { attempt, folderStamp } from "./file-cache";

export type How = "import" | "require";

const SOURCES = { ts: [".ts", ".tsx", ".js", ".jsx"], js: [".js", ".jsx", ".ts", ".tsx"] };

const languageOf = (path: string): "ts" | "js" => (/\.[cm]?tsx?$/.test(path) ? "ts" : "js");

let base: ResolverFactory | undefined;
const resolvers = new Map<string, ResolverFactory>();

/** oxc-resolver is a native module, so it is loaded by the first import that a call leads to. */
function resolverFor(
  importer: string,
  how: How,
  tsconfig: boolean,
  conditions: readonly string[],
): ResolverFactory {
  const language = languageOf(importer);
  const key = `${language} ${how} ${tsconfig} ${conditions.join()}`;
  let resolver = resolvers.get(key);
  if (!resolver) {
    base ??= (require("oxc-resolver") as typeof import("oxc-resolver")).ResolverFactory.default();
    resolver = base.cloneWithOptions({
      ...(tsconfig && { tsconfig: "auto" }),
      conditionNames: [how, "module", ...conditions],
      mainFields: [...conditions.slice(0, 1), ...(how === "import" ? ["module"] : []), "main"],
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

/** What has been seen of the file system since `forgetResolutions`. */
const stamps = new Map<string, string | undefined>();
let resolverIsStale = false;

/** Relative imports of a plain file, which mean that file for as long as its folder is unchanged. */
const siblings = new Map<string, { stamp: string; path: string }>();

/** Makes the next resolutions look at the file system again. */
export function forgetResolutions(): void {
  stamps.clear();
  resolverIsStale = true;
}

function ask(
  specifier: string,
  importer: string,
  how: How,
  types: boolean,
  conditions: readonly string[] = ["node"],
): string | undefined {
  if (resolverIsStale) for (const resolver of resolvers.values()) resolver.clearCache();
  resolverIsStale = false;
  const method = types ? "resolveDtsSync" : "resolveFileSync";
  const withTsconfig = (tsconfig: boolean): string | undefined => {
    const resolver = resolverFor(importer, how, tsconfig, conditions);
    return attempt(() => resolver[method](importer, specifier).path);
  };
  // A relative path needs no tsconfig, and a broken tsconfig must not hide packages.
  return (isPath(specifier) ? undefined : withTsconfig(true)) ?? withTsconfig(false);
}

/** `types` asks for the declarations instead of the code. */
export function resolveModule(
  specifier: string,
  importer: string,
  how: How,
  types = false,
): string | undefined {
  if (!isPath(specifier)) return ask(specifier, importer, how, types);
  const stem = resolve(importer, "..", specifier);
  const folder = dirname(stem);
  if (!stamps.has(folder)) stamps.set(folder, folderStamp(folder));
  const stamp = stamps.get(folder);
  const key = `${languageOf(importer)} ${types} ${specifier.at(-1)} ${stem}`;
  const known = siblings.get(key);
  if (known && known.stamp === stamp) return known.path;
  const path = ask(specifier, importer, how, types);
  if (stamp && path && dirname(path) === folder) siblings.set(key, { stamp, path });
  return path;
}

/** The same under other conditions than Node's. The first also names a field of `package.json`. */
export const resolveUnder = (
  conditions: readonly string[],
  specifier: string,
  importer: string,
  how: How,
): string | undefined => ask(specifier, importer, how, false, conditions);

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
