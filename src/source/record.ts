// What a file imports and exports, by name. oxc reads that many times faster than a tree is made.
import { cached } from "../project/cache";
import { COMPONENT, DECLARATION, TYPESCRIPT } from "../project/kinds";
import { native } from "../project/native";
import { PACKAGE } from "../project/package";
import type { How } from "../project/resolve-module";
import { LOG_CALL } from "./log-calls";
import { skipSpace } from "./text";

/** In place of a name: all of a module's exports. */
export const WHOLE = "*";
/** In place of a name: none of them, as in `import "./setup"`. */
export const LOADED = "";

export type Reference = [specifier: string, how: How, name: string];

/** Types are listed among the values, under their plain names. */
export interface ModuleRecord {
  imports: Reference[];
  /** The exports that are the file's own. */
  own: string[];
  /** `export { name as exported } from`, and `export * from`. */
  forwards: [exported: string, from: Reference][];
  stars: string[];
  /** Whether it may export any name at all, as CommonJS does. */
  isOpen: boolean;
}

/** oxc makes a whole AST, by recursion that can overflow the native stack. */
const MAX_LENGTH = 128 * 1024;

const SPECIFIER = /"([^"\n]+)"|'([^'\n]+)'|`([^`\n]+)`/y;

/** Each string after one of the `keywords`, also in a comment: it finds too much, never too little. */
function importsAfter(keywords: RegExp, code: string, needsParenthesis: boolean): Reference[] {
  return [...code.matchAll(keywords)].flatMap(({ 0: keyword, index }): Reference[] => {
    const next = skipSpace(code, index + keyword.length);
    if (code[next] !== "(" && needsParenthesis) return [];
    SPECIFIER.lastIndex = code[next] === "(" ? skipSpace(code, next + 1) : next;
    const specifier = SPECIFIER.exec(code)?.[0].slice(1, -1);
    return specifier ? [[specifier, keyword === "require" ? keyword : "import", WHOLE]] : [];
  });
}

/** Whatever the text may import, without parsing it. */
export const possibleImports = (code: string): Reference[] =>
  importsAfter(/\b(?:from|import|require)\b/g, code, false);

/** For a file that oxc cannot read, such as one with Flow's types. */
export const loosely = (code: string): ModuleRecord => ({
  imports: possibleImports(code),
  own: [],
  forwards: [],
  stars: [],
  isOpen: true,
});

function parseRecord(code: string, lang: "jsx" | "ts" | "tsx" | "dts"): ModuleRecord | undefined {
  const { parseSync } = native(
    "oxc-parser",
    () => require("oxc-parser") as typeof import("oxc-parser"),
  );
  const { errors, module } = parseSync("file", code, { lang, sourceType: "module" });
  if (errors.length > 0) return undefined;
  const nameOf = ({ kind, name }: { kind: string; name?: string }): string =>
    name ?? (kind === "Default" ? "default" : WHOLE);

  // oxc lists neither `require` nor the type `import("./a").A`.
  const imports = importsAfter(/\b(?:import|require)\b/g, code, true);
  const record: ModuleRecord = { imports, own: [], forwards: [], stars: [], isOpen: false };
  for (const { moduleRequest, entries } of module.staticImports) {
    const names = entries.length > 0 ? entries.map((one) => nameOf(one.importName)) : [LOADED];
    for (const name of names) imports.push([moduleRequest.value, "import", name]);
  }
  // It gives `import a from "./a"; export { a }` as a forward, and of the wrong name.
  const imported = new Set(module.staticImports.map(({ moduleRequest }) => moduleRequest.start));
  for (const entry of module.staticExports.flatMap(({ entries }) => entries)) {
    const { moduleRequest: from } = entry;
    const name = nameOf(entry.exportName);
    if (!from || imported.has(from.start)) record.own.push(name);
    else if (name === WHOLE) record.stars.push(from.value);
    else record.forwards.push([name, [from.value, "import", nameOf(entry.importName)]]);
  }
  record.isOpen = module.staticExports.length === 0 || /\bexport\s*=/.test(code);
  return record;
}

function readRecord(path: string, code: string): ModuleRecord {
  if (code.length > MAX_LENGTH) return loosely(code);
  if (COMPONENT.test(path)) {
    const { scriptsOf } = require("./programs") as typeof import("./programs");
    return { ...(parseRecord(scriptsOf(path, code), "ts") ?? loosely(code)), isOpen: true };
  }
  const typescript = DECLARATION.test(path) ? "dts" : path.endsWith("x") ? "tsx" : "ts";
  return parseRecord(code, TYPESCRIPT.test(path) ? typescript : "jsx") ?? loosely(code);
}

/** A cheap test, before any other. Every file that needs work passes it. */
export const mayNeedWork = (code: string): boolean =>
  /\b(?:from|import|require)\b/.test(code) || code.includes(PACKAGE) || LOG_CALL.test(code);

export const recordOf = (path: string, code: string): ModuleRecord =>
  cached(path, "record", code, () => readRecord(path, code));
