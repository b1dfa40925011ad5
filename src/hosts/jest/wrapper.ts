// Runs the text driver beside another Jest transformer, such as Next's, for set-ups with no Babel.
import { createRequire } from "node:module";
import { join } from "node:path";
import type { SyncTransformer, TransformedSource } from "@jest/transform";
import { jobForFile, textOf } from "../../drivers/file";
import { jobOf, type Build } from "../../drivers/job";
import { fingerprintOf, transform, type Job } from "../../drivers/text";
import { chain } from "../../emit/patch";
import { digest } from "../../project/disk";
import { SCRIPT, TYPESCRIPT } from "../../project/kinds";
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
  const [name, transformerConfig = {}] = typeof entry === "string" ? [entry] : entry;
  const { diagnostics, isolatedModules } = transformerConfig as Record<string, unknown>;
  // It checks types, which our output has not kept. So it goes first, and we take what it makes.
  const goesFirst = /\bts-jest\b/.test(name) && diagnostics !== false && !isolatedModules;
  let loaded: SyncTransformer | undefined;
  const inner = ({ config }: Arguments[2]): SyncTransformer =>
    (loaded ??= load(entry, config.rootDir));
  const theirs = (given: Arguments[2]): Arguments[2] => ({
    ...given,
    transformerConfig,
    instrument: false,
  });
  const buildOf = ({ config }: Arguments[2]): Build => ({ root: config.rootDir, options });
  const jobFor = (...[code, filename, given]: Arguments): Job => ({
    ...jobOf(filename, code, buildOf(given)),
    instrumented: given.instrument,
  });

  function after(...[code, filename, given]: Arguments): TransformedSource {
    const result = inner(given).process(code, filename, theirs(given));
    const job = {
      ...jobForFile(filename, result.code, buildOf(given), true),
      instrumented: given.instrument,
    };
    const { output } = transform(job, reachOf(given));
    return output ? { code: textOf(job, output) } : result;
  }

  return {
    getCacheKey(...args) {
      const [code, filename, given] = args;
      const parts = [
        inner(given).getCacheKey?.(code, filename, theirs(given)),
        ...[code, filename, given.configString, given.supportsStaticESM, given.instrument],
        SCRIPT.test(filename) && fingerprintOf(jobFor(...args), reachOf(given)),
      ];
      return digest(JSON.stringify(parts));
    },
    process(...args): TransformedSource {
      const [code, filename, given] = args;
      const { output } = SCRIPT.test(filename) ? transform(jobFor(...args), reachOf(given)) : {};
      if (output && goesFirst && TYPESCRIPT.test(filename)) return after(...args);
      const result = inner(given).process(output?.code ?? code, filename, theirs(given));
      // Without a map of theirs to join ours to, lines are still right.
      return output && result.map
        ? { code: result.code, map: chain(result.map, output.map) }
        : result;
    },
  };
}
