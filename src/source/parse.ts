import type { ParserPlugin } from "@babel/parser";
import type * as t from "@babel/types";
import { DECLARATION, TYPESCRIPT } from "../project/kinds";
import { withoutNewFlow } from "./flow-syntax";
import { skipSpace } from "./text";
import { Tree, type VisitorKeys } from "./tree";

/** Errors after which the AST is the parser's guess, which no edit should rest on. */
const MISREAD = /^(?:Missing|Unterminated|Invalid|UnexpectedToken)|TrailingComma/;

const FLOW: ParserPlugin[] = ["jsx", ["flow", { all: true }]];
/** Only this tells `box<number>(1)` from two comparisons. It counts in the comments that open a file. */
const hasFlowPragma = (code: string): boolean =>
  /@(?:no)?flow\b/.test(code.slice(0, skipSpace(code, /^#!.*/.exec(code)?.[0].length ?? 0)));
const MAX_REWRITES = 500;

const PROPOSALS: ParserPlugin[] = [
  "decoratorAutoAccessors",
  "deferredImportEvaluation",
  "deprecatedImportAssert",
  "exportDefaultFrom",
  "sourcePhaseImports",
];

/** The syntaxes that a file of this name may be in, the likeliest first. No one set takes them all. */
function dialects(path: string, code: string): ParserPlugin[][] {
  const typescript: ParserPlugin = ["typescript", { dts: DECLARATION.test(path) }];
  const languages: ParserPlugin[][] = !TYPESCRIPT.test(path)
    ? [...(hasFlowPragma(code) ? [] : [["jsx" as const]]), FLOW]
    : [path.endsWith("x") ? [typescript, "jsx"] : [typescript]];
  return languages.flatMap((language): ParserPlugin[][] => [
    [...language, "decorators-legacy", ...PROPOSALS],
    [...language, "decorators", ...PROPOSALS],
  ]);
}

export interface Parsing {
  /** If this is `false`, the positions may not be the text's. */
  inPlace?: boolean;
  isModule?: boolean;
  /** Whether to keep the tokens, for `tokensOf`. */
  tokens?: boolean;
}

export interface Token {
  start: number;
  end: number;
}

/** Babel lists the comments among the tokens, with a string for their type. */
export const tokensOf = ({ tokens }: t.File): Token[] =>
  ((tokens ?? []) as (Token & { type: unknown })[]).filter(
    ({ type, start, end }) => typeof type !== "string" && end > start,
  );

type Failure = Error & { pos?: number };

function parseAs(
  path: string,
  code: string,
  plugins: ParserPlugin[],
  { errorRecovery = true, tokens = false },
): t.File | Failure {
  const { parse } = require("@babel/parser") as typeof import("@babel/parser");
  try {
    const file = parse(code, {
      plugins,
      sourceType: /\.m[jt]s$/.test(path) ? "module" : "unambiguous",
      allowReturnOutsideFunction: true,
      allowUndeclaredExports: true,
      errorRecovery,
      tokens,
    });
    return (
      (file.errors?.find(({ reasonCode }) => MISREAD.test(reasonCode)) as Failure | undefined) ??
      file
    );
  } catch (error) {
    return error as Failure;
  }
}

const stopOf = (result: t.File | Failure): number =>
  "program" in result ? Infinity : (result.pos ?? 0);

function parseNewFlow(
  path: string,
  code: string,
  { inPlace = true, tokens }: Parsing,
): t.File | undefined {
  const parse = (text: string): t.File | Failure =>
    parseAs(path, text, [...FLOW, ...PROPOSALS], { errorRecovery: false, tokens });
  let text: string | undefined = code;
  for (let i = 0; text !== undefined && i < MAX_REWRITES; i++) {
    const result = parse(text);
    if ("program" in result) return result;
    text = withoutNewFlow(text, stopOf(result), (part) => stopOf(parse(part)), inPlace);
  }
  return undefined;
}

/** Parses any script that a host would take. Errors that leave a whole AST are the host's to report. */
export function parseFile(path: string, code: string, parsing: Parsing = {}): t.File {
  const { isModule, tokens } = parsing;
  let failure: Failure | undefined;
  for (const plugins of dialects(path, code)) {
    const result = parseAs(isModule ? "block.mjs" : path, code, plugins, { tokens });
    if ("program" in result) return result;
    // The dialect that got furthest is the file's own, and has the error worth showing.
    if (!failure || stopOf(result) > stopOf(failure)) failure = result;
  }
  if (TYPESCRIPT.test(path)) throw failure as Error;
  // A host can be told to read a .js file as TypeScript.
  const file =
    parseNewFlow(path, code, parsing) ??
    parseAs(path, code, ["typescript", "decorators-legacy", ...PROPOSALS], {
      errorRecovery: false,
      tokens,
    });
  if (!("program" in file)) throw failure as Error;
  return file;
}

let keys: VisitorKeys | undefined;

/** Loading @babel/types is slow, so the build saves the table that we need of it. */
function visitorKeys(): VisitorKeys {
  const saved = require("../visitor-keys.json") as { parser: string; keys: VisitorKeys };
  const { version } = require("@babel/parser/package.json") as { version: string };
  return version.startsWith(saved.parser)
    ? saved.keys
    : (require("@babel/types") as typeof t).VISITOR_KEYS;
}

/** The tree of an AST that `parseFile` made. */
export const treeOf = (file: t.File): Tree => new Tree(file.program, (keys ??= visitorKeys()));
