// Reads a file's record with oxc-parser, an optional dependency that only saves time.
import type { EcmaScriptModule } from "oxc-parser" with { "resolution-mode": "import" };
import { COMPONENT, DECLARATION, TYPESCRIPT } from "../project/kinds";
import { mayNestDeeply } from "./nesting";
import { emptyRecord, LOADED, WHOLE, withUnlisted, type ModuleRecord } from "./record";

interface Parser {
  parseSync(
    name: string,
    code: string,
    options: object,
  ): { errors: unknown[]; module: EcmaScriptModule };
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

/** `undefined` if oxc is missing, cannot read the text, or should not be given it. */
export function nativeRecord(path: string, code: string): ModuleRecord | undefined {
  if (parser === undefined) parser = load();
  if (!parser || mayNestDeeply(code)) return undefined;
  const { errors, module } = parser.parseSync("file", code, {
    lang: languageOf(path),
    sourceType: "module",
  });
  if (errors.length > 0) return undefined;

  const record = emptyRecord();
  for (const { moduleRequest, entries } of module.staticImports) {
    const names = entries.length > 0 ? entries.map((one) => nameOf(one.importName)) : [LOADED];
    for (const name of names) record.imports.push([moduleRequest.value, "import", name]);
  }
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
