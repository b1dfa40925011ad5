// The parts of Vite, Vitest and Rollup that the plugin uses, so that it depends on none of them.

type Resolved = { id: string } | null;

export interface PluginContext {
  resolve(id: string, importer: string): Promise<Resolved>;
  addWatchFile(path: string): void;
  environment?: {
    pluginContainer?: {
      resolveId(id: string, importer: string, options: object): Promise<Resolved>;
    };
  };
}

export interface ResolvedConfig {
  root: string;
  isProduction: boolean;
  resolve: { alias: { find: string | RegExp; replacement: string }[] };
}

interface ModuleGraph {
  getModulesByFile(path: string): Set<object> | undefined;
  invalidateModule(module: object): void;
}

export interface DevServer {
  environments: Record<string, { moduleGraph: ModuleGraph }>;
}

type DefineKey = (generator: (file: { id: string; sourceCode: string }) => string | false) => void;

export interface VitestContext {
  vitest: { invalidateFile(path: string): void };
  defineCacheKeyGenerator?: DefineKey;
  experimental_defineCacheKeyGenerator?: DefineKey;
}
