// Edits to a source's text that keep its comments, and do not join what stands on either side.
// Where a token or a comment starts and ends is the parser's word. Only the space between is matched here.
import type * as t from "@babel/types";
import { isAnnotation } from "../source/annotations";
import type { Token } from "../source/parse";
import type { Place } from "../source/tree";

export interface Edit {
  start: number;
  end: number;
  text: string;
}

export const rangeOf = ({ start, end }: t.Node | t.Comment): [start: number, end: number] => [
  start ?? 0,
  end ?? 0,
];

const WORD = /[\p{ID_Continue}$\\\uD800-\uDFFF]/u;
const OPERATOR = /[-+*/%<>=!&|^]/;

/** Joins two texts, with a space if their ends could otherwise be read as one token, as in `a/` and `/r/`. */
function joined(left: string, right: string): string {
  const ends = [left.slice(-1), right.charAt(0)];
  const merges = [WORD, OPERATOR].some((kind) => ends.every((end) => kind.test(end)));
  return merges ? `${left} ${right}` : left + right;
}

/** The edits must not overlap, except that two removals may. */
export function applyEdits(code: string, edits: readonly Edit[]): string {
  let [result, at] = ["", 0];
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start)) {
    result = joined(joined(result, code.slice(at, Math.max(at, start))), text);
    at = Math.max(at, end);
  }
  return joined(result, code.slice(at));
}

