// The parts of Vite, Vitest and Rollup that the plugin uses, so that it depends on none of them.

type Resolved = { id: string } | null;

export interface PluginContainer {
  resolveId(id: string, importer: string, options: object): Promise<Resolved>;
}

/** Under a dev server, it has all of these. Vite 5 has no environments, and its server stands in. */
export interface Environment {
  pluginContainer?: PluginContainer;
  moduleGraph?: {
    getModulesByFile(path: string): Set<object> | undefined;
    invalidateModule(module: object): void;
  };
  reloadModule?(module: object): Promise<void>;
}

export interface DevServer extends Environment {
  environments?: object;
  watcher: {
    add(paths: string[]): void;
    emit(event: string, path: string): void;
    on(event: string, listener: () => void): void;
  };
}

export interface PluginContext {
  resolve(id: string, importer: string, options?: object): Promise<Resolved>;
  addWatchFile(path: string): void;
  getCombinedSourcemap(): object;
  environment?: Environment;
  meta: { watchMode?: boolean };
}

export interface Plugin {
  name?: string;
  enforce?: string;
  resolveId?: { order?: string };
}

export interface ResolvedConfig {
  root: string;
  mode?: string;
  isProduction: boolean;
  build?: { lib?: unknown };
  logger: { error(text: string): void };
  plugins: readonly Plugin[];
  resolve: {
    alias: { find: string | RegExp; replacement: string }[];
    extensions: string[];
    preserveSymlinks?: boolean;
  };
}

type DefineKey = (
  generator: (file: {
    id: string;
    sourceCode: string;
    environment?: Environment;
  }) => string | false,
) => void;

export interface VitestContext {
  vitest: {
    config: { coverage?: { enabled?: boolean; provider?: string } };
    invalidateFile(path: string): void;
  };
  defineCacheKeyGenerator?: DefineKey;
  experimental_defineCacheKeyGenerator?: DefineKey;
}
