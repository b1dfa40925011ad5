// A tool such as tsc-alias rewrites the names of modules in tsc's output, and leaves the map as it was.
// Whatever follows such a name on its line has then moved.
import type { SourceMapSegment } from "@jridgewell/trace-mapping";
import { LINE_END } from "../source/text";
import type { Mappings } from "./agreement";

const RELATIVE_MODULE = /(?<=\b(?:import\(|require\(|from)\s*)(["'])\.[^"']*\1/g;

/** The mappings, moved to where the output's code now is. */
export function afterAliases(mappings: Mappings, output: string, source: string): Mappings {
  const [lines, sourceLines] = [output.split(LINE_END), source.split(LINE_END)];
  return mappings.map((given, line) => {
    let segments = given;
    for (const { 0: name, index } of lines[line]?.matchAll(RELATIVE_MODULE) ?? []) {
      const at = segments.findLastIndex(([column]) => column === index);
      const [, , toLine = NaN, toColumn] = segments[at] ?? [];
      const [written] = /^(["'])[^"']*\1/.exec(sourceLines[toLine]?.slice(toColumn) ?? "") ?? [];
      const end = segments[at + 1]?.[0];
      if (!written || written.length === name.length || end !== index + written.length) continue;
      const shift = name.length - written.length;
      segments = segments.map(
        ([column, ...to], i) => [i > at ? column + shift : column, ...to] as SourceMapSegment,
      );
    }
    return segments;
  });
}
