import { jobOf } from "../drivers/job";
import { transformAsync, type Output } from "../drivers/text";
import { chain } from "../emit/patch";
import { checkOptions } from "../project/options";
import { savedIfDifferent } from "../source/origins";
import { declare, hostResolver, type LoaderContext, type OldTurbopack } from "./loader-context";

async function load(
  context: LoaderContext,
  code: string,
  map?: object,
): Promise<Output | undefined> {
  const { resourcePath: filename, rootContext: root } = context;
  const isText =
    context._module?.type?.startsWith("asset") || /[?&]raw\b/.test(context.resourceQuery ?? "");
  if (isText) return undefined;

  const { oldTurbopack, ...given } = context.getOptions() as { oldTurbopack?: OldTurbopack };
  const production = context.mode === undefined ? undefined : context.mode === "production";
  const job = {
    ...jobOf(filename, code, { root, production, options: checkOptions(given) }),
    upstream: { map, saved: savedIfDifferent(filename, code) },
  };
  const { output, ...facts } = await transformAsync(job, hostResolver(context, oldTurbopack));
  await declare(context, facts, oldTurbopack);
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
