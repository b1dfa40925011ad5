import { isAbsolute } from "node:path";
import { attempt } from "../project/file-cache";
import { checkOptions, type Options } from "../project/options";
import { forwardSlashes, withoutQuery } from "../project/project-file";
import { resolveModule } from "../project/resolve-module";
import { SCRIPT } from "../source/parse";
import type { HostResolver } from "../proof/resolve/modules";
import { importsMacros, isInstalled } from "../proof/resolve/summaries";
import { Transform, type AsyncResolver, type Output } from "../drivers/text";
import type { DevServer, PluginContext, ResolvedConfig, VitestContext } from "./vite-types";

function isOurs(id: string, code: string): boolean {
  const path = withoutQuery(id);
  if (!isAbsolute(path) || !SCRIPT.test(path) || /[?&](?:raw|url)\b/.test(id)) return false;
  return !isInstalled(path) || importsMacros(code);
}

function hostResolver(context: PluginContext): AsyncResolver {
  return async (specifier, importer) => {
    // `scan` keeps the dev server from pre-bundling a package that only a type comes from.
    const server = context.environment?.pluginContainer;
    const from = forwardSlashes(importer);
    const found = await (server?.resolveId(specifier, from, { scan: true }) ??
      context.resolve(specifier, from));
    const isFile = found && isAbsolute(found.id);
    return isFile ? withoutQuery(found.id) : found?.id.startsWith("\0") ? found.id : undefined;
  };
}

/** Vitest wants its cache keys at once, so they make do with `resolve.alias`. */
function aliasResolver(aliases: ResolvedConfig["resolve"]["alias"]): HostResolver {
  return (specifier, importer, how) => {
    const alias = aliases.find(({ find }) =>
      typeof find === "string"
        ? `${specifier}/`.startsWith(`${find}/`)
        : specifier.search(find) >= 0,
    );
    return alias && resolveModule(specifier.replace(alias.find, alias.replacement), importer, how);
  };
}

/** The plugin for Vite, Vitest and Rollup. */
function callsite(options?: Options): { name: string; enforce: "pre" } {
  const values = checkOptions(options);
  /** For each compiled file, the files that it was compiled from. */
  const readers = new Map<string, { dependencies: Set<string>; missesFiles: boolean }>();
  const servers = new Set<DevServer>();
  let config: ResolvedConfig | undefined;
  let vitest: VitestContext["vitest"] | undefined;

  const start = (filename: string, code: string): Transform => {
    const root = config?.root ?? process.cwd();
    const production = config?.isProduction ?? process.env.NODE_ENV === "production";
    return new Transform({ code, filename, root, production, options: [{ values, folder: root }] });
  };
  const remember = (id: string, { dependencies, missesFiles }: Transform): void => {
    const known = readers.get(withoutQuery(id))?.dependencies ?? []; // another environment's
    const all = new Set([...known, ...dependencies.map(forwardSlashes)]);
    readers.set(withoutQuery(id), { dependencies: all, missesFiles });
  };

  const plugin = {
    name: "callsite.macro",
    enforce: "pre" as const,
    configResolved(resolved: ResolvedConfig): void {
      config = resolved;
    },
    configureServer(server: DevServer): void {
      servers.add(server);
    },
    configureVitest(context: VitestContext): void {
      vitest = context.vitest;
      const define =
        context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator;
      define?.(({ id, sourceCode }) => {
        if (!isOurs(id, sourceCode)) return "";
        const job = attempt(() =>
          start(id, sourceCode).resolve(aliasResolver(config?.resolve.alias ?? [])),
        );
        if (!job || job.missesFiles) return false; // not to be cached
        remember(id, job);
        return job.fingerprint;
      });
    },
    transform: {
      order: "pre",
      async handler(this: PluginContext, code: string, id: string): Promise<Output | undefined> {
        if (!isOurs(id, code)) return undefined;
        const job = await start(id, code).resolveAsync(hostResolver(this));
        remember(id, job);
        for (const path of job.dependencies) if (!isInstalled(path)) this.addWatchFile(path);
        return job.output();
      },
    },
    // The dev server keeps an importer's compiled code when an import changes, even a watched one.
    watchChange(changed: string, { event }: { event: string }): void {
      const graphs = [...servers].flatMap((server) => Object.values(server.environments ?? {}));
      for (const [reader, { dependencies, missesFiles }] of readers) {
        if (!dependencies.has(forwardSlashes(changed)) && !(missesFiles && event === "create"))
          continue;
        vitest?.invalidateFile(reader);
        for (const { moduleGraph } of graphs) {
          moduleGraph
            .getModulesByFile(reader)
            ?.forEach((module) => moduleGraph.invalidateModule(module));
        }
      }
    },
  };
  return plugin;
}

callsite.default = callsite;

export = callsite;
