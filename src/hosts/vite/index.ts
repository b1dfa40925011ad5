import { isAbsolute, resolve, sep } from "node:path";
import { isWanted, jobOf } from "../../drivers/job";
import { inspect, transformAsync, type Facts, type Job, type Output } from "../../drivers/text";
import { hostVersion } from "../../project/host-version";
import { COMPONENT, isCompilable, SCRIPT } from "../../project/kinds";
import { remember } from "../../project/maps";
import { checkOptions, type Options } from "../../project/options";
import { isInstalled } from "../../project/package";
import { withoutQuery } from "../../project/project-file";
import type { Host } from "../../modules/links";
import { scriptOf } from "../../modules/scripts";
import { savedIfDifferent } from "../../source/saved-text";
import esbuildPlugin from "../esbuild";
import { OUR_NAME, uncompiledError } from "../uncompiled";
import { Readers } from "../readers";
import { redirectsUnder, viteResolver } from "./resolver";
import { Saves } from "./saves";
import type {
  DevServer,
  Environment,
  Plugin,
  PluginContext,
  ResolvedConfig,
  VitestContext,
} from "./types";

function isOurs(id: string, code: string): boolean {
  const path = withoutQuery(id);
  // A component's blocks come round again, each under a query, once it has been compiled.
  const isSource = COMPONENT.test(path)
    ? !/[?&](?:vue|svelte|astro)\b/.test(id)
    : SCRIPT.test(path);
  return isAbsolute(path) && isSource && !/[?&](?:raw|url)\b/.test(id) && isWanted(path, code);
}

/** Rolldown may have none to give. */
const mapSoFar = (context: Partial<PluginContext>): object | undefined =>
  context.getCombinedSourcemap?.();

/** Workers and pre-bundled packages are built apart, with plugins of their own. */
function otherBuilds(
  options: Options,
  root: string,
  another: () => object,
  version?: string,
): object {
  const [major = 8] = version ? [parseInt(version)] : (hostVersion("vite", root) ?? []);
  if (major < 5) throw new Error(`callsite.macro needs Vite 5 or later, not ${major}`);
  // Vite knows a pre-bundling plugin by its name, and bundles again when that changes.
  const name = `callsite.macro ${JSON.stringify(options)}`;
  const plugins = [{ ...(major < 8 ? esbuildPlugin(options) : another()), name }];
  const optimizeDeps = { [major < 8 ? "esbuildOptions" : "rolldownOptions"]: { plugins } };
  return { worker: { plugins: () => [another()] }, optimizeDeps, ssr: { optimizeDeps } };
}

