// Edits to a source's text that keep its comments, and do not join what stands on either side.
import type * as t from "@babel/types";
import { skipSpace } from "../source/text";
import type { Place } from "../source/tree";

export interface Edit {
  start: number;
  end: number;
  text: string;
}

export const rangeOf = ({ start, end }: t.Node): [start: number, end: number] => [
  start ?? 0,
  end ?? 0,
];

/** The edits must not overlap, except that two removals may. */
export function applyEdits(code: string, edits: readonly Edit[]): string {
  let [result, at] = ["", 0];
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start)) {
    result += code.slice(at, Math.max(at, start)) + text;
    at = Math.max(at, end);
  }
  return result + code.slice(at);
}

/** A statement that starts with one of these continues the one before it, unless that ends with a semicolon. */
const CONTINUES = /^[([`+\-/*<]/;

const siblingsOf = ({ parent, key, index }: Place): t.Node[] =>
  index < 0 ? [] : (Reflect.get(parent?.node ?? {}, key) as t.Node[]);

export class Text {
  constructor(
    readonly code: string,
    private readonly comments: readonly t.Comment[],
  ) {}

  /** The comments in a range, as text that code can follow. */
  commentsIn(start: number, end: number): string {
    const inside = this.comments.filter(
      (one) => Number(one.start) >= start && Number(one.end) <= end,
    );
    const texts = inside.map(({ start: from = 0, end: to = 0, type }) => {
      const after =
        type === "CommentLine" ? /^\r?\n?[ \t]*/.exec(this.code.slice(to, to + 200))?.[0] : " ";
      return this.code.slice(from, to) + after;
    });
    return texts.join("");
  }

  /** Whether `statement` needs a semicolon before it, if it comes to start with `text`. */
  wouldContinue(statement: Place, text: string): boolean {
    const { parent, index } = statement;
    const directives = parent && "directives" in parent.node ? parent.node.directives : [];
    const before =
      siblingsOf(statement)[index - 1] ?? (index === 0 ? directives.at(-1) : undefined);
    const isClosed =
      !before || this.code[rangeOf(before)[1] - 1] === ";" || before.type === "FunctionDeclaration";
    return !isClosed && CONTINUES.test(text);
  }

  /** Removes a statement, with its line if nothing else is on that. Unless `isRemoved`, its neighbours stay. */
  removal(statement: Place, isRemoved: (node: t.Node) => boolean): Edit {
    const { code } = this;
    const [start, last] = rangeOf(statement.node);
    // In code without semicolons, one at the start of the next line is the next statement's guard.
    const guard =
      /(?:\s|\/\/.*|\/\*[^]*?\*\/)*[\r\n][ \t]*;$/.exec(code.slice(start, last))?.[0].length ?? 0;
    const end = last - guard;
    const comments = this.commentsIn(start, end).replace(/ $/, "");
    if (statement.index < 0) return { start, end, text: `${comments}${guard ? "" : "{}"}` };

    const kept = guard === 0 && this.#holdsApart(statement, isRemoved) ? ";" : "";
    const endsLine = /^[ \t]*(?:\r?\n|\r|$)/.exec(code.slice(end, end + 200))?.[0];
    const text = endsLine === undefined ? kept + comments : (kept + comments).trimEnd();
    const indent = /[ \t]*$/.exec(code.slice(Math.max(0, start - 200), start))?.[0].length ?? 0;
    const startsLine = start === indent || /[\r\n]/.test(code.charAt(start - indent - 1));
    if (text !== "") return { start, end, text };
    if (endsLine !== undefined)
      return { start: start - indent, end: startsLine ? end + endsLine.length : end, text };
    return {
      start,
      end: end + (/^[ \t]*/.exec(code.slice(end, end + 200))?.[0].length ?? 0),
      text,
    };
  }

  /** Whether the next statement would otherwise continue the one before, or become a directive. */
  #holdsApart(statement: Place, isRemoved: (node: t.Node) => boolean): boolean {
    const siblings = siblingsOf(statement);
    const next = siblings[statement.index + 1];
    if (!next || isRemoved(next)) return false;
    let index = statement.index;
    while (index > 0 && isRemoved(siblings[index - 1] as t.Node)) index--;
    const isString =
      next.type === "ExpressionStatement" && next.expression.type === "StringLiteral";
    const follows = this.code.slice(rangeOf(next)[0], rangeOf(next)[0] + 1);
    return (index === 0 && isString) || this.wouldContinue({ ...statement, index }, follows);
  }

  /** Removes one of several items that commas separate. */
  itemRemoval(item: t.Node, previous: t.Node | undefined): Edit {
    const { code } = this;
    const [start, end] = rangeOf(item);
    const comma = skipSpace(code, end);
    if (code[comma] !== ",") {
      const from = previous ? skipSpace(code, rangeOf(previous)[1]) : start;
      return { start: from, end, text: this.commentsIn(from, end).replace(/^(?=.)/, " ") };
    }
    const line = /[\r\n]([ \t]*)$/.exec(code.slice(Math.max(0, start - 200), start));
    const rest = /^[ \t]*(\r?\n)?/.exec(code.slice(comma + 1, comma + 200)) as RegExpExecArray;
    const text = this.commentsIn(start, comma);
    if (rest[1] && line && !text)
      return { start: start - (line[1]?.length ?? 0), end: comma + 1 + rest[0].length, text };
    return { start, end: comma + 1 + (rest[1] ? 0 : rest[0].length), text };
  }
}
