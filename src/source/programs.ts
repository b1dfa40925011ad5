// The programs in a file. A script is one. A component has one for each group of blocks that share a
// scope, parsed with the rest of the file blanked, so that every position is the file's own.
import type * as t from "@babel/types";
import { UsageError } from "../diagnostics";
import { COMPONENT } from "../project/kinds";
import { importsMacros, PACKAGE } from "../project/package";
import { frontmatterOf, scanMarkup, type Framework, type ScriptElement, type Span } from "./markup";
import { parseFile, tokensOf, treeOf, type Parsing, type Token } from "./parse";
import { boundIdentifiers } from "./syntax";
import type { Tree } from "./tree";

/** What sets a program in a component apart from a script. */
export interface Embedding {
  framework: Framework;
  /** The block whose declarations all the others see. */
  home: Span;
  isTypeScript: boolean;
  /** The template's expressions, and whether they see the program's variables. */
  template: readonly Span[];
  isExposed: boolean;
}

export interface Program {
  tree: Tree;
  comments: t.Comment[];
  /** Only if they were asked for. */
  tokens?: Token[];
  embedding?: Embedding;
}

function parseBlocks(
  code: string,
  spans: readonly Span[],
  language: string,
  parsing: Parsing,
): Program {
  const [first, ...others] = spans.map(([start, end]) => {
    const before = code.slice(0, start).replace(/[^\r\n\u2028\u2029]/g, " ");
    return parseFile(`block.${language}`, before + code.slice(start, end), {
      ...parsing,
      inPlace: true,
      isModule: true,
    });
  }) as [t.File, ...t.File[]];
  for (const { program } of others) {
    first.program.body.push(...program.body);
    first.program.end = program.end;
  }
  const tree = treeOf(first);
  // The template, or a parent through a prop, may assign to a variable.
  for (const statement of first.program.body) {
    const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (node?.type !== "VariableDeclaration" || node.kind === "const") continue;
    for (const name of node.declarations.flatMap(({ id }) => boundIdentifiers(id))) {
      Object.assign(tree.bindingOf(name) ?? {}, { reassigned: true, isExposed: true });
    }
  }
  const files = [first, ...others];
  return {
    tree,
    comments: files.flatMap(({ comments }) => comments ?? []),
    tokens: files.flatMap(tokensOf),
  };
}

function languageOf({ attributes }: ScriptElement): string | undefined {
  const language = (attributes.get("lang") ?? "js").replace("typescript", "ts");
  return /^[jt]sx?$/.test(language) && !attributes.has("src") ? language : undefined;
}

function astroPrograms(code: string, parsing: Parsing): Program[] {
  const frontmatter = frontmatterOf(code);
  const { scripts, expressions } = scanMarkup(code, "astro", frontmatter.end);
  const program = (home: Span, template: Span[]): Program => ({
    ...parseBlocks(code, [home], "ts", parsing),
    embedding: { framework: "astro", home, isTypeScript: true, template, isExposed: true },
  });
  // Astro leaves a script that has any attribute as it is.
  const clients = scripts.filter(({ attributes }) => attributes.size === 0);
  return [
    ...(frontmatter.span ? [program(frontmatter.span, expressions)] : []),
    ...clients.map(({ span }) => program(span, [])),
  ];
}

export function parsePrograms(path: string, code: string, parsing: Parsing = {}): Program[] {
  const framework = COMPONENT.exec(path)?.[1] as Framework | undefined;
  if (!framework) {
    const file = parseFile(path, code, parsing);
    return [{ tree: treeOf(file), comments: file.comments ?? [], tokens: tokensOf(file) }];
  }
  if (framework === "astro") return astroPrograms(code, parsing);

  const { scripts, expressions: template } = scanMarkup(code, framework, 0);
  const blocks = scripts.filter((script) => script.isTopLevel && languageOf(script));
  const isShared = ({ attributes }: ScriptElement): boolean =>
    framework === "vue"
      ? !attributes.has("setup")
      : attributes.has("module") || attributes.has("context");
  const home = blocks.find(isShared) ?? blocks[0];
  if (!home) return [];
  const language = blocks.map(languageOf).find((one) => one !== "js") ?? "js";
  const isExposed = framework === "svelte" || !blocks.every(isShared);
  const program = parseBlocks(
    code,
    blocks.map(({ span }) => span),
    language,
    parsing,
  );
  return [
    {
      ...program,
      embedding: {
        framework,
        home: home.span,
        isTypeScript: language.startsWith("ts"),
        template,
        isExposed,
      },
    },
  ];
}

/** The text of all of a component's script blocks. */
export function scriptsOf(path: string, code: string): string {
  const framework = COMPONENT.exec(path)?.[1] as Framework;
  const { span, end } = frontmatterOf(framework === "astro" ? code : "");
  const spans = [
    ...(span ? [span] : []),
    ...scanMarkup(code, framework, end).scripts.map((one) => one.span),
  ];
  return spans.map((one) => code.slice(...one)).join("\n;");
}

/** Throws if a component imports the macros, and none of its `programs` is where it does. */
export function requireImporter(code: string, programs: readonly Program[]): void {
  const namesUs = ({ tree }: Program): boolean =>
    tree.literals.some((node) => code.slice(node.start ?? 0, node.end ?? 0).includes(PACKAGE));
  const shown = code.replace(/<!--[^]*?-->|\/\*[^]*?\*\/|^\s*\/\/.*/gm, (comment) =>
    comment.replace(/./g, " "),
  );
  if (!importsMacros(shown) || programs.some(namesUs)) return;
  throw new UsageError(
    `this component names ${PACKAGE} outside every script that is compiled; import the macros in a plain <script> at its top level, or if this is only text, write the dot as &#46;`,
    nodeAt(code, shown.indexOf(PACKAGE)),
  );
}

/** Stands for a place in a component's markup, in an error. */
export function nodeAt(code: string, index: number): t.Node {
  const lines = code.slice(0, index).split("\n");
  return { loc: { start: { line: lines.length, column: lines.at(-1)?.length } } } as t.Node;
}

/** The program whose exports are the file's. It throws if there is none. */
export function parseMain(path: string, code: string, inPlace = true): Tree {
  const [main] = parsePrograms(path, code, { inPlace });
  if (!main) throw new SyntaxError(`${path} has no script`);
  return main.tree;
}
