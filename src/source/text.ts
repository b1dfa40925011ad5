import type * as t from "@babel/types";
import type { Tree } from "./tree";

/** The most characters that a label has. */
export const LABEL_LIMIT = 200;

const SPACE_OR_COMMENT = /\s+|\/\/.*|\/\*[^]*?\*\//y;
export const LINE_END = /\r\n|[\n\r\u2028\u2029]/g;

/** The index of the first token at or after `index`. */
export function skipSpace(code: string, index: number): number {
  for (;;) {
    SPACE_OR_COMMENT.lastIndex = index;
    if (!SPACE_OR_COMMENT.test(code)) return index;
    index = SPACE_OR_COMMENT.lastIndex;
  }
}

/** Cuts to `limit` characters, the last an ellipsis, and never inside a surrogate pair. */
function cut(text: string, limit: number): string {
  if (text.length <= limit) return text;
  return text.slice(0, limit - 1).replace(/[\uD800-\uDBFF]$/, "") + "…";
}

/** A literal's text keeps its spaces; only its line ends must go. */
function literalOnOneLine(node: t.Node, text: string): string {
  if (node.type === "JSXText") return text.replace(/\s+/g, " ");
  return text
    .replace(/\\(?:\r\n|[^])/g, (escape) => (/^\\./.test(escape) ? escape : ""))
    .replace(LINE_END, (end) => (end < "\u2028" ? "\\n" : `\\u${end.charCodeAt(0).toString(16)}`));
}

/** Reads expressions as they were written: on one line, and without comments. */
export class TextReader {
  #literals: Map<number | null | undefined, t.Node> | undefined;

  constructor(
    private readonly code: string,
    private readonly tree: Tree,
  ) {}

  /** The text of `node`, with its parentheses. A node that has no text in this file is printed. */
  of(node: t.Node, limit: number = Infinity): string {
    const range = this.range(node);
    return range ? this.between(...range, limit) : cut(print(node), limit);
  }

  /** Where `node` and its parentheses stand in the code. */
  range(node: t.Node): [start: number, end: number] | undefined {
    const { code } = this;
    const { start, end } = node;
    if (typeof start !== "number" || typeof end !== "number" || end > code.length) return undefined;
    // A node that another plugin parsed has positions, but in some other text.
    const parent = this.tree.at(node).parent?.node;
    if (start < (parent?.start ?? 0) || end > (parent?.end ?? end)) return undefined;

    const open = node.extra?.parenStart;
    if (typeof open !== "number") return [start, end];
    let close = end;
    for (let at = open; at < start; at = skipSpace(code, at + 1))
      close = skipSpace(code, close) + 1;
    return [open, close];
  }

  /** Stops reading at `limit`, so nested labels cost no more than their own length. */
  between(start: number, end: number, limit: number): string {
    const { code } = this;
    const literals = (this.#literals ??= new Map(this.tree.literals.map((n) => [n.start, n])));
    let text = "";
    let previous = "";
    for (let at = start; at < end && text.length <= limit;) {
      const literal = literals.get(at);
      const literalEnd = literal?.end ?? 0;
      const next = literalEnd > at ? literalEnd : skipSpace(code, at);
      if (literal && literalEnd > at) {
        text += literalOnOneLine(literal, code.slice(at, next));
        previous = "";
      } else if (next > at) {
        // A line break or comment is a space only where a person would have typed one.
        const typed = /^[ \t]+$/.test(code.slice(at, next));
        const hugs =
          /[([]/.test(previous) || /^(?:[)\],]|\.[^.\d]|\?\.)/.test(code.slice(next, next + 2));
        if (text !== "" && (typed || !hugs)) text += " ";
      } else {
        text += previous = code.charAt(at);
      }
      at = Math.max(next, at + 1);
    }
    return cut(text, limit);
  }
}

function print(node: t.Node): string {
  const { generate } = require("@babel/generator") as typeof import("@babel/generator");
  const { code } = generate(node, {
    concise: true,
    comments: false,
    jsescOption: { minimal: true },
  });
  const text = code.replace(LINE_END, "\\n");
  return node.type === "SequenceExpression" ? `(${text})` : text;
}
