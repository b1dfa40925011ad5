// Runs the text driver beside another Jest transformer, such as Next's, for set-ups with no Babel.
import type { SyncTransformer, TransformedSource } from "@jest/transform";
import { jobForFile, textOf } from "../../drivers/file";
import { jobOf, type Build } from "../../drivers/job";
import { fingerprintOf, transform, type Job } from "../../drivers/text";
import { chain } from "../../emit/patch";
import { digest } from "../../project/disk";
import { SCRIPT, TYPESCRIPT } from "../../project/kinds";
import type { Options } from "../../project/options";
import { innerOf, type Entry, type Transformer } from "./inner";
import { reachOf } from "./resolver";

type Arguments = Parameters<SyncTransformer["process"]>;

export async function wrap(entry: Entry, from: string, options: Options): Promise<Transformer> {
  const [name, transformerConfig = {}] = typeof entry === "string" ? [entry] : entry;
  const { diagnostics, isolatedModules } = transformerConfig as Record<string, unknown>;
  // It checks types, which our output has not kept. So it goes first, and we take what it makes.
  const goesFirst = /\bts-jest\b/.test(name) && diagnostics !== false && !isolatedModules;
  const { at: innerAt, isOnlyAsync } = await innerOf(entry, from);
  const inner = ({ config }: Arguments[2]): Transformer => innerAt(config.rootDir);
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

  /** The code for the other transformer, and what to make of its result. */
  function prepare(...args: Arguments): [string, (result: TransformedSource) => TransformedSource] {
    const [code, filename, given] = args;
    const { output } = SCRIPT.test(filename) ? transform(jobFor(...args), reachOf(given)) : {};
    if (!output) return [code, (result) => result];
    if (goesFirst && TYPESCRIPT.test(filename))
      return [code, (result) => after(result, filename, given)];
    // Without a map of theirs to join ours to, lines are still right.
    return [
      output.code,
      (result) => (result.map ? { code: result.code, map: chain(result.map, output.map) } : result),
    ];
  }

  function after(
    result: TransformedSource,
    filename: string,
    given: Arguments[2],
  ): TransformedSource {
    const job = {
      ...jobForFile(filename, result.code, buildOf(given), true),
      instrumented: given.instrument,
    };
    const { output } = transform(job, reachOf(given));
    return output ? { code: textOf(job, output) } : result;
  }

  function keyOf(theirKey: string | undefined, ...args: Arguments): string {
    const [code, filename, given] = args;
    const parts = [
      ...[theirKey, code, filename, given.configString, given.supportsStaticESM, given.instrument],
      SCRIPT.test(filename) && fingerprintOf(jobFor(...args), reachOf(given)),
    ];
    return digest(JSON.stringify(parts));
  }

  const wrapper: Transformer = {
    getCacheKey(code, filename, given) {
      const key = inner(given).getCacheKey?.(code, filename, theirs(given));
      return keyOf(key, code, filename, given);
    },
    async getCacheKeyAsync(code, filename, given) {
      const other = inner(given);
      const method = other.getCacheKeyAsync ? "getCacheKeyAsync" : "getCacheKey";
      return keyOf(await other[method]?.(code, filename, theirs(given)), code, filename, given);
    },
    process(code, filename, given) {
      const [text, finish] = prepare(code, filename, given);
      const result = inner(given).process?.(text, filename, theirs(given));
      if (result) return finish(result);
      throw new Error(
        `the transformer ${name} is only asynchronous, so ${filename} must be imported as an ES module, not required`,
      );
    },
    async processAsync(code, filename, given) {
      const [text, finish] = prepare(code, filename, given);
      const other = inner(given);
      const method = other.processAsync ? "processAsync" : "process";
      return finish((await other[method]?.(text, filename, theirs(given))) as TransformedSource);
    },
  };
  // Jest prefers `process` wherever there is one.
  if (isOnlyAsync) delete wrapper.process;
  return wrapper;
}
