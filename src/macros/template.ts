// A component's template is not ours to compile, so a macro there would fail only at run time.
import type * as t from "@babel/types";
import { UsageError } from "../diagnostics";
import type { MacroUses } from "../source/macro-uses";
import type { Embedding } from "../source/programs";
import type { SourceFile } from "../source/source-file";
import { isMacro } from ".";

const STRING = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;
/** A name or a path of names that is called, or is the whole expression. */
const USE = /(?<![\w$.])([\w$]+)((?:\.[\w$]+)*)(?=\s*\()|^\s*([\w$]+)((?:\.[\w$]+)*)\s*$/g;

function nodeAt(code: string, index: number): t.Node {
  const lines = code.slice(0, index).split("\n");
  return { loc: { start: { line: lines.length, column: lines.at(-1)?.length } } } as t.Node;
}

/** Whether the name may mean something else there: a loop's or a slot's variable, or a member of the component. */
function isDeclared(
  { code, tree }: SourceFile,
  { template, isExposed }: Embedding,
  name: string,
): boolean {
  if (!isExposed)
    return tree.identifiers.some(({ node, key }) => key === "key" && node.name === name);
  const word = `(?<![\\w$.])${name.replaceAll("$", "\\$")}(?![\\w$.(])`;
  const declares = new RegExp(
    `${word}[^=(]*(?:=>|\\s(?:in|of)\\s)|(?:\\bas|\\bthen|catch|@const|#snippet)\\s[^=]*${word}`,
  );
  const inAttribute = new RegExp(`\\s(?:(?:v-slot|#)[^\\s=]*="[^"]*|let:(?:\\w+=\\{)?)${word}`);
  return inAttribute.test(code) || template.some((span) => declares.test(code.slice(...span)));
}

export function checkTemplate(source: SourceFile, { imported }: MacroUses): void {
  const { code, embedding } = source;
  if (!embedding) return;
  const macros = new Map(imported.map(({ name, node }) => [(node as t.Identifier).name, name]));
  for (const [start, end] of embedding.template) {
    const text = code.slice(start, end).replace(STRING, (string) => " ".repeat(string.length));
    for (const match of text.matchAll(USE)) {
      const [local, path] = match[1] ? [match[1], match[2]] : [match[3] ?? "", match[4]];
      const name = `${macros.get(local)}${path}`.replace(/^\./, "");
      if (!isMacro(name) || isDeclared(source, embedding, local)) continue;
      throw new UsageError(
        `${name} is a macro, and only a component's script is compiled, not its template; call it in the script, in a function if need be`,
        nodeAt(code, start + match.index + match[0].indexOf(local)),
      );
    }
  }
}
