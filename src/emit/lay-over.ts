// Lays printed pieces over a range of the text. The user's nodes stay where they are, and only the
// gaps between them are rewritten, each keeping its line ends:
//
//   dump(  a,⏎ b )   with the pieces   `_dump([`  a  `, `  b  `])`   gives   _dump([a,⏎ b])
import type * as t from "@babel/types";
import { claimsPurity } from "../source/annotations";
import type { SourceFile } from "../source/source-file";
import { LINE_END, skipSpace } from "../source/text";
import type { Splice } from "./patch";
import { gripOf, type Piece } from "./print";

export type Range = readonly [start: number, end: number];
type Kept = Extract<Piece, { keep: t.Node }>;

const DECLARES = /\{|(?:function|class|let|async)\b/y;
const OPERATOR = /[-+*/<>=!&|?.%^]/;
const WORD = /[\p{ID_Continue}$]/u;

/** The line ends in `text`, and the indentation after the last. */
function lineEndsOf(text: string): string {
  const ends = text.match(LINE_END);
  return ends ? ends.join("") + (/[\n\r]([ \t]*)$/.exec(text)?.[1] ?? "") : "";
}

/** Where a kept node stands, with its parentheses and annotation if they are within `limits`. */
function extentOf(
  source: SourceFile,
  { keep, slot, leads }: Kept,
  [from, to]: Range,
): [Range, boolean] {
  const outer = source.text.range(keep) as Range;
  const [start, end] = [keep.start as number, keep.end as number];
  if (outer[0] < start && outer[0] >= from && outer[1] <= to) return [outer, false];
  const annotation = keep.leadingComments?.findLast(claimsPurity);
  const isNext = annotation && skipSpace(source.code, annotation.end as number) === start;
  const first =
    isNext && (annotation.start as number) >= from ? (annotation.start as number) : start;
  DECLARES.lastIndex = start;
  return [[first, end], gripOf(keep) < slot || (leads && DECLARES.test(source.code))];
}

function sameTokens(written: string, text: string): boolean {
  const token = text.trim();
  const at = skipSpace(written, 0);
  return token === "," && written[at] === "," && skipSpace(written, at + 1) === written.length;
}

/** Whether a line end would come to stand beside the code around the range, and so might end a statement. */
function exposesLineEnd(code: string, gaps: readonly Splice[]): boolean {
  const breaks = ({ start, end }: Splice): boolean => lineEndsOf(code.slice(start, end)) !== "";
  const edges = [gaps[0], gaps.at(-1)] as Splice[];
  return edges.some((gap) => breaks(gap) && (gaps.length === 1 || gap.text === ""));
}

export function insert(gap: Splice, offset: number, text: string): void {
  gap.text = gap.text.slice(0, offset) + text + gap.text.slice(offset);
  for (const mark of gap.marks) if (mark.offset >= offset) mark.offset += text.length;
}

/** Gives the splices, and the kept nodes, which may have edits of their own. */
export function layOver(
  source: SourceFile,
  [from, to]: Range,
  pieces: readonly Piece[],
  isExpression: boolean,
): { splices: Splice[]; kept: t.Node[] } {
  const { code } = source;
  const gaps: Splice[] = [];
  const kept: t.Node[] = [];
  let gap: Splice = { start: from, end: to, text: "", marks: [{ offset: 0 }] };

  for (const piece of pieces) {
    if (typeof piece === "string") {
      gap.text += piece;
    } else if ("mapsTo" in piece) {
      gap.marks.push({ offset: gap.text.length, mapsTo: piece.mapsTo });
    } else {
      const [[start, end], wraps] = extentOf(source, piece, [gap.start, to]);
      if (start < gap.start)
        throw new Error(
          "callsite.macro: an edit has reordered the code. This is a bug in callsite.macro; please report it with the file",
        );
      gaps.push({ ...gap, end: start, text: gap.text + (wraps ? "(" : "") });
      gap = { start: end, end: to, text: wraps ? ")" : "", marks: [] };
      kept.push(piece.keep);
    }
  }
  gaps.push(gap);

  const [first] = gaps as [Splice];
  const wraps = isExpression && exposesLineEnd(code, gaps);
  const changed = gaps.filter((one) => !sameTokens(code.slice(one.start, one.end), one.text));
  for (const one of changed) {
    const ends = lineEndsOf(code.slice(one.start, one.end));
    const goesFirst = (one === gap && kept.length > 0) || one.text.endsWith("return ");
    if (ends && !goesFirst) one.text = one.text.trimEnd();
    insert(one, goesFirst ? 0 : one.text.length, ends);
  }
  if (wraps) insert(first, 0, "(");
  if (wraps) gap.text += ")";
  if (WORD.test(code.charAt(from - 1)) && WORD.test(first.text.charAt(0))) insert(first, 0, " ");
  // Operators may fuse too: `b!` with `==`, and `/` with `/r/`.
  const fuses = (at: number, inside: number): boolean =>
    OPERATOR.test(code.charAt(at)) && OPERATOR.test(code.charAt(inside));
  if (kept.length > 0 && first.text === "" && fuses(from - 1, first.end)) first.text = " ";
  if (kept.length > 0 && gap.text === "" && fuses(to, gap.start - 1)) gap.text = " ";
  if (from < to && WORD.test(code.charAt(to)) && isExpression) gap.text += " ";

  const splices = changed.filter(({ start, end, text }) => start < end || text !== "");
  for (const one of splices) one.marks = one.marks.filter(({ offset }) => offset < one.text.length);
  return { splices, kept };
}
