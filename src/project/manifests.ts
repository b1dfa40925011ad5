import { dirname, join } from "node:path";
import { attempt } from "./attempt";
import { derived, look } from "./disk";

/** What we read from a `package.json`. */
export interface Manifest {
  path: string;
  folder: string;
  name: string | undefined;
  babelMacros: { callsite?: unknown } | undefined;
  /** Whether its `browser` field is a table. */
  swapsFiles: boolean;
  /** Whether its `type` is `"module"`. */
  isModule: boolean;
}

export const manifestAt = derived(({ path, isFile, content }): Manifest | undefined => {
  if (!isFile) return undefined;
  const parse = (): unknown => JSON.parse(content);
  const json = attempt(parse, "syntax") as
    (Partial<Manifest> & { browser?: unknown; type?: unknown }) | undefined;
  const name = typeof json?.name === "string" && json.name !== "" ? json.name : undefined;
  const swapsFiles = typeof json?.browser === "object";
  const isModule = json?.type === "module";
  return {
    path,
    folder: dirname(path),
    name,
    babelMacros: json?.babelMacros,
    swapsFiles,
    isModule,
  };
});

const candidates = new Map<string, readonly string[]>();

/** Where a `package.json` may be, in `folder` and above it, nearest first. */
export function manifestPlaces(folder: string): readonly string[] {
  let paths = candidates.get(folder);
  if (!paths) {
    const above = dirname(folder);
    paths = [join(folder, "package.json"), ...(above === folder ? [] : manifestPlaces(above))];
    candidates.set(folder, paths);
  }
  return paths;
}

/** Every `package.json` in `folder` and above it, nearest first. */
export function manifestsAbove(folder: string): Manifest[] {
  return manifestPlaces(folder).flatMap((path) => manifestAt(path) ?? []);
}

/** The manifest of an imported package, after each nearer place where one would hide it. */
export function installedAs(specifier: string, folder: string): string[] {
  const [name] = /^(?:@[\w.~-]+\/)?\w[\w.~-]*(?=\/|$)/.exec(specifier) ?? [];
  const places = manifestPlaces(folder).map((place) => join(place, "../node_modules"));
  const manifests = places.flatMap((place) =>
    name && look(place).exists ? join(place, name, "package.json") : [],
  );
  return manifests.slice(0, manifests.findIndex((path) => look(path).exists) + 1);
}
