// One summary for each imported file, kept for the life of the process. Files are never executed.
import { attempt, FileCache, readText } from "../../project/file-cache";
import { BUILTIN_PATH, BUILTIN_TEXT } from "../builtins";
import type { Exports } from "../describe/exports";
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
  /** A `leaf` imports nothing, so nothing in it is tracked. What is `foreign` is a bundle, and is not read. */
  kind: "macros" | "plain" | "leaf" | "foreign" | "oversize";
  path: string;
  /** Its text, read again. */
  text: () => string;
  /** Whether it bears a compiler's marks. */
  isOutput?: boolean;
  /** Parses the file, the first time. `undefined` if that fails. */
  summary: () => Summary | undefined;
}

export const isInstalled = (path: string): boolean => /[\\/]node_modules[\\/]/.test(path);

export const importsMacros = (text: string): boolean => IMPORTS_MACROS.test(text);

/** A cheap test, before parsing. Every file that needs work passes it. */
export const mayNeedWork = (code: string): boolean =>
  IMPORTS.test(code) || code.includes("callsite.macro");

const summarize = (path: string, text: string): Summary =>
  (require("../describe/summarize") as typeof import("../describe/summarize")).summarize(
    path,
    text,
  );

function scriptFile(path: string, kind: ScriptFile["kind"], text?: string): ScriptFile {
  let parsed: { summary: Summary | undefined } | undefined;
  const summary = (): Summary | undefined => {
    parsed ??= { summary: attempt(() => summarize(path, text ?? readText(path))) };
    text = undefined;
    return parsed.summary;
  };
  return { kind, summary, path, text: () => text ?? attempt(() => readText(path)) ?? "" };
}

const unread = (path: string, kind: ScriptFile["kind"]): ScriptFile => ({
  path,
  kind,
  summary: () => undefined,
  text: () => "",
});

let builtins: Record<"globals" | "react", Summary> | undefined;

export function builtinSummary(name: "globals" | "react"): Summary {
  if (!builtins) {
    const globals = summarize(BUILTIN_PATH, BUILTIN_TEXT);
    builtins = {
      globals,
      react: { ...globals, named: new Map(), commonjs: globals.named.get("React") },
    };
  }
  return builtins[name];
}

export const scriptFiles = new FileCache<ScriptFile>(
  (path, text) => {
    if (importsMacros(text)) return scriptFile(path, "macros", text);
    if (text.length > BUNDLE_LENGTH && isInstalled(path) && /\.[cm]?js$/.test(path)) {
      return unread(path, "foreign");
    }
    const file = IMPORTS.test(text) ? scriptFile(path, "plain", text) : scriptFile(path, "leaf");
    return { ...file, isOutput: COMPILED.test(text) };
  },
  { bytes: MAX_FILE_BYTES, derive: (path) => unread(path, "oversize") },
);
