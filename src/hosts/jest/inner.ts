// Loads the transformer that we wrap, as Jest would: it may be an ES module, or have an async factory.
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { SyncTransformer } from "@jest/transform";
import { attempt } from "../../project/attempt";

/** A value of Jest's `transform`: a module's name, with its options or without. */
export type Entry = string | [string, unknown];

/** It has `process`, `processAsync` or both. */
export type Transformer = Partial<SyncTransformer>;

interface Loaded extends Transformer {
  default?: Loaded;
  createTransformer?: (options: unknown) => Transformer | Promise<Transformer>;
}

const requireFile = createRequire(__filename);

const pathOf = (name: string, rootDir: string): string =>
  createRequire(join(rootDir, "package.json")).resolve(name.replace("<rootDir>", rootDir));

function create(loaded: Loaded, options: unknown): Transformer | Promise<Transformer> {
  const module = loaded.default ?? loaded;
  return module.createTransformer?.(options) ?? module;
}

async function load(path: string): Promise<Loaded> {
  try {
    return requireFile(path) as Loaded;
  } catch (error) {
    if (!/^ERR_REQUIRE_(?:ESM|ASYNC_MODULE)$/.test(String((error as NodeJS.ErrnoException).code)))
      throw error;
    return import(pathToFileURL(path).href) as Promise<Loaded>;
  }
}

/**
 * `at` gives the transformer for a `rootDir`. Jest lets us wait only now, and tells us its `rootDir` only
 * later. So the transformer is loaded from `from`, and again if the name means another file there.
 */
export async function innerOf(
  entry: Entry,
  from: string,
): Promise<{ at: (rootDir: string) => Transformer; isOnlyAsync: boolean }> {
  const [name, options] = typeof entry === "string" ? [entry] : entry;
  const early = attempt(() => pathOf(name, from), "missing");
  const ready = early === undefined ? undefined : await create(await load(early), options);
  let inner: Transformer | undefined;
  const find = (rootDir: string): Transformer => {
    const path = pathOf(name, rootDir);
    const found = (path === early && ready) || create(requireFile(path) as Loaded, options);
    if (!("then" in found)) return found;
    throw new Error(
      `callsite.macro cannot wait for the transformer ${name}; give the Jest configuration an absolute "rootDir"`,
    );
  };
  return { at: (rootDir) => (inner ??= find(rootDir)), isOnlyAsync: !!ready && !ready.process };
}
