import { dirname, sep } from "node:path";
import { checkOptions } from "../project/options";
import { withoutQuery } from "../project/project-file";
import { Transform, type AsyncResolver } from "../drivers/text";

/** The part of the loader API that webpack, Rspack and Turbopack share. */
interface LoaderContext {
  resourcePath: string;
  rootContext: string;
  mode?: string;
  getOptions(): unknown;
  getResolve(
    options: object,
  ): (folder: string, request: string) => Promise<string | false | undefined>;
  addDependency(path: string): void;
  async(): (error: Error | null, code?: string, map?: object) => void;
}

const visible = new Set<string>();

/** Turbopack fails the build over any path outside its root, and only its resolver knows that root. */
async function hostSees(context: LoaderContext, path: string): Promise<boolean> {
  const { rootContext } = context;
  if (path.startsWith(rootContext + sep) || visible.has(path)) return true;
  if (
    await context
      .getResolve({})(rootContext, path)
      .catch(() => false)
  )
    visible.add(path);
  return visible.has(path);
}

async function transform(context: LoaderContext, code: string): Promise<Transform> {
  const job = new Transform({
    code,
    filename: context.resourcePath,
    root: context.rootContext,
    options: [{ values: checkOptions(context.getOptions()), folder: context.rootContext }],
    production: (context.mode ?? process.env.NODE_ENV) === "production",
  });
  // Asking the host also makes it watch for a missing file, or a better match, to appear.
  const resolve: AsyncResolver = async (specifier, importer, how) => {
    if (!(await hostSees(context, importer))) return undefined;
    const dependencyType = how === "import" ? "esm" : "commonjs";

    const path = await context.getResolve({ dependencyType })(dirname(importer), specifier);
    return path ? withoutQuery(path) : undefined;
  };
  await job.resolveAsync(resolve);
  for (const path of job.dependencies) {
    if (await hostSees(context, path)) context.addDependency(path);
  }
  return job;
}

/** The loader for webpack, Rspack and Turbopack. It must run first, as `enforce: "pre"` makes it. */
function loader(this: unknown, code: string, map?: object): void {
  const context = this as LoaderContext;
  const done = context.async();
  transform(context, code)
    .then((job) => job.output(map ?? undefined) ?? { code, map })
    .then(
      (output) => done(null, output.code, output.map),
      (error: Error) => done(error),
    );
}

export = loader;
