// The files that an import may mean, for when the host cannot be asked which. `./track` is track.js
// to Node, track.ios.js to Metro, and track.ts to a bundler that tries that extension first.
import { basename, dirname, join } from "node:path";
import { derived } from "./disk";
import { append } from "./maps";
import { isPath, resolveModule, resolveUnder, type How, type Tsconfig } from "./resolve-module";

const PLATFORM = "(?:\\.(?:ios|android|native|web|windows|macos|tvos|visionos))?";
const VARIANT = new RegExp(`^(.+?)${PLATFORM}\\.(?:[cm]?[jt]s|[jt]sx)$`);
const CONDITIONS = [
  ["browser", "development"],
  ["react-native", "production"],
  ["react-server", "worker", "edge-light"],
];

/** By the name that they have without their platform and extension. */
const scriptsIn = derived(({ path, content }) => {
  const byStem = new Map<string, string[]>();
  for (const name of content.split("/")) {
    const [, stem] = VARIANT.exec(name) ?? [];
    if (stem !== undefined) append(byStem, stem, join(path, name));
  }
  return byStem;
});

const stemOf = (path: string): string => VARIANT.exec(basename(path))?.[1] ?? "";

/** `ios.js`, for track.ios.js. */
export const endingOf = (path: string): string => basename(path).slice(stemOf(path).length + 1);

/** `path` and the scripts beside it that differ only in their platform or extension. */
export const variantsOf = (path: string): string[] =>
  scriptsIn(dirname(path)).get(stemOf(path)) ?? [path];

/** The TypeScript file that `path` would be the output of, if there is one beside it. */
export function sourceBeside(path: string): string | undefined {
  const stem = path.replace(/\.[cm]?jsx?$/, "");
  const isSource = (other: string): boolean => /^\.[cm]?tsx?$/.test(other.slice(stem.length));
  return stem === path
    ? undefined
    : variantsOf(path).find((one) => one.startsWith(stem) && isSource(one));
}

/** `found` is what our own resolver makes of the import. */
export function candidatesOf(
  specifier: string,
  importer: string,
  how: How,
  found: string,
  tsconfig: Tsconfig,
): string[] {
  const byCondition = isPath(specifier)
    ? []
    : CONDITIONS.map((names) => resolveUnder(names, specifier, importer, how, tsconfig));
  const paths = [found, ...byCondition].flatMap((path) => {
    if (path === undefined) return [];
    const isNamedInFull =
      basename(specifier).startsWith(`${stemOf(path)}.`) && VARIANT.test(specifier);
    return isNamedInFull ? [path, sourceBeside(path) ?? path] : [path, ...variantsOf(path)];
  });
  return [...new Set(paths)];
}

/** An import that only a platform's file answers, such as `./track` with just track.ios.js. */
export function platformFile(specifier: string, importer: string, how: How): string | undefined {
  const find = (platform: string): string | undefined =>
    resolveModule(`${specifier}.${platform}`, importer, how);
  return isPath(specifier) ? (find("native") ?? find("ios") ?? find("android")) : undefined;
}
