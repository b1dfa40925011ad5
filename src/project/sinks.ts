// How a file is to name the module of a sink.
import { basename, dirname, extname, join, relative, resolve } from "node:path";
import type { ProjectFile } from "./project-file";
import { forwardSlashes } from "./slashes";
import { applyAlias, isPath, resolveModule, type How } from "./resolve-module";

/** Node's ES modules need the extension and the `index` that the option may have left out. */
function complete(written: string, found: string): string {
  if (!/\.[cm]?js$/.test(found) || basename(written) === basename(found)) return written;
  const sameName = basename(found, extname(found)) === basename(written);
  return sameName ? written + extname(found) : join(written, basename(found));
}

/** A compiler's output lies as its sources do. So this is where it put the file at `path`, if that is one of them. */
const compiled = (path: string, original: string, output: string): string =>
  resolve(dirname(output), relative(dirname(original), path)).replace(/\.([cm]?)tsx?$/, ".$1js");

/** `original` is what the file was compiled from, if it is a compiler's output. */
export function sinkSpecifier(
  project: ProjectFile,
  written: string,
  how: How,
  original = project.path,
): string | undefined {
  const { root, settings } = project;
  const importer = project.path ?? join(root, "anonymous.js");
  const sink = applyAlias(written, settings.alias) ?? written;
  if (!isPath(sink) && resolveModule(sink, importer, how)) return sink;
  // In a workspace, the sink may be beside the configuration rather than in the file's own package.
  const paths = (settings.root ? [root] : [root, ...settings.folders]).map((folder) =>
    resolve(folder, sink),
  );
  const isOutput = original !== undefined && dirname(original) !== dirname(importer);
  for (const path of paths.flatMap((one) =>
    isOutput ? [compiled(one, original, importer), one] : one,
  )) {
    const found = resolveModule(path, importer, how);
    if (!found) continue;
    const specifier = forwardSlashes(relative(dirname(importer), complete(path, found)));
    return specifier.startsWith("../") ? specifier : `./${specifier}`;
  }
  return undefined;
}

/** All that the sinks' places on disk give to a file's output. */
export const sinksOf = (project: ProjectFile): (string | undefined)[] =>
  [project.settings.dumpSink, project.settings.logSink].flatMap((written) =>
    written
      ? [sinkSpecifier(project, written, "import"), sinkSpecifier(project, written, "require")]
      : [],
  );
