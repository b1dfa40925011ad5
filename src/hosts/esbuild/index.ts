import { readFile } from "node:fs/promises";
import { dirname, extname, resolve as resolvePath } from "node:path";
import { jobForFile, textOf } from "../../drivers/file";
import { isWanted, type Build } from "../../drivers/job";
import { transform, transformAsync } from "../../drivers/text";
import { SCRIPT } from "../../project/kinds";
import { checkOptions, type Options } from "../../project/options";
import { importsMacros } from "../../project/package";
import { isPath } from "../../project/resolve-module";
import type { Host } from "../../modules/links";
import { Index } from "../../reach";
import { OUR_NAME, uncompiledError } from "../uncompiled";

interface Settings {
  absWorkingDir?: string;
  bundle?: boolean;
  platform?: string;
  /** Bun's name for the platform. */
  target?: unknown;
  minify?: unknown;
  minifyWhitespace?: boolean;
  minifyIdentifiers?: boolean;
  minifySyntax?: boolean;
  define?: Record<string, string>;
  loader?: Record<string, string>;
  plugins?: { name: string; setup: unknown }[];
  stdin?: {
    contents: string | Uint8Array;
    loader?: string;
    resolveDir?: string;
    sourcefile?: string;
  };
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
  onResolve(
    options: { filter: RegExp },
    resolve: (args: { importer: string }) => object | undefined,
  ): void;
  onLoad(
    options: { filter: RegExp; namespace: string },
    load: (file: {
      path: string;
      suffix?: string;
      with?: { type?: string };
    }) => Promise<object | undefined>,
  ): void;
}

/** The loader of the longest ending that has one. */
function loaderOf(path: string, loaders: Record<string, string> = {}): string | undefined {
  const endings = Object.keys(loaders).filter((ending) => path.endsWith(ending));
  return loaders[endings.sort((a, b) => b.length - a.length)[0] ?? ""];
}

/** Both tools build for the browser unless they are told otherwise. */
const isForBrowser = ({ config, initialOptions }: PluginBuild): boolean =>
  config
    ? (config.target ?? "browser") === "browser"
    : !!initialOptions?.bundle && (initialOptions.platform ?? "browser") === "browser";

/** What `process.env.NODE_ENV` will be in the output, if the build settles that. */
function modeOf({ config, initialOptions }: PluginBuild): string | undefined {
  const settings = config ?? initialOptions ?? {};
  const { define = {}, minify, minifyWhitespace, minifyIdentifiers, minifySyntax } = settings;
  const defined = define["process.env.NODE_ENV"];
  if (defined !== undefined) return /^(["'`])(.*)\1$/.exec(defined.trim())?.[2];
  // For the browser, esbuild defines it unless the user has defined what holds it.
  const isOwn = "process" in define || "process.env" in define;
  if (config || isOwn || (settings.platform ?? "browser") !== "browser") return undefined;
  // Its "development" is only a default, which must not overrule a NODE_ENV that says otherwise.
  return minify || (minifyWhitespace && minifyIdentifiers && minifySyntax)
    ? "production"
    : undefined;
}

/** No plugin is asked to load it, so it is compiled in the options. */
function compileStdin(settings: Settings, build: Build): void {
  const {
    contents = "",
    loader = "js",
    resolveDir = "",
    sourcefile = "<stdin>",
  } = settings.stdin ?? {};
  const code = Buffer.from(contents).toString();
  if (!/^[jt]sx?$/.test(loader) || !(resolveDir || importsMacros(code))) return;
  const path = resolvePath(build.root ?? "", resolveDir, sourcefile);
  const job = { ...jobForFile(path, code, build), syntax: loader };
  const { output } = transform(job);
  if (output) settings.stdin = { ...settings.stdin, contents: textOf(job, output) };
}

function setUp(build: PluginBuild, options: Options, self: object): void {
  const settings = build.config ?? build.initialOptions ?? {};
  const { absWorkingDir: root, loader: loaders, plugins = [], resolveExtensions } = settings;
  // Vite's scan counts each import that is resolved as one to pre-bundle.
  if (plugins.some(({ name }) => name === "vite:dep-scan")) return;
  const [mode, forBrowser] = [modeOf(build), isForBrowser(build)];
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

  if (settings.stdin) compileStdin(settings, { root, mode, options });
  // Any result keeps later plugins from the file, even one that only names what to watch.
  const isLast = !build.config && plugins.at(-1)?.setup === self;

  build.onResolve({ filter: OUR_NAME }, ({ importer }) => {
    const text = importer && uncompiledError(importer);
    if (text && build.config) throw new Error(text);
    return text ? { errors: [{ text }] } : undefined;
  });
  build.onLoad(
    { filter: SCRIPT, namespace: "file" },
    async ({ path, suffix = "", with: attributes }) => {
      const byDefault = extname(path).replace(/^\.[cm]?/, "");
      const loader =
        loaderOf(path, loaders) ?? (build.config && byDefault === "js" ? "jsx" : byDefault);
      if (!/^[jt]sx?$/.test(loader) || attributes?.type || /[?&]raw\b/.test(suffix))
        return undefined;
      const code = await readFile(path, "utf8");
      if (!isWanted(path, code)) return undefined;
      const syntax = loader.startsWith("ts") && loader !== byDefault ? loader : undefined;
      const job = { ...jobForFile(path, code, { root, mode, options }), syntax, forBrowser };
      const { output } = await transformAsync(job, reach);
      if (!output && !isLast) return undefined;
      // Any change loads every file again, so it is enough that one file names each.
      const files = [...reach.index.sources.files];
      const watchFiles = files.filter((file) => !watched.has(file) && watched.add(file));
      if (output)
        return { contents: textOf(job, output), loader, watchFiles: [path, ...watchFiles] };
      return watchFiles.length === 0 ? undefined : { watchFiles };
    },
  );
}

/** The plugin for esbuild, tsup and `Bun.build`. */
function callsite(options?: Options): { name: string; setup(build: object): void } {
  const checked = checkOptions(options);
  const setup = (build: object): void => setUp(build as PluginBuild, checked, setup);
  return { name: "callsite.macro", setup };
}

callsite.default = callsite;

export = callsite;
