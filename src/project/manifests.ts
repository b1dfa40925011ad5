import { dirname, join } from "node:path";
import { attempt, FileCache } from "./file-cache";

/** What we read from a `package.json`. */
export interface Manifest {
  path: string;
  folder: string;
  name: string | undefined;
  babelMacros: { callsite?: unknown } | undefined;
}

const cache = new FileCache((path, text): Manifest => {
  const json = attempt(() => JSON.parse(text) as Partial<Manifest> | null);
  const name = typeof json?.name === "string" && json.name !== "" ? json.name : undefined;
  return { path, folder: dirname(path), name, babelMacros: json?.babelMacros };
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
  return manifestPlaces(folder).flatMap((path) => cache.get(path) ?? []);
}
