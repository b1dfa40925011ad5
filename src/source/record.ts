// A file's record lists what it imports and exports, by name. For
//
//   import { a } from "./a"; export const b = a; export * from "./c";
//
// it says that the file imports `a` from "./a", has the export `b` of its own, and passes on "./c".
// oxc reads that many times faster than a tree is made. Where it cannot, Babel's tree gives the same.
import type * as t from "@babel/types";
import { PACKAGE } from "../project/package";
import type { How } from "../project/resolve-module";
import { LOG_CALL } from "./log-calls";
import { ITSELF, usesIn, type Skipped } from "./name-uses";
import { namespaceNames } from "./scope";
import { boundIdentifiers, keyName } from "./syntax";
import { skipSpace } from "./text";

/** In place of a name: all of a module's exports. */
export const WHOLE = "*";
/** In place of a name: none of them, as in `import "./setup"`. */
export const LOADED = "";

/** What a file does with an import, as far as that is known. */
export interface Usage {
  /** Set if it takes only these from it. */
  members?: string[];
  /** Set if it does nothing but call these members, or `ITSELF`. */
  calls?: string[];
}

export type Reference = [specifier: string, how: How, name: string, usage?: Usage];

/** One name of an import declaration. `local` is what the file calls it, and is empty for `LOADED`. */
export interface Imported {
  specifier: string;
  name: string;
  local: string;
}

/**
 * A namespace that is only ever used as `all.name` counts as an import of those names. `skipped` are the comments
 * and the import declarations. Without them the uses are not looked for, and each name is taken whole.
 */
export function referencesOf(
  imports: readonly Imported[],
  code: string,
  skipped: readonly Skipped[] | undefined,
): Reference[] {
  const locals = imports.flatMap(({ local }) => local || []);
  const used = skipped && usesIn(code, locals, skipped);
  return imports.flatMap(({ specifier, name, local }): Reference[] => {
    const uses = used?.get(local);
    if (!uses) return [[specifier, "import", name]];
    if (name === WHOLE && !uses.has(ITSELF))
      return [...uses].map(([member, isCalled]) => [
        specifier,
        "import",
        member,
        isCalled ? { calls: [ITSELF] } : {},
      ]);
    const usage: Usage = {};
    if (!uses.has(ITSELF)) usage.members = [...uses.keys()];
    if (name !== WHOLE && ![...uses.values()].includes(false)) usage.calls = [...uses.keys()];
    return [[specifier, "import", name, usage]];
  });
}

/** Types are listed among the values, under their plain names. */
export interface ModuleRecord {
  imports: Reference[];
  /** The exports that are the file's own. */
  own: string[];
  /** `export { name as exported } from`, and `export * from`. */
  forwards: [exported: string, from: Reference][];
  stars: string[];
  /** Whether it may export names that are not listed, as CommonJS does. */
  isOpen: boolean;
}

export const emptyRecord = (): ModuleRecord => ({
  imports: [],
  own: [],
  forwards: [],
  stars: [],
  isOpen: false,
});

