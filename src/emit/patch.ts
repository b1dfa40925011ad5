// Applies splices to a text, and makes the source map.
import type { SourceMapSegment } from "magic-string";
import { inlineUrl } from "../project/source-maps";

export interface Splice {
  start: number;
  end: number;
  text: string;
  /** From each offset in `text` on, the line (from 1) and column that it maps to, or nothing. */
  marks: { offset: number; mapsTo?: { line: number; column: number } }[];
}

export interface SourceMap {
  version: number;
  file: string;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
}

export interface Output {
  code: string;
  map: SourceMap;
}

/** magic-string maps inserted text as whatever precedes it, so our own segments are added to its. */
function addMarks(lines: SourceMapSegment[][], code: string, splices: readonly Splice[]): void {
  const changed = new Set<SourceMapSegment[]>();
  let [shift, line, lineStart] = [0, 0, 0];
  let lineEnd = code.indexOf("\n");
  for (const { start, end, text, marks } of splices) {
    for (const { offset, mapsTo } of marks) {
      const at = start + shift + offset;
      for (; lineEnd >= 0 && lineEnd < at; line++)
        lineEnd = code.indexOf("\n", (lineStart = lineEnd + 1));
      const column = at - lineStart;
      const segments = (lines[line] ??= []);
      segments.push(mapsTo ? [column, 0, mapsTo.line - 1, mapsTo.column] : [column]);
      changed.add(segments);
    }
    shift += text.length - (end - start);
  }
  for (const segments of changed) {
    const byColumn = new Map(segments.splice(0).map((segment) => [segment[0], segment]));
    for (const segment of [...byColumn.values()].sort((a, b) => a[0] - b[0]))
      segments.push(segment);
  }
}

/** The splices must not overlap. Those at one place keep their order. */
export function patch(source: string, filename: string, unsorted: readonly Splice[]): Output {
  const { default: MagicString, SourceMap } =
    require("magic-string") as typeof import("magic-string");
  const splices = unsorted.toSorted((a, b) => a.start - b.start || a.end - b.end);
  const edited = new MagicString(source);
  for (const { start, end, text } of splices) {
    if (start === end) edited.appendLeft(start, text);
    else edited.update(start, end, text);
  }
  const code = edited.toString();
  const decoded = edited.generateDecodedMap({ hires: "boundary" });
  addMarks(decoded.mappings, code, splices);
  const { mappings } = new SourceMap({
    ...decoded,
    mappings: Array.from(decoded.mappings, (line) => line ?? []),
  });
  // Turbopack ignores a map that does not name its file.
  const map = {
    version: 3,
    file: filename,
    sources: [filename],
    sourcesContent: [source],
    names: [],
    mappings,
  };
  return { code, map };
}

/** The code with its map at its end, for hosts that take nothing else. */
export const withInlineMap = ({ code, map }: Output): string =>
  `${code}\n//# sourceMappingURL=${inlineUrl(map)}\n`;

/** One map for two steps. */
export function chain(later: object | string, earlier: object | string): SourceMap {
  const remapping = require("@jridgewell/remapping") as (
    maps: unknown[],
    load: () => null,
  ) => SourceMap;
  return { ...remapping([later, earlier], () => null) };
}
