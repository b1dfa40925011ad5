// A component's template is not ours to compile, so a macro there would fail only at run time.
import type * as t from "@babel/types";
import { report, UsageError } from "../diagnostics";
import { hasGlobalDump } from "../project/project-file";
import type { MacroUses } from "../source/macro-uses";
import { nodeAt } from "../source/programs";
import type { SourceFile } from "../source/source-file";
import { templateUses } from "../source/template-uses";
import { isMacro } from ".";

export function checkTemplate(source: SourceFile, { imported }: MacroUses): void {
  const macros = new Map(imported.map(({ name, node }) => [(node as t.Identifier).name, name]));
  if (hasGlobalDump(source.project) && !source.tree.root.scope.lookup("dump"))
    macros.set("dump", "dump");
  for (const { path, index } of templateUses(source, new Set(macros.keys()))) {
    const name = [macros.get(path[0]) ?? "?", ...path.slice(1)].join(".").replace(/^\./, "");
    if (!isMacro(name)) continue;
    report(
      new UsageError(
        `${name} is a macro, and only a component's script is compiled, not its template; call it in the script, in a function if need be`,
        nodeAt(source.code, index),
      ),
    );
  }
}
