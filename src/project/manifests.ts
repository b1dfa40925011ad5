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

/** Every `package.json` in `folder` and above it, nearest first. */
export function manifestsAbove(folder: string): Manifest[] {
  const found: Manifest[] = [];
  for (let at = folder, below = ""; at !== below; below = at, at = dirname(at)) {
    const manifest = cache.get(join(at, "package.json"));
    if (manifest) found.push(manifest);
  }
  return found;
}
