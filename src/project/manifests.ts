import { dirname, join } from "node:path";
import { memo, type Answer } from "./answers";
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

/** A function of a folder, which is given its own result for the folder above. */
export function inherited<T>(
  own: (folder: string, above: () => T | undefined) => T,
): (folder: string) => T {
  const answers = new Map<string, Answer<T>>();
  const of = (folder: string): T =>
    memo(answers, folder, () =>
      own(folder, () => (dirname(folder) === folder ? undefined : of(dirname(folder)))),
    );
  return of;
}

/** Every `package.json` in a folder and above it, nearest first. */
export const manifestsAbove = inherited<readonly Manifest[]>((folder, above) =>
  [manifestAt(join(folder, "package.json")) ?? [], above() ?? []].flat(),
);

/** Every `node_modules` in a folder and above it, nearest first. */
export const installsAbove = inherited<readonly string[]>((folder, above) => {
  const { path, exists } = look(join(folder, "node_modules"));
  return [...(exists ? [path] : []), ...(above() ?? [])];
});
