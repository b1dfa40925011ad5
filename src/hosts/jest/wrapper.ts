// Runs the text driver ahead of another Jest transformer, such as Next's, for set-ups with no Babel.
import { createRequire } from "node:module";
import { join } from "node:path";
import type { SyncTransformer, TransformedSource } from "@jest/transform";
import { jobOf } from "../../drivers/job";
import { fingerprintOf, transform, type Job } from "../../drivers/text";
import { chain } from "../../emit/patch";
import { digest } from "../../project/disk";
import type { Options } from "../../project/options";
import { reachOf } from "./resolver";

type Arguments = Parameters<SyncTransformer["process"]>;

/** A value of Jest's `transform`: a module's name, with its options or without. */
export type Entry = string | [string, unknown];

interface Loaded extends SyncTransformer {
  default?: Loaded;
  createTransformer?: (options: unknown) => SyncTransformer;
}

function load(entry: Entry, rootDir: string): SyncTransformer {
  const [name, options] = typeof entry === "string" ? [entry] : entry;
  const loaded = createRequire(join(rootDir, "package.json"))(
    name.replace("<rootDir>", rootDir),
  ) as Loaded;
  const module = loaded.default ?? loaded;
  return module.createTransformer?.(options) ?? module;
}

export function wrap(entry: Entry, options: Options): SyncTransformer {
  let inner: SyncTransformer | undefined;
  const jobFor = (...[code, filename, { config, instrument }]: Arguments): Job => ({
    ...jobOf(filename, code, { root: config.rootDir, options }),
    instrumented: instrument,
  });
  return {
    getCacheKey(...args) {
      const [code, filename, { config, configString, supportsStaticESM }] = args;
      const theirs = (inner ??= load(entry, config.rootDir)).getCacheKey?.(...args);
      const parts = [
        theirs,
        code,
        filename,
        configString,
        supportsStaticESM,
        fingerprintOf(jobFor(...args), reachOf(args[2])),
      ];
      return digest(JSON.stringify(parts));
    },
    process(...args): TransformedSource {
      const [code, filename, given] = args;
      const { output } = transform(jobFor(...args), reachOf(given));
      inner ??= load(entry, given.config.rootDir);
      const result = inner.process(output?.code ?? code, filename, { ...given, instrument: false });
      // Without a map of theirs to join ours to, lines are still right.
      return output && result.map
        ? { code: result.code, map: chain(result.map, output.map) }
        : result;
    },
  };
}
