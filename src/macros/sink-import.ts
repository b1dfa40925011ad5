// The one import that output may hold: the sink that the user configured.
import { basename, dirname, extname, join, relative, resolve } from "node:path";
import { UsageError } from "../diagnostics";
import * as b from "../emit/build";
import type { Build } from "../emit/editor";
import { forwardSlashes, type ProjectFile } from "../project/project-file";
import {
  applyAlias,
  forgetResolutions,
  isPath,
  resolveModule,
  type How,
} from "../project/resolve-module";
import type { Place } from "../source/tree";
import type { Unit } from "./macro";

type SinkOption = "dumpSink" | "logSink";

const loaders = new WeakMap<Unit, Partial<Record<SinkOption, Build>>>();

/** Node's ES modules need the extension and the `index` that the option may have left out. */
function complete(written: string, found: string): string {
  if (!/\.[cm]?js$/.test(found) || basename(written) === basename(found)) return written;
  const sameName = basename(found, extname(found)) === basename(written);
  return sameName ? written + extname(found) : join(written, basename(found));
}

function specifierOf(project: ProjectFile, written: string, how: How): string | undefined {
  const { root, settings } = project;
  const importer = project.path ?? join(root, "anonymous.js");
  const sink = applyAlias(written, settings.alias) ?? written;
  forgetResolutions();
  if (!isPath(sink) && resolveModule(sink, importer, how)) return sink;
  // In a workspace, the sink may be beside the configuration rather than in the file's own package.
  for (const folder of settings.root ? [root] : [root, ...settings.folders]) {
    const path = resolve(folder, sink);
    const found = resolveModule(path, importer, how);
    if (!found) continue;
    const specifier = forwardSlashes(relative(dirname(importer), complete(path, found)));
    return specifier.startsWith("../") ? specifier : `./${specifier}`;
  }
  return undefined;
}

function planLoader(
  { source, editor }: Unit,
  option: SinkOption,
  written: string,
  use: Place,
): Build {
  const { project, tree } = source;
  const isModule =
    !!source.embedding ||
    /^\.m[jt]s$/.test(project.extension) ||
    tree.root.node.body.some(
      (node) =>
        /^(?:Import|Export)/.test(node.type) &&
        !("importKind" in node && node.importKind === "type"),
    );
  const specifier = specifierOf(project, written, isModule ? "import" : "require");
  if (specifier === undefined) {
    throw new UsageError(
      `the ${option} "${written}" does not exist; give an installed package, or a path from ${project.root}`,
      use.node,
    );
  }
  const imported = (): ReturnType<Build> =>
    editor.shared(`${option}Module`, (name) => ({
      type: "ImportDeclaration",
      specifiers: [{ type: "ImportNamespaceSpecifier", local: b.id(name) }],
      source: { type: "StringLiteral", value: specifier },
    }));
  // A function, so that the module is read late: it may import this very file.
  return () =>
    editor.getter(option, () =>
      isModule ? imported() : b.call(b.id("require"), b.literal(specifier)),
    );
}

/** The `SinkLoader` for an option, if it is set. */
export function sinkLoader(unit: Unit, option: SinkOption, use: Place): Build | undefined {
  const written = unit.source.project.settings[option];
  if (written === undefined) return undefined;
  const known = loaders.get(unit) ?? {};
  loaders.set(unit, known);
  return (known[option] ??= planLoader(unit, option, written, use));
}
