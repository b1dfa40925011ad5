// Turns an import's specifier into a path, as a bundler would and as TypeScript would.
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import type { ResolverFactory } from "oxc-resolver";
import { currentRound, isRecording, memo, type Answer } from "./answers";
import { look } from "./disk";
import { DECLARATION, TYPESCRIPT } from "./kinds";
import { inherited, installsAbove, manifestsAbove } from "./manifests";
import { loadResolver } from "./native";
import { isInstalled } from "./package";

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

/** The resolver remembers the disk, for as long as we do. */
function keepInStep(): void {
  if (clearedIn === currentRound()) return;
  clearedIn = currentRound();
  for (const resolver of resolvers.values()) resolver.clearCache();
}

const tsconfigsAbove = inherited<readonly string[]>((folder, above) => {
  const { path, isFile } = look(join(folder, "tsconfig.json"));
  return [...(isFile ? [path] : []), ...(above() ?? [])];
});

const tsconfigs = new Map<string, Answer<string | undefined>>();

/** The tsconfig that applies to a file. The answer rests on those that it extends too. */
const tsconfigOf = (path: string): string | undefined =>
  memo(tsconfigs, path, () => {
    const [nearest] = tsconfigsAbove(dirname(path));
    if (nearest === undefined) return undefined;
    keepInStep();
    const resolver = resolverFor(path, "import", true, ["node"]);
    try {
      return resolver.findTsconfigSync(path)?.tsconfigFilePaths.map(look)[0]?.path;
    } catch {
      return nearest; // it throws only for a tsconfig that is broken
    }
  });

/** All that our resolver makes use of in an importer's path. */
export function contextOf(specifier: string, importer: string): string {
  const kind = DECLARATION.test(importer) ? "d.ts" : languageOf(importer);
  const folder = dirname(importer);
  const parts = isPath(specifier)
    ? [folder]
    : [manifestsAbove(folder)[0]?.path, installsAbove(folder)[0], tsconfigOf(importer)];
  return [kind, ...parts].join("\0");
}

/** Our resolver and the hosts' read the disk unseen. So this looks at what has led one of them to `found`. */
export function lookAround(specifier: string, importer: string, found: string | undefined): void {
  if (!isRecording()) return;
  if (isPath(specifier)) {
    look(dirname(resolve(importer, "..", specifier)));
  } else {
    contextOf(specifier, importer);
    const [name] = /^(?:@[\w.~-]+\/)?\w[\w.~-]*(?=\/|$)/.exec(specifier) ?? [];
    if (name)
      installsAbove(dirname(importer)).some((all) => look(join(all, name, "package.json")).exists);
  }
  if (found === undefined || !isAbsolute(found) || found.includes("\0")) return;
  look(isInstalled(found) ? found : dirname(found));
  if (isInstalled(found)) return;
  // `log/index.js` gives way to a new `log.js`, and a workspace's `exports` may lead elsewhere.
  if (basename(found).startsWith("index.")) look(join(found, "../.."));
  manifestsAbove(dirname(found));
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
  const found = (isPath(specifier) ? undefined : withTsconfig(configFile)) ?? withTsconfig(false);
  if (typeof configFile === "string") look(configFile);
  lookAround(specifier, importer, found);
  return found;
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
