import { existsSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { isWanted, jobOf } from "../drivers/job";
import { inspect, transformAsync, type Job, type Output } from "../drivers/text";
import type { Triage } from "../drivers/triage";
import { attempt } from "../project/file-cache";
import { hostVersion } from "../project/host-version";
import { checkOptions, type Options } from "../project/options";
import { withoutQuery } from "../project/project-file";
import { isInstalled } from "../proof/resolve/summaries";
import { PACKAGE } from "../source/macro-uses";
import { savedIfDifferent } from "../source/origins";
import { SCRIPT } from "../source/parse";
import { COMPONENT } from "../source/programs";
import esbuildPlugin from "./esbuild";
import { Readers } from "./vite-readers";
import { aliasResolver, hostResolver, triageFor } from "./vite-resolver";
import type { DevServer, PluginContext, ResolvedConfig, VitestContext } from "./vite-types";

function isOurs(id: string, code: string): boolean {
  const path = withoutQuery(id);
  // A component's blocks come round again, each under a query, once it has been compiled.
  const isSource = COMPONENT.test(path)
    ? !/[?&](?:vue|svelte|astro)\b/.test(id)
    : SCRIPT.test(path);
  return isAbsolute(path) && isSource && !/[?&](?:raw|url)\b/.test(id) && isWanted(path, code);
}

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
  return { worker: { plugins: () => [another()] }, optimizeDeps };
}

function createPlugin(
  options: Options,
  outer?: () => ResolvedConfig | undefined,
): { name: string; enforce: "pre" } {
  const readers = new Readers();
  let config: ResolvedConfig | undefined;
  let triage: Triage | undefined;
  let hasCommonjs = false;

  const jobFor = (id: string, code: string): Job => {
    const { root, isProduction } = config ?? outer?.() ?? {};
    const { enabled, provider } = readers.vitest?.config.coverage ?? {};
    const instrumented = enabled && provider === "istanbul";
    return { ...jobOf(id, code, { root, production: isProduction, options }), instrumented };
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
      config = resolved;
      triage = triageFor(resolved);
    },
    configureServer: (server: DevServer): void => void readers.servers.add(server),
    buildStart({ plugins }: { plugins?: { name?: string }[] }): void {
      hasCommonjs = plugins?.some(({ name }) => name === "commonjs") ?? false;
    },
    configureVitest(context: VitestContext): void {
      readers.vitest = context.vitest;
      const define =
        context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator;
      define?.(({ id, sourceCode }) => {
        if (!isOurs(id, sourceCode)) return "";
        const facts = attempt(() =>
          inspect(jobFor(id, sourceCode), aliasResolver(config?.resolve.alias ?? [])),
        );
        if (!facts || facts.unsettled) return false; // not to be cached
        readers.remember(id, facts);
        return facts.fingerprint();
      });
    },
    transform: {
      order: "pre",
      async handler(this: PluginContext, code: string, id: string): Promise<Output | undefined> {
        if (!isOurs(id, code)) return undefined;
        const job = jobFor(id, code);
        const suspects = triage?.suspectsIn(job);
        if (suspects === "none" && !code.includes(PACKAGE)) return undefined;
        // A plugin that loads the file itself, as Rollup's typescript does, cannot be run after us.
        const saved = savedIfDifferent(withoutQuery(id), code);
        const map = saved === undefined ? undefined : attempt(() => this.getCombinedSourcemap());
        const resolver = hostResolver(this, [...readers.servers].at(-1), hasCommonjs);
        const result = await transformAsync(
          { ...job, suspects, upstream: { saved, map } },
          resolver,
        );
        readers.remember(id, result);
        const manifests = result.output ? result.manifests.filter((path) => existsSync(path)) : [];
        for (const path of [...result.dependencies, ...manifests])
          if (!isInstalled(path)) this.addWatchFile(path);
        return result.output;
      },
    },
    watchChange: (changed: string, { event }: { event: string }): void =>
      readers.invalidate(changed, event === "create"),
  };
  return plugin;
}

/** The plugin for Vite, Vitest, Rollup, Rolldown and tsdown. */
function callsite(options?: Options): { name: string; enforce: "pre" } {
  return createPlugin(checkOptions(options));
}

callsite.default = callsite;

export = callsite;
