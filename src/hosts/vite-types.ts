// The parts of Vite, Vitest and Rollup that the plugin uses, so that it depends on none of them.

type Resolved = { id: string } | null;

interface PluginContainer {
  resolveId(id: string, importer: string, options: object): Promise<Resolved>;
}

export interface PluginContext {
  resolve(id: string, importer: string, options?: object): Promise<Resolved>;
  addWatchFile(path: string): void;
  getCombinedSourcemap(): object;
  environment?: { pluginContainer?: PluginContainer };
}

export interface ResolvedConfig {
  root: string;
  isProduction: boolean;
  command: string;
  build: { watch?: object | null };
  plugins: readonly { name: string; enforce?: string; resolveId?: { order?: string } }[];
  resolve: { alias: { find: string | RegExp; replacement: string }[]; extensions: string[] };
}

interface ModuleGraph {
  getModulesByFile(path: string): Set<object> | undefined;
  invalidateModule(module: object): void;
}

/** Vite 5 has no environments, and is the only one itself. */
export interface DevServer {
  environments?: Record<string, { moduleGraph: ModuleGraph }>;
  moduleGraph: ModuleGraph;
  pluginContainer: PluginContainer;
}

type DefineKey = (generator: (file: { id: string; sourceCode: string }) => string | false) => void;

export interface VitestContext {
  vitest: {
    config: { coverage?: { enabled?: boolean; provider?: string } };
    invalidateFile(path: string): void;
  };
  defineCacheKeyGenerator?: DefineKey;
  experimental_defineCacheKeyGenerator?: DefineKey;
}
