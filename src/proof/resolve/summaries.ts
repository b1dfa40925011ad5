// One summary for each imported file, kept for the life of the process. Files are never executed.
import { attempt, FileCache, readText } from "../../project/file-cache";
import { findMacroUses } from "../../source/macro-uses";
import { parseMain } from "../../source/programs";
import { findTracked } from "../conventions";
import { Describer } from "../describe/describer";
import { describeFileExports, type Exports } from "../describe/exports";
import { describeHeirs } from "../describe/heirs";
import { describeWrites } from "../describe/writes";
import type { Heir, Writes } from "../shapes";

export const MAX_FILE_BYTES = 5 * 1024 * 1024;
/** An installed script of this size that does not import the macros is a bundle, not a barrel. */
const BUNDLE_LENGTH = 256 * 1024;

/** Matches every file that imports, requires or re-exports anything, and a few others. */
export const IMPORTS = /\bfrom\s*["'/]|\b(?:import|require)\s*\(/;
const IMPORTS_MACROS = /\b(?:from|import|require)\s*\(?\s*["'`]callsite\.macro["'`]/;

const COMPILED = /<unknown caller>|\b__esModule\b|^\/\/# sourceMappingURL=/m;

export interface Summary extends Exports {
  path: string;
  writes: Writes;
  heirs: Heir[];
}

export interface ScriptFile {
  /** `leaf`: it imports nothing, so nothing in it is tracked, and only its names can matter. */
  kind: "macros" | "plain" | "leaf" | "oversize";
  /** Whether it bears a compiler's marks. */
  isOutput?: boolean;
  /** Parses the file, the first time. `undefined` if that fails. */
  summary: () => Summary | undefined;
}

export const isInstalled = (path: string): boolean => /[\\/]node_modules[\\/]/.test(path);

export const importsMacros = (text: string): boolean => IMPORTS_MACROS.test(text);

function summarize(path: string, text: string): Summary {
  const tree = parseMain(path, text, false);
  const uses = findMacroUses(tree);
  const describer = new Describer(path, tree, uses, findTracked(tree, uses));
  return describer.settle({
    path,
    ...describeFileExports(describer),
    writes: describeWrites(describer),
    heirs: describeHeirs(describer),
  });
}

function scriptFile(path: string, kind: ScriptFile["kind"], text?: string): ScriptFile {
  let parsed: { summary: Summary | undefined } | undefined;
  const summary = (): Summary | undefined => {
    parsed ??= { summary: attempt(() => summarize(path, text ?? readText(path))) };
    text = undefined;
    return parsed.summary;
  };
  return { kind, summary };
}

export const scriptFiles = new FileCache<ScriptFile>(
  (path, text) => {
    if (importsMacros(text)) return scriptFile(path, "macros", text);
    if (text.length > BUNDLE_LENGTH && isInstalled(path) && /\.[cm]?js$/.test(path)) {
      return { kind: "leaf", summary: () => undefined };
    }
    const file = IMPORTS.test(text) ? scriptFile(path, "plain", text) : scriptFile(path, "leaf");
    return { ...file, isOutput: COMPILED.test(text) };
  },
  { bytes: MAX_FILE_BYTES, derive: () => ({ kind: "oversize", summary: () => undefined }) },
);
