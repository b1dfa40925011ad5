// Metro's transform worker: the user's own, with our plugin added to its Babel, and its output stamped.
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { isWanted } from "../../drivers/job";
import { SCRIPT } from "../../project/kinds";
import { buildId } from "../../project/package";
import { mayNeedWork } from "../../source/record";
import { babelTransformers } from "./babel";
import { fingerprintFor, type Settings, type Stamp } from "./stamp";

interface Config {
  callsite: Settings;
  babelTransformerPath: string;
}

interface Worker {
  transform(
    config: object,
    root: string,
    filename: string,
    data: Buffer,
    options: object,
    ...more: unknown[]
  ): Promise<object>;
  getCacheKey?(config: object, ...more: unknown[]): string;
}

const workerOf = ({ worker }: Settings): Worker => createRequire(__filename)(worker) as Worker;

export async function transform(
  { callsite: settings, ...config }: Config,
  root: string,
  filename: string,
  data: Buffer,
  options: { platform?: string | null; type?: string },
  ...more: unknown[]
): Promise<object> {
  const worker = workerOf(settings);
  const path = resolve(root, filename);
  const code = SCRIPT.test(filename) && options.type !== "asset" ? data.toString() : "";
  if (!mayNeedWork(code) || !isWanted(path, code))
    return worker.transform(config, root, filename, data, options, ...more);

  const stamp: Stamp = { filename, platform: options.platform ?? undefined };
  const fingerprint = fingerprintFor(stamp, settings);
  babelTransformers.set(filename, {
    settings,
    path: createRequire(settings.worker).resolve(config.babelTransformerPath),
  });
  const ours = { ...config, babelTransformerPath: require.resolve("./babel") };
  const result = await worker.transform(ours, root, filename, data, options, ...more);
  return { ...result, callsite: { ...stamp, fingerprint } };
}

export function getCacheKey({ callsite: settings, ...config }: Config, ...more: unknown[]): string {
  return JSON.stringify([
    workerOf(settings).getCacheKey?.(config, ...more),
    buildId(),
    settings.options,
  ]);
}