const SPECIFIER = /"([^"\n]+)"|'([^'\n]+)'|`([^`\n]+)`/y;
/** What may stand between the keyword and its parenthesis, as in `require<any>(` and `import.defer(`. */
const BEFORE_PARENTHESIS = /\.\s*defer\b|<[^;]{0,500}?>(?=\s*\(\s*["'`/])/y;

/** The start of a line that is surely inside a comment, up to a word in it. */
const IN_COMMENT = /^[ \t]*(?:\/\/|\*(?![ \t]*(?:as\b|\/|$)))(?![^]*(?:\*\/|`))/;

/** A line that starts `import { a, b as c } from`. No comment or string can hide a name in it. */
const PLAIN_LIST = /^[ \t]*(?:import|export)\s*(?:type\s*)?\{([\w$\s,]*)\}[ \t]*(?=from\b)/gm;

/** The words in each such list, by the offset of its `from`. */
const plainLists = (code: string): Map<number, string[]> =>
  new Map(
    [...code.matchAll(PLAIN_LIST)].map(({ 0: whole, 1: list = "", index }) => [
      index + whole.length,
      list.match(/[\w$]+/g) ?? [],
    ]),
  );

/** Each string after one of the `keywords`, also in most comments: it finds too much, never too little. */
function importsAfter(keywords: RegExp, code: string, needsParenthesis: boolean): Reference[] {
  const lists = needsParenthesis ? undefined : plainLists(code);
  return [...code.matchAll(keywords)].flatMap(({ 0: keyword, index }): Reference[] => {
    let next = (BEFORE_PARENTHESIS.lastIndex = skipSpace(code, index + keyword.length));
    if (BEFORE_PARENTHESIS.test(code)) next = skipSpace(code, BEFORE_PARENTHESIS.lastIndex);
    const isCall = code[next] === "(";
    if (isCall ? keyword === "from" : needsParenthesis) return [];
    SPECIFIER.lastIndex = isCall ? skipSpace(code, next + 1) : next;
    const specifier = SPECIFIER.exec(code)?.[0].slice(1, -1);
    if (!specifier || (!isCall && IN_COMMENT.test(lineBefore(code, index)))) return [];
    const how = keyword === "require" ? keyword : "import";
    const members = lists?.get(index);
    return [members ? [specifier, how, WHOLE, { members }] : [specifier, how, WHOLE]];
  });
}

/** The text from the start of a line to `index`. Empty if the line is long. */
function lineBefore(code: string, index: number): string {
  const near = code.slice(Math.max(0, index - 200), index);
  return /[\r\n]([^\r\n]*)$/.exec(near)?.[1] ?? "";
}

/** Whatever the text may import or re-export, without parsing it. */
export const possibleImports = (code: string): Reference[] =>
  importsAfter(/\b(?:from|import|require)\b/g, code, false);

// A slash stands for a comment, behind which there may be anything.
const FOR_EFFECT = /\bimport\s*(?:type\s*)?(?:\{\s*)?[}"'/]/;
const RE_EXPORT = /\bexport\s*(?:type\s*)?(?:[{*/]|[^\s,/]+\s*(?:[,/]|from\b))/;

/** Whether the text may re-export anything, or import a module only for its effects. */
export const mayLeadOn = (code: string): boolean => FOR_EFFECT.test(code) || RE_EXPORT.test(code);

/** Adds what a parser does not list: `require`, `import()`, and CommonJS's exports. */
export function withUnlisted(record: ModuleRecord, code: string): ModuleRecord {
  const listed = record.own.length + record.forwards.length + record.stars.length;
  return {
    ...record,
    imports: [...importsAfter(/\b(?:import|require)\b/g, code, true), ...record.imports],
    isOpen: listed === 0 || /\bexport\s*=|\bexports\s*[.[=,]/.test(code),
  };
}

function importedName(specifier: t.ImportDeclaration["specifiers"][number]): string {
  if (specifier.type === "ImportSpecifier") return keyName(specifier.imported) ?? "";
  return specifier.type === "ImportDefaultSpecifier" ? "default" : WHOLE;
}

function forwardedName(specifier: t.ExportNamedDeclaration["specifiers"][number]): string {
  if (specifier.type === "ExportSpecifier") return keyName(specifier.local) ?? "";
  return specifier.type === "ExportDefaultSpecifier" ? "default" : WHOLE;
}

/** The names that a declaration gives. Those of `namespace A.B` are only `A`. */
export function declaredNames(node: t.Node | null | undefined): t.Identifier[] {
  if (node?.type === "VariableDeclaration")
    return node.declarations.flatMap(({ id }) => boundIdentifiers(id));
  return node && "id" in node && node.id ? namespaceNames(node.id).slice(0, 1) : [];
}

function importedBy({ source, specifiers }: t.ImportDeclaration): Imported[] {
  const specifier = source.value;
  if (specifiers.length === 0) return [{ specifier, name: LOADED, local: "" }];
  return specifiers.map((one) => ({ specifier, name: importedName(one), local: one.local.name }));
}

function addExports({ own, forwards, stars }: ModuleRecord, node: t.Statement): void {
  if (node.type === "ExportAllDeclaration") {
    stars.push(node.source.value);
  } else if (node.type === "ExportDefaultDeclaration") {
    own.push("default");
  } else if (node.type === "TSImportEqualsDeclaration" && node.isExport) {
    own.push(node.id.name);
  } else if (node.type === "ExportNamedDeclaration") {
    for (const { name } of declaredNames(node.declaration)) own.push(name);
    for (const specifier of node.specifiers) {
      const name = keyName(specifier.exported) ?? "";
      if (node.source)
        forwards.push([name, [node.source.value, "import", forwardedName(specifier)]]);
      else own.push(name);
    }
  }
}

/** The record of a file, from Babel's tree of each of its programs. `comments` are needed to tell its uses. */
export function recordFrom(
  programs: readonly t.Program[],
  code: string,
  comments?: readonly t.Comment[],
): ModuleRecord {
  const statements = programs.flatMap(({ body }) => body);
  const declarations = statements.filter((node) => node.type === "ImportDeclaration");
  const skipped = comments && [...comments, ...declarations];
  const record = {
    ...emptyRecord(),
    imports: referencesOf(declarations.flatMap(importedBy), code, skipped),
  };
  for (const node of statements) addExports(record, node);
  return withUnlisted(record, code);
}

/** For the option `globalDump`. Turbopack is given this too, so it has no look-around. */
export const MENTIONS_DUMP = /\bdump\b/;

/** A cheap test, before any other. Every file that needs work passes it. */
export const mayNeedWork = (code: string): boolean =>
  /\b(?:from|import|require)\b/.test(code) ||
  code.includes(PACKAGE) ||
  MENTIONS_DUMP.test(code) ||
  LOG_CALL.test(code);
