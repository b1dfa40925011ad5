import type { ParserPlugin } from "@babel/parser";
import type * as t from "@babel/types";
import { Tree } from "./tree";

export const SCRIPT = /\.(?:[cm]?[jt]s|[jt]sx)$/;
export const DECLARATION = /\.d\.[cm]?ts$/;
const TYPESCRIPT = /\.(?:[cm]?ts|tsx)$/;

/** Errors after which the AST is the parser's guess, and printing it would hide the mistake. */
const MISREAD = /^(?:Missing|Unterminated|Invalid|UnexpectedToken)|TrailingComma/;

const PROPOSALS: ParserPlugin[] = [
  "decoratorAutoAccessors",
  "deferredImportEvaluation",
  "deprecatedImportAssert",
  "exportDefaultFrom",
  "sourcePhaseImports",
];

/** The syntaxes that a file of this name may be in, the likeliest first. No one set takes them all. */
function dialects(path: string): ParserPlugin[][] {
  const typescript: ParserPlugin = ["typescript", { dts: DECLARATION.test(path) }];
  const languages: ParserPlugin[][] = !TYPESCRIPT.test(path)
    ? [["jsx"], ["jsx", ["flow", { all: true }]]]
    : [path.endsWith("x") ? [typescript, "jsx"] : [typescript]];
  return languages.flatMap((language): ParserPlugin[][] => [
    [...language, "decorators-legacy", ...PROPOSALS],
    [...language, "decorators", ...PROPOSALS],
  ]);
}

/** Parses any script that a host would take. Errors that leave a whole AST are the host's to report. */
export function parseFile(path: string, code: string): t.File {
  const { parse } = require("@babel/parser") as typeof import("@babel/parser");
  let failure: { pos?: number } | undefined;
  for (const plugins of dialects(path)) {
    try {
      const file = parse(code, {
        plugins,
        sourceType: /\.m[jt]s$/.test(path) ? "module" : "unambiguous",
        allowReturnOutsideFunction: true,
        allowUndeclaredExports: true,
        errorRecovery: true,
      });
      const fatal = file.errors?.find(({ reasonCode }) => MISREAD.test(reasonCode));
      if (fatal) throw fatal as Error;
      return file;
    } catch (error) {
      // The dialect that got furthest is the file's own, and has the error worth showing.
      const thrown = error as { pos?: number };
      if (!failure || (thrown.pos ?? 0) > (failure.pos ?? 0)) failure = thrown;
    }
  }
  throw failure as Error;
}

/** The tree of an AST that `parseFile` made. */
export function treeOf(file: t.File): Tree {
  const { VISITOR_KEYS } = require("@babel/types") as typeof t;
  return new Tree(file.program, VISITOR_KEYS);
}
