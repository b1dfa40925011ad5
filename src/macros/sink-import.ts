// The one import that output may hold: the sink that the user configured.
import { UsageError } from "../diagnostics";
import * as b from "../emit/build";
import type { Build } from "../emit/editor";
import { sinkSpecifier } from "../project/sinks";
import type { Place } from "../source/tree";
import type { Unit } from "./macro";

type SinkOption = "dumpSink" | "logSink";

const loaders = new WeakMap<Unit, Partial<Record<SinkOption, Build>>>();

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
  const specifier = sinkSpecifier(
    project,
    written,
    isModule ? "import" : "require",
    source.home.path,
  );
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
