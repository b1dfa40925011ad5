import { existsSync } from "node:fs";
import { jobOf } from "../../drivers/job";
import type { Output } from "../../drivers/text";
import { chain } from "../../emit/patch";
import { checkOptions } from "../../project/options";
import { savedIfDifferent } from "../../source/saved-text";
import type { LoaderContext } from "./context";
import { compileInRspack } from "./rspack";
import type { TurbopackSettings } from "../next/settings";
import { compileInTurbopack } from "../next/turbopack";
import { compileInWebpack, isWebpack } from "./webpack";

async function load(
  context: LoaderContext,
  code: string,
  map?: object,
): Promise<Output | undefined> {
  const { resourcePath: filename, rootContext: root } = context;
  const isText =
    context._module?.type?.startsWith("asset") || /[?&]raw\b/.test(context.resourceQuery ?? "");
  if (isText) return undefined;

  const { turbopack, ...given } = context.getOptions() as { turbopack?: TurbopackSettings };
  const mode = context.mode ?? process.env.NODE_ENV;
  const build = { root, mode, production: mode === "production", options: checkOptions(given) };
  // Turbopack names what a loader has made of `page.mdx` as `page.mdx.tsx`, which is no one's source.
  const isMade = !context._compiler && !existsSync(filename);
  const saved = isMade ? "" : savedIfDifferent(filename, code);
  const forBrowser = context.target === "web";
  const job = { ...jobOf(filename, code, build), forBrowser, upstream: { map, saved } };
  const { output } = await (!context._compiler
    ? compileInTurbopack(context, job, build, turbopack)
    : isWebpack(context) && !map && saved === undefined
      ? compileInWebpack(context, job, build)
      : compileInRspack(context, job));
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
