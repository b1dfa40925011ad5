// Rspack has no way to say that a module is stale but by its dependencies, nor has webpack in a worker
// thread or for a text that is not the file's. So a file depends on every file that its verdict rests on.
import { transformAsync, type Job, type Result } from "../../drivers/text";
import { remember } from "../../project/maps";
import { Index } from "../../reach";
import { askLoader, dependenciesOf, redirectsUnder, type LoaderContext } from "./context";

const builds = new WeakMap<object, { index: Index; compilation: object }>();
const unknownBuilds = new Map<string, Index>();

function indexFor({
  _compiler: compiler,
  _compilation: compilation,
  rootContext,
}: LoaderContext): Index {
  if (!compiler || !compilation?.hooks)
    return remember(unknownBuilds, rootContext, () => new Index());
  const { index = new Index(true), compilation: last } = builds.get(compiler) ?? {};
  if (last !== compilation) index.refresh(true);
  builds.set(compiler, { index, compilation });
  return index;
}

export async function compileInRspack(context: LoaderContext, job: Job): Promise<Result> {
  const redirects = redirectsUnder(context._compiler?.options?.resolve);
  const resolve = askLoader(context);
  const result = await transformAsync(job, {
    index: indexFor(context),
    host: { redirects, resolve },
  });
  const { files, missing, unsure } = dependenciesOf(result);
  for (const path of files) context.addDependency(path);
  for (const path of missing) context.addMissingDependency(path);
  await Promise.allSettled(unsure.map(async (question) => resolve(...question)));
  return result;
}
