import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { checkOptions, type Options } from "../../project/options";
import { mapConfig } from "../map-config";
import { fingerprintFor, type Settings, type Stamp } from "./stamp";

export type { Options };

interface Store {
  get(key: Buffer): Promise<{ callsite?: Stamp } | null | undefined>;
}

interface MetroCache {
  FileStore: new (options: { root: string }) => Store;
}

interface MetroConfig {
  projectRoot?: string;
  transformerPath?: string;
  transformer?: object;
  resolver?: { sourceExts?: string[] };
  cacheStores?: Store[] | ((cache: MetroCache) => Store[]);
}

/** Metro's key covers only the file's own text, so an entry that other files have outdated must miss. */
function checked(store: Store, settings: Settings): Store {
  const get: Store["get"] = async (key) => {
    const entry = await store.get(key);
    const stamp = entry?.callsite;
    return stamp && stamp.fingerprint !== fingerprintFor(stamp, settings) ? null : entry;
  };
  return new Proxy(store, {
    get(target, name): unknown {
      const value: unknown = name === "get" ? get : Reflect.get(target, name);
      return typeof value === "function" && name !== "constructor" ? value.bind(target) : value;
    },
  });
}

function extend(config: MetroConfig, options: Options): MetroConfig {
  const root = config.projectRoot ?? process.cwd();
  const fromRoot = createRequire(join(root, "package.json"));
  const fromMetro = (name: string): string =>
    createRequire(fromRoot.resolve("metro")).resolve(name);
  const worker = config.transformerPath ?? "metro-transform-worker";
  const settings: Settings = {
    root,
    options,
    worker: worker === "metro-transform-worker" ? fromMetro(worker) : fromRoot.resolve(worker),
    extensions: config.resolver?.sourceExts ?? ["js", "jsx", "json", "ts", "tsx"],
  };
  const byDefault = ({ FileStore }: MetroCache): Store[] => [
    new FileStore({ root: join(tmpdir(), "metro-cache") }),
  ];
  const { cacheStores = byDefault } = config;
  const check = (stores: Store[]): Store[] => stores.map((store) => checked(store, settings));
  return {
    ...config,
    transformerPath: require.resolve("./worker"),
    transformer: { ...config.transformer, callsite: settings },
    cacheStores: Array.isArray(cacheStores)
      ? check(cacheStores)
      : (cache) => check(cacheStores(cache)),
  };
}

/**
 * Adds the macros to a Metro configuration, bare or Expo's. It takes an object, a promise of one, or
 * a function that gives either, and returns the same kind.
 */
export function withCallsite<Config extends object>(config: Config, options?: Options): Config {
  const given = checkOptions(options);
  return mapConfig(config, (resolved: MetroConfig) => extend(resolved, given));
}
