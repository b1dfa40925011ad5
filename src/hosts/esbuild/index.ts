import { readFile } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { jobForFile, textOf } from "../../drivers/file";
import { isWanted } from "../../drivers/job";
import { transformAsync } from "../../drivers/text";
import { SCRIPT } from "../../project/kinds";
import { checkOptions, type Options } from "../../project/options";
import { isPath } from "../../project/resolve-module";
import type { Host } from "../../proof/resolve/links";
import { Index } from "../../reach";

interface Settings {
  absWorkingDir?: string;
  define?: Record<string, string>;
  loader?: Record<string, string>;
  plugins?: { name: string }[];
  resolveExtensions?: string[];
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
  onStart?(start: () => void): void;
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
    plugins = [],
    resolveExtensions,
  } = build.config ?? build.initialOptions ?? {};
  // Vite's scan counts each import that is resolved as one to pre-bundle.
  if (plugins.some(({ name }) => name === "vite:dep-scan")) return;
  const mode = define?.["process.env.NODE_ENV"];
  const production = mode === undefined ? undefined : /^["']production["']$/.test(mode);
  const resolve: Host["resolve"] = async (specifier, importer, how) => {
    const kind = how === "import" ? "import-statement" : "require-call";
    const found = await build.resolve(specifier, { importer, kind, resolveDir: dirname(importer) });
    return found.namespace === "file" && !found.external ? found.path : undefined;
  };
  const redirects = (specifier: string): boolean =>
    plugins.length > 1 || !!resolveExtensions || !isPath(specifier);
  const reach = { index: new Index(true), host: { redirects, resolve } };
  const watched = new Set<string>();
  build.onStart?.(() => (watched.clear(), reach.index.refresh(true)));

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
      const { output, inquiry } = await transformAsync(job, reach);
      // Any change loads every file again, so it is enough that one file names each.
      const files = [...reach.index.files, ...(inquiry?.project?.manifests ?? [])];
      const watchFiles = files.filter((file) => !watched.has(file) && watched.add(file));
      if (output)
        return { contents: textOf(job, output), loader, watchFiles: [path, ...watchFiles] };
      return build.config || watchFiles.length === 0 ? undefined : { watchFiles };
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
