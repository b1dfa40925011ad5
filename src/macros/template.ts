// A component's template is not ours to compile, so a macro there would fail only at run time.
import { report, UsageError } from "../diagnostics";
import { hasGlobalDump } from "../project/project-file";
import type { MacroUses } from "../source/macro-uses";
import { nodeAt } from "../source/programs";
import type { SourceFile } from "../source/source-file";
import { macrosInTemplate } from "../source/template-uses";
import { isMacro } from ".";

export function checkTemplate(source: SourceFile, uses: MacroUses): void {
  for (const { name, index } of macrosInTemplate(source, uses, hasGlobalDump(source.project))) {
    if (!isMacro(name)) continue;
    report(
      new UsageError(
        `${name} is a macro, and only a component's script is compiled, not its template; call it in the script, in a function if need be`,
        nodeAt(source.code, index),
      ),
    );
  }
}
