// The names that a component's template calls, or passes on whole.
import type * as t from "@babel/types";
import { attempt } from "../project/attempt";
import type { MacroUses } from "./macro-uses";
import { TEXT_IN_CODE } from "./markup";
import { parseFile, treeOf } from "./parse";
import type { Embedding } from "./programs";
import type { SourceFile } from "./source-file";

type Component = Pick<SourceFile, "code" | "tree" | "embedding">;

export interface TemplateUse {
  /** A variable, and the properties after it. */
  path: [string, ...string[]];
  index: number;
}

const TEXT = new RegExp(TEXT_IN_CODE, "g");
/** A name or a path of names that is called, or is the whole expression. */
const USE = /(?<![\w$.])[\w$]+(?:[?!]?\.[\w$]+)*(?=\s*\()|(?<=^\s*)[\w$]+(?:\.[\w$]+)*(?=\s*$)/g;

const blank = (text: string): string => " ".repeat(text.length);

/** With its strings, comments and JSX text blanked. What is no expression, as `a as b, i` is not, goes by pattern. */
function codeIn(expression: string): string {
  const text = expression.replace(/^[#:@]\w+(?: if)?/, blank);
  const file = attempt(() => parseFile("template.tsx", `(${text}\n)`), "syntax");
  if (!file) return text.replace(TEXT, blank);
  const characters = text.split("");
  for (const { start, end } of [...treeOf(file).literals, ...(file.comments ?? [])])
    characters.fill(" ", Number(start) - 1, Number(end) - 1);
  return characters.join("");
}

/** Whether the name may mean something else there: a loop's or a slot's variable, or a member of the component. */
function isDeclared(
  { code, tree }: Component,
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

/** The uses in which one of `names` stands, and whose variable is the script's. */
export function templateUses(source: Component, names: ReadonlySet<string>): TemplateUse[] {
  const { code, embedding } = source;
  const usesIn = (text: string, start: number): TemplateUse[] =>
    [...text.matchAll(USE)]
      .map((match) => ({
        path: match[0].split(/[?!]?\./) as TemplateUse["path"],
        index: start + match.index,
      }))
      .filter(({ path }) => path.some((name) => names.has(name)));
  return (embedding?.template ?? []).flatMap(([start, end]) => {
    const text = code.slice(start, end);
    const uses = usesIn(text, start).length > 0 ? usesIn(codeIn(text), start) : [];
    return uses.filter(({ path }) => embedding && !isDeclared(source, embedding, path[0]));
  });
}

/** The uses that start at an import of this package, or at a global `dump`, each with the macro's `name`. */
export function macrosInTemplate(
  source: Component,
  { imported }: MacroUses,
  globalDump: boolean,
): (TemplateUse & { name: string })[] {
  const macros = new Map(imported.map(({ name, node }) => [(node as t.Identifier).name, name]));
  if (globalDump && !source.tree.root.scope.lookup("dump")) macros.set("dump", "dump");
  return templateUses(source, new Set(macros.keys())).map((use) => {
    const [variable, ...members] = use.path;
    return { ...use, name: [macros.get(variable) ?? "?", ...members].join(".").replace(/^\./, "") };
  });
}
