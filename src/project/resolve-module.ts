// Turns an import's specifier into a path, as a bundler would and as TypeScript would.
import { dirname, isAbsolute, join } from "node:path";
import type { ResolverFactory } from "oxc-resolver";
import { currentRound } from "./disk";
import { DECLARATION, TYPESCRIPT } from "./kinds";
import { manifestPlaces } from "./manifests";
import { remember } from "./maps";
import { loadResolver } from "./native";

export type How = "import" | "require";

/** The path of a tsconfig, `true` for the one that is nearest to the importer, or `false` for none. */
export type Tsconfig = boolean | string;

const SOURCES = { ts: [".ts", ".tsx", ".js", ".jsx"], js: [".js", ".jsx", ".ts", ".tsx"] };

const languageOf = (path: string): "ts" | "js" => (TYPESCRIPT.test(path) ? "ts" : "js");

let base: ResolverFactory | undefined;
const resolvers = new Map<string, ResolverFactory>();

/** oxc-resolver is a native module, so it is loaded by the first import that is followed. */
function resolverFor(
  importer: string,
  how: How,
  tsconfig: Tsconfig,
  conditions: readonly string[],
): ResolverFactory {
  const language = languageOf(importer);
  const key = `${language} ${how} ${tsconfig} ${conditions.join()}`;
  let resolver = resolvers.get(key);
  if (!resolver) {
    base ??= loadResolver().ResolverFactory.default();
    resolver = base.cloneWithOptions({
      ...(tsconfig && { tsconfig: tsconfig === true ? "auto" : { configFile: tsconfig } }),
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

let clearedIn = currentRound();
const tsconfigs = new Map<string, string[]>();

/** The resolver remembers the disk, for as long as we do. */
function keepInStep(): void {
  if (clearedIn === currentRound()) return;
  clearedIn = currentRound();
  tsconfigs.clear();
  for (const resolver of resolvers.values()) resolver.clearCache();
}

/** The tsconfig that applies to a file, and those that it extends. */
export function tsconfigsOf(path: string): string[] {
  keepInStep();
  return remember(tsconfigs, path, () => {
    const resolver = resolverFor(path, "import", true, ["node"]);
    try {
      return resolver.findTsconfigSync(path)?.tsconfigFilePaths ?? [];
    } catch {
      // It throws only for a tsconfig that is broken, and then any of these may be the one.
      return manifestPlaces(dirname(path)).map((place) => join(place, "../tsconfig.json"));
    }
  });
}

/** All that our resolver makes use of in an importer's path. */
export function contextOf(specifier: string, importer: string): string {
  const kind = DECLARATION.test(importer) ? "d.ts" : languageOf(importer);
  return `${dirname(importer)}\0${kind}\0${isPath(specifier) ? "" : tsconfigsOf(importer)[0]}`;
}

/** `types` asks for the declarations instead of the code. */
export function resolveModule(
  specifier: string,
  importer: string,
  how: How,
  types = false,
  conditions: readonly string[] = ["node"],
  configFile: Tsconfig = true,
): string | undefined {
  keepInStep();
  const method = types ? "resolveDtsSync" : "resolveFileSync";
  const withTsconfig = (tsconfig: Tsconfig): string | undefined =>
    resolverFor(importer, how, tsconfig, conditions)[method](importer, specifier).path;
  // A relative path needs no tsconfig, and a broken tsconfig must not hide packages.
  return (isPath(specifier) ? undefined : withTsconfig(configFile)) ?? withTsconfig(false);
}

/** The same under other conditions than Node's. The first also names a field of `package.json`. */
export const resolveUnder = (
  conditions: readonly string[],
  specifier: string,
  importer: string,
  how: How,
  tsconfig?: Tsconfig,
): string | undefined => resolveModule(specifier, importer, how, false, conditions, tsconfig);

export const resolveWith = (
  tsconfig: Tsconfig,
  specifier: string,
  importer: string,
  how: How,
): string | undefined => resolveUnder(["node"], specifier, importer, how, tsconfig);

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
