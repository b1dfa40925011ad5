// Compiling a file removes its import of this package. So if a bundler comes to resolve one, some
// code got past us, and would throw when it ran.
import { textIfAny } from "../project/disk";
import { DECLARATION } from "../project/kinds";
import { withoutQuery } from "../project/project-file";

export const OUR_NAME = /^callsite\.macro$/;

/** Under `verbatimModuleSyntax`, this leaves an import of nothing behind. */
const FORWARDS_TYPES = /\bexport\s*\{[^}]*\}\s*from\s*["']callsite\.macro["']/;

/** The error for an import of this package from `importer`, unless that is harmless. */
export function uncompiledError(importer: string): string | undefined {
  const path = withoutQuery(importer);
  const text = textIfAny(path) ?? "";
  if (DECLARATION.test(path) || FORWARDS_TYPES.test(text)) return undefined;
  const cure = /\.html$/.test(path)
    ? "Move the inline script to a file of its own."
    : text.includes("callsite.macro")
      ? "List our plugin before any other that loads the file, or keep the macros in a script of their own."
      : "Write the import in a script, since one that another plugin adds comes too late.";
  return `${path} imports callsite.macro, but its macros were not compiled, and would throw. ${cure}`;
}
