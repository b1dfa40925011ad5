import { existsSync } from "node:fs";
import { dirname, sep } from "node:path";
import { jobOf } from "../drivers/job";
import { transformAsync, type Output } from "../drivers/text";
import { chain } from "../emit/patch";
import { checkOptions } from "../project/options";
import { withoutQuery } from "../project/project-file";
import type { AsyncResolver } from "../proof/resolve/modules";
import { savedIfDifferent } from "../source/origins";

/** The part of the loader API that webpack, Rspack and Turbopack share. */
interface LoaderContext {
  resourcePath: string;
  resourceQuery?: string;
  rootContext: string;
  mode?: string;
  /** Turbopack has neither. */
  _module?: { type?: string };
  _compiler?: object;
  getOptions(): unknown;
  getResolve(
    options: object,
  ): (folder: string, request: string) => Promise<string | false | undefined>;
  addDependency(path: string): void;
  addMissingDependency(path: string): void;
  async(): (error: Error | null, code?: string, map?: object) => void;
}

const visible = new Map<string, Promise<unknown>>();

/** Turbopack fails the build over any path outside its root, and only its resolver knows that root. */
async function hostSees(context: LoaderContext, path: string): Promise<boolean> {
  const { rootContext } = context;
  if (context._compiler || path.startsWith(rootContext + sep)) return true;
  if (!visible.has(path))
    visible.set(
      path,
      context
        .getResolve({})(rootContext, path)
        .catch(() => false),
    );
  return !!(await visible.get(path));
}

/** Asking the host also makes it watch for a missing file, or a better match, to appear. */
const hostResolver =
  (context: LoaderContext): AsyncResolver =>
  async (specifier, importer, how) => {
    if (!(await hostSees(context, importer))) return undefined;
    const dependencyType = how === "import" ? "esm" : "commonjs";
    const path = await context.getResolve({ dependencyType })(dirname(importer), specifier);
    // webpack and Rspack escape a `#` that is part of a path.
    return path ? withoutQuery(path.replace(/[\0\u200b]#/g, "#")) : undefined;
  };

async function load(
  context: LoaderContext,
  code: string,
  map?: object,
): Promise<Output | undefined> {
  const { resourcePath: filename, rootContext: root } = context;
  const isText =
    context._module?.type?.startsWith("asset") || /[?&]raw\b/.test(context.resourceQuery ?? "");
  if (isText) return undefined;

  const production = context.mode === undefined ? undefined : context.mode === "production";
  const job = {
    ...jobOf(filename, code, { root, production, options: checkOptions(context.getOptions()) }),
    upstream: { map, saved: savedIfDifferent(filename, code) },
  };
  const { output, dependencies, manifests } = await transformAsync(job, hostResolver(context));
  const absent = new Set(manifests.filter((path) => !existsSync(path)));
  for (const path of [...dependencies, ...manifests]) {
    if (!absent.has(path) && (await hostSees(context, path))) context.addDependency(path);
  }
  if (context._compiler) for (const path of absent) context.addMissingDependency(path);
  return output && map ? { code: output.code, map: chain(output.map, map) } : output;
}

/** The loader for webpack, Rspack and Turbopack. It should run first, as `enforce: "pre"` makes it. */
function loader(this: unknown, code: string, map?: object | null): void {
  const context = this as LoaderContext;
  const done = context.async();
  load(context, code, map ?? undefined).then(
    (output) => done(null, output?.code ?? code, output?.map ?? map ?? undefined),
    (error: Error) => done(error),
  );
}

export = loader;