/** A statement that starts with one of these continues the one before it, unless that ends with a semicolon. */
const CONTINUES = /^[([`+\-/*<]/;
const LINE_BREAK = /[\r\n\u2028\u2029]/;
const ABOUT_THIS_LINE = /disable-line\b/;

const siblingsOf = ({ parent, key, index }: Place): t.Node[] =>
  index < 0 ? [] : (Reflect.get(parent?.node ?? {}, key) as t.Node[]);

/** The index of the first of some ordered ranges that starts at or after `position`. */
function indexFrom(ranges: readonly { start?: number }[], position: number): number {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (Number(ranges[middle]?.start) < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Text {
  readonly #tokens: readonly Token[];
  readonly #comments: readonly t.Comment[];

  constructor(
    readonly code: string,
    tokens: readonly Token[],
    comments: readonly t.Comment[],
  ) {
    const inOrder = (a: { start?: number }, b: { start?: number }): number =>
      Number(a.start) - Number(b.start);
    this.#tokens = tokens.toSorted(inOrder);
    this.#comments = comments.toSorted(inOrder);
  }

  /** The token that starts at or after `position`, or one that many places from it. */
  #token(position: number, offset = 0): Token {
    const end = this.code.length;
    return this.#tokens[indexFrom(this.#tokens, position) + offset] ?? { start: end, end };
  }

  /** The text of the first token from `position` on. */
  tokenAt(position: number): string {
    const { start, end } = this.#token(position);
    return this.code.slice(start, end);
  }

  /** Where an expression starts and ends, with the parentheses around it. */
  extentOf(node: t.Node): [start: number, end: number] {
    const [start, end] = rangeOf(node);
    const open = (node.extra?.parenStart as number | undefined) ?? start;
    const count = indexFrom(this.#tokens, start) - indexFrom(this.#tokens, open);
    return [open, count > 0 ? this.#token(end, count - 1).end : end];
  }

  /** Where the spaces and tabs that lead up to `position` start. */
  #blankBefore(position: number): number {
    while (/[ \t]/.test(this.code.charAt(position - 1))) position--;
    return position;
  }

  #blankAfter(position: number): number {
    while (/[ \t]/.test(this.code.charAt(position))) position++;
    return position;
  }

  #startsLine(position: number): boolean {
    const start = this.#blankBefore(position);
    return start === 0 || LINE_BREAK.test(this.code.charAt(start - 1));
  }

  /** Where the next line starts, if nothing but space is left of this one. */
  #nextLine(position: number): number | undefined {
    const end = this.#blankAfter(position);
    if (end === this.code.length) return end;
    if (this.code.startsWith("\r\n", end)) return end + 2;
    return LINE_BREAK.test(this.code.charAt(end)) ? end + 1 : undefined;
  }

  #commentsBetween(start: number, end: number): t.Comment[] {
    return this.#comments.slice(indexFrom(this.#comments, start), indexFrom(this.#comments, end));
  }

  /** The comments in a range, as text that code can follow. */
  commentsIn(start: number, end: number): string {
    const texts = this.#commentsBetween(start, end).map((comment) => {
      const [from, to] = rangeOf(comment);
      return comment.type === "CommentLine"
        ? this.code.slice(from, this.#blankAfter(this.#nextLine(to) ?? to))
        : `${this.code.slice(from, to)} `;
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

  /** In code without semicolons, one at the start of the next line is the next statement's guard. */
  #endBeforeGuard(statement: t.Node): number {
    const [, end] = rangeOf(statement);
    const [previous, last] = [this.#token(end, -2), this.#token(end, -1)];
    const isGuard =
      this.tokenAt(last.start) === ";" &&
      LINE_BREAK.test(this.code.slice(previous.end, last.start));
    return isGuard ? previous.end : end;
  }

  /** Removes a range, with its line if nothing else is on that. */
  #cut(start: number, end: number): Edit {
    const next = this.#nextLine(end);
    if (next === undefined) return { start, end: this.#blankAfter(end), text: "" };
    return { start: this.#blankBefore(start), end: this.#startsLine(start) ? next : end, text: "" };
  }

  /** The comments that tell a tool about this statement alone, such as `// @ts-expect-error` above it. */
  #directivesOf(statement: t.Node, start: number, end: number): t.Comment[] {
    const following = this.#token(end).start;
    const lineEnd = end + this.code.slice(end, following).search(LINE_BREAK);
    if (lineEnd < end && following < this.code.length) return [];
    const beside = this.#commentsBetween(end, lineEnd < end ? following : lineEnd);
    const own = beside.filter(({ value }) => ABOUT_THIS_LINE.test(value));
    return this.#startsLine(start)
      ? [...(statement.leadingComments?.filter(isAnnotation) ?? []), ...own]
      : [];
  }

  /** Removes a statement, with its line if nothing else is on that. Unless `isRemoved`, its neighbours stay. */
  removal(statement: Place, isRemoved: (node: t.Node) => boolean): Edit[] {
    const [start, last] = rangeOf(statement.node);
    const end = this.#endBeforeGuard(statement.node);
    const hasGuard = end < last;
    const directives = this.#directivesOf(statement.node, start, end).map(rangeOf);
    const above = directives
      .filter(([from]) => from < start)
      .map(([from, to]) => this.#cut(from, to));
    // A directive beside the statement goes in one cut with it, so that the line can go too.
    const beside = directives.find(([from]) => from === this.#blankAfter(end));
    const stop = beside?.[1] ?? end;

    const comments = this.commentsIn(start, end).replace(/ $/, "");
    if (statement.index < 0)
      return [...above, { start, end, text: `${comments}${hasGuard ? "" : "{}"}` }];
    const kept = !hasGuard && this.#holdsApart(statement, isRemoved) ? ";" : "";
    const text = this.#nextLine(stop) === undefined ? kept + comments : (kept + comments).trimEnd();
    return [...above, text === "" ? this.#cut(start, stop) : { start, end: stop, text }];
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
    return (
      (index === 0 && isString) ||
      this.wouldContinue({ ...statement, index }, this.tokenAt(rangeOf(next)[0]))
    );
  }

  /** Removes one of several items that commas separate. */
  itemRemoval(item: t.Node, previous: t.Node | undefined): Edit {
    const [start, end] = rangeOf(item);
    if (this.tokenAt(end) !== ",") {
      const from = previous ? this.#token(start, -1).start : start;
      return { start: from, end, text: this.commentsIn(from, end).replace(/^(?=.)/, " ") };
    }
    const comma = this.#token(end);
    const text = this.commentsIn(start, comma.start);
    return text === "" ? this.#cut(start, comma.end) : { start, end: comma.end, text };
  }
}
