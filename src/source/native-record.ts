// Reads a file's record with oxc-parser, an optional dependency that only saves time.
import type { EcmaScriptModule, StaticImport } from "oxc-parser" with {
  "resolution-mode": "import",
};
import { COMPONENT, DECLARATION, TYPESCRIPT } from "../project/kinds";
import { mayNestDeeply } from "./nesting";
import type { Skipped } from "./name-uses";
import {
  emptyRecord,
  LOADED,
  referencesOf,
  WHOLE,
  withUnlisted,
  type Imported,
  type ModuleRecord,
} from "./record";

interface Parser {
  parseSync(
    name: string,
    code: string,
    options: object,
  ): { errors: unknown[]; module: EcmaScriptModule; comments: Skipped[] };
}

/** `null` if it cannot be loaded. */
let parser: Parser | null | undefined;

function load(): Parser | null {
  try {
    return require("oxc-parser") as Parser;
  } catch {
    // It may not be installed, or have no build for this machine, or this Node may be too old for it.
    return null;
  }
}

function languageOf(path: string): string {
  if (!TYPESCRIPT.test(path)) return COMPONENT.test(path) ? "ts" : "jsx";
  return DECLARATION.test(path) ? "dts" : path.endsWith("x") ? "tsx" : "ts";
}

const nameOf = ({ kind, name }: { kind: string; name: string | null }): string =>
  name ?? (kind === "Default" ? "default" : WHOLE);

function importedBy({ moduleRequest, entries }: StaticImport): Imported[] {
  const specifier = moduleRequest.value;
  if (entries.length === 0) return [{ specifier, name: LOADED, local: "" }];
  return entries.map((one) => ({
    specifier,
    name: nameOf(one.importName),
    local: one.localName.value,
  }));
}

/** `undefined` if oxc is missing, cannot read the text, or should not be given it. */
export function nativeRecord(path: string, code: string): ModuleRecord | undefined {
  if (parser === undefined) parser = load();
  if (!parser || mayNestDeeply(code)) return undefined;
  const parsed = parser.parseSync("file", code, {
    lang: languageOf(path),
    sourceType: "module",
  });
  if (parsed.errors.length > 0) return undefined;

  const { module } = parsed;
  // A component's template has uses that are not in `code`.
  const skipped = COMPONENT.test(path) ? undefined : [...parsed.comments, ...module.staticImports];
  const imports = referencesOf(module.staticImports.flatMap(importedBy), code, skipped);
  const record = { ...emptyRecord(), imports };
  // oxc gives `import a from "./a"; export { a }` as a forward, and Babel's tree as an own export.
  const imported = new Set(module.staticImports.map(({ moduleRequest }) => moduleRequest.start));
  for (const entry of module.staticExports.flatMap(({ entries }) => entries)) {
    const { moduleRequest: from } = entry;
    const name = nameOf(entry.exportName);
    if (!from || imported.has(from.start)) record.own.push(name);
    else if (name === WHOLE) record.stars.push(from.value);
    else record.forwards.push([name, [from.value, "import", nameOf(entry.importName)]]);
  }
  return withUnlisted(record, code);
}
