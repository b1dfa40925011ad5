// A component's template is not ours to compile, so a macro there would fail only at run time.
import type * as t from "@babel/types";
import { UsageError } from "../diagnostics";
import type { MacroUses } from "../source/macro-uses";
import { nodeAt } from "../source/programs";
import type { SourceFile } from "../source/source-file";
import { templateUses } from "../source/template-uses";
import { isMacro } from ".";

export function checkTemplate(source: SourceFile, { imported }: MacroUses): void {
  const macros = new Map(imported.map(({ name, node }) => [(node as t.Identifier).name, name]));
  for (const { path, index } of templateUses(source, new Set(macros.keys()))) {
    const name = [macros.get(path[0]) ?? "?", ...path.slice(1)].join(".").replace(/^\./, "");
    if (!isMacro(name)) continue;
    throw new UsageError(
      `${name} is a macro, and only a component's script is compiled, not its template; call it in the script, in a function if need be`,
      nodeAt(source.code, index),
    );
  }
}
