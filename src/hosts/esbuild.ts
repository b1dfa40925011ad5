import { readFile } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { jobForFile, textOf } from "../drivers/file";
import { isWanted } from "../drivers/job";
import { transformAsync } from "../drivers/text";
import { checkOptions, type Options } from "../project/options";
import type { AsyncResolver } from "../proof/resolve/modules";
import { SCRIPT } from "../source/parse";

interface Settings {
  absWorkingDir?: string;
  define?: Record<string, string>;
  loader?: Record<string, string>;
}

/** The part of the plugin API that esbuild and `Bun.build` have. */
interface PluginBuild {
  initialOptions?: Settings;
  /** Only Bun has this, and only esbuild can `resolve`. */
  config?: Settings;
  resolve(
    specifier: string,
    options: object,
  ): Promise<{ path: string; namespace: string; external: boolean }>;
  onLoad(
    options: { filter: RegExp; namespace: string },
    load: (file: {
      path: string;
      suffix?: string;
      with?: { type?: string };
    }) => Promise<object | undefined>,
  ): void;
}

function setUp(build: PluginBuild, options: Options): void {
  const {
    absWorkingDir: root,
    define,
    loader: loaders,
  } = build.config ?? build.initialOptions ?? {};
  const mode = define?.["process.env.NODE_ENV"];
  const production = mode === undefined ? undefined : /^["']production["']$/.test(mode);
  const resolve: AsyncResolver = async (specifier, importer, how) => {
    const kind = how === "import" ? "import-statement" : "require-call";
    const found = await build.resolve(specifier, { importer, kind, resolveDir: dirname(importer) });
    return found.namespace === "file" && !found.external ? found.path : undefined;
  };

  build.onLoad(
    { filter: SCRIPT, namespace: "file" },
    async ({ path, suffix = "", with: attributes }) => {
      const extension = extname(path);
      const byDefault = extension.replace(/^\.[cm]?/, "");
      const loader =
        loaders?.[extension] ?? (build.config && byDefault === "js" ? "jsx" : byDefault);
      if (!/^[jt]sx?$/.test(loader) || attributes?.type || /[?&]raw\b/.test(suffix))
        return undefined;
      const code = await readFile(path, "utf8");
      if (!isWanted(path, code)) return undefined;
      const job = jobForFile(path, code, { root, production, options });
      const { output, dependencies, manifests } = await transformAsync(job, resolve);
      const watchFiles = [path, ...dependencies, ...manifests];
      if (output) return { contents: textOf(job, output), loader, watchFiles };
      return build.config ? undefined : { watchFiles };
    },
  );
}

/** The plugin for esbuild, tsup and `Bun.build`. */
function callsite(options?: Options): { name: string; setup(build: object): void } {
  const checked = checkOptions(options);
  return { name: "callsite.macro", setup: (build) => setUp(build as PluginBuild, checked) };
}

callsite.default = callsite;

export = callsite;