function createPlugin(
  options: Options,
  outer?: () => ResolvedConfig | undefined,
): { name: string; enforce: "pre" } {
  const environments = new Map<Environment | undefined, Readers>();
  const saves = new Saves();
  let config: ResolvedConfig | undefined;
  let server: DevServer | undefined;
  let vitest: VitestContext["vitest"] | undefined;
  let plugins: readonly Plugin[] = [];
  let redirects: Host["redirects"] | undefined;

  // Vite's scan counts each import that is resolved as one to pre-bundle.
  const isScanning = (): boolean => plugins.some(({ name }) => name?.startsWith("vite:dep-scan"));
  const readersIn = (environment: Environment | undefined = server): Readers =>
    remember(environments, environment, () => new Readers());
  const hostFor = (
    environment: Environment | undefined = server,
    context?: PluginContext,
  ): Host => ({
    redirects: (redirects ??= redirectsUnder(config, plugins)),
    resolve: viteResolver(
      environment?.pluginContainer,
      context,
      plugins.some(({ name }) => name === "commonjs"),
    ),
  });
  const remind = (readers: Readers, job: Job, facts: Facts): void => {
    readers.remember(job, facts);
    const root = `${resolve(config?.root ?? "")}${sep}`;
    const outside = server
      ? readers.index.sources.takeNew().filter((path) => !path.startsWith(root))
      : [];
    if (outside.length > 0) server?.watcher.add(outside);
  };

  async function reload(environment: Environment, stale: string[], changed: string): Promise<void> {
    for (const file of stale) {
      if (file === changed) continue;
      vitest?.invalidateFile(file);
      for (const module of environment.moduleGraph?.getModulesByFile(file) ?? []) {
        environment.moduleGraph?.invalidateModule(module);
        await environment.reloadModule?.(module);
      }
      if (vitest) server?.watcher.emit("change", file);
    }
  }

  async function onChange(changed: string, isEdit = true): Promise<void> {
    const served = [...environments].filter(([environment]) => environment?.moduleGraph);
    if (served.length > 0) saves.add(changed);
    for (const [, readers] of served) readers.noteChange(changed, isEdit);
    for (const [environment = {}, readers] of served) {
      const stale = await readers.takeStale(hostFor(environment));
      await reload(environment, stale, changed);
    }
  }
  const catchUp = (): Promise<unknown> =>
    Promise.all(saves.takeChanged().map((changed) => onChange(changed)));

  const jobFor = (id: string, code: string): Job => {
    const { root, mode, isProduction } = config ?? outer?.() ?? {};
    const { enabled, provider } = vitest?.config.coverage ?? {};
    const instrumented = enabled && provider === "istanbul";
    return { ...jobOf(id, code, { root, mode, production: isProduction, options }), instrumented };
  };

  /** A library may run anywhere, and Vitest runs even a browser's code under Node. */
  const isWebApp = (): boolean => {
    const resolved = config ?? outer?.();
    return !!resolved && !resolved.build?.lib && !vitest && !process.env.VITEST;
  };

  const plugin = {
    name: "callsite.macro",
    enforce: "pre" as const,
    config(
      this: { meta?: { viteVersion?: string } } | undefined,
      { root = "." }: { root?: string },
    ): object | undefined {
      const another = (): object => createPlugin(options, () => config);
      return outer
        ? undefined
        : otherBuilds(options, resolve(root), another, this?.meta?.viteVersion);
    },
    configResolved(resolved: ResolvedConfig): void {
      [config, redirects] = [resolved, undefined];
    },
    configureServer(given: DevServer): void {
      server = given;
      given.watcher.on("raw", () => {
        catchUp().catch((error: unknown) => config?.logger.error(String(error)));
      });
    },
    buildStart(this: PluginContext, given: { plugins?: Plugin[] }): void {
      plugins = given.plugins ?? [];
      readersIn(this.environment).index.refresh(true);
    },
    configureVitest(context: VitestContext): void {
      vitest = context.vitest;
      const define =
        context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator;
      define?.(({ id, sourceCode, environment }) => {
        if (!isOurs(id, sourceCode)) return "";
        void catchUp();
        const [job, readers] = [jobFor(id, sourceCode), readersIn(environment)];
        const facts = inspect(job, { index: readers.index, host: hostFor(environment) });
        if (facts) remind(readers, job, facts);
        return facts?.fingerprint ?? false; // not to be cached
      });
    },
    resolveId: {
      order: "pre",
      filter: { id: OUR_NAME },
      handler(id: string, importer: string | undefined, given?: { scan?: boolean }): undefined {
        // Vite names index.html as the importer of what has none.
        const isImport = OUR_NAME.test(id) && importer && !importer.endsWith(".html");
        const error = isImport && !given?.scan && !isScanning() && uncompiledError(importer);
        if (error) throw new Error(error);
      },
    },
    transform: {
      order: "pre",
      async handler(
        this: PluginContext,
        code: string,
        id: string,
        given?: { ssr?: boolean },
      ): Promise<Output | undefined> {
        if (!isOurs(id, code) || isScanning()) return undefined;
        await catchUp();
        // A plugin that loads the file itself, as Rollup's typescript does, cannot be run after us.
        const path = resolve(withoutQuery(id));
        const saved = scriptOf(path, code) ? undefined : savedIfDifferent(path, code);
        const map = saved === undefined ? undefined : mapSoFar(this);
        const forBrowser = !given?.ssr && isWebApp();
        const job = { ...jobFor(id, code), forBrowser, upstream: { saved, map } };
        const readers = readersIn(this.environment);
        const result = await transformAsync(job, {
          index: readers.index,
          host: hostFor(this.environment, this),
        });
        remind(readers, job, result);
        return result.output;
      },
    },
    async shouldTransformCachedModule(
      this: PluginContext,
      { id }: { id: string },
    ): Promise<true | undefined> {
      const readers = readersIn(this.environment);
      const isCompiled = isCompilable(withoutQuery(id)) && (!isInstalled(id) || readers.has(id));
      return (
        (isCompiled && (await readers.isStale(id, hostFor(this.environment, this)))) || undefined
      );
    },
    buildEnd(this: PluginContext): void {
      if (!server && this.meta.watchMode)
        for (const path of readersIn(this.environment).index.sources.files) this.addWatchFile(path);
    },
    watchChange: (changed: string, { event }: { event: string }): Promise<void> =>
      onChange(changed, event === "update"),
  };
  return plugin;
}

/** The plugin for Vite, Vitest, Rollup, Rolldown and tsdown. */
function callsite(options?: Options): { name: string; enforce: "pre" } {
  return createPlugin(checkOptions(options));
}

callsite.default = callsite;

export = callsite;
