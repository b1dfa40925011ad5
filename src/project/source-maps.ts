// The source map that a compiled file names at its end.
import { existsSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import type { SourceMapSegment } from "@jridgewell/trace-mapping";
import { attempt } from "./attempt";
import { readText } from "./disk";
import { forwardSlashes } from "./slashes";

export interface RawMap {
  sources?: (string | null)[];
  sourceRoot?: string;
  [key: string]: unknown;
}

export interface MapComment {
  /** The code before the comment. */
  body: string;
  url: string;
  /** Unset if the map is inside the comment. */
  path: string | undefined;
  /** The folder that the map's sources are named from. */
  folder: string;
  /** Unset if it cannot be read. */
  map: RawMap | undefined;
}

export function mapCommentOf(path: string, code: string): MapComment | undefined {
  const start = code.lastIndexOf("//# sourceMappingURL=");
  const [, url] = (start >= 0 && /^[^=]*=(.*\S)\s*$/.exec(code.slice(start))) || [];
  if (url === undefined) return undefined;
  const [, data] = /^data:.*;base64,(.*)/.exec(url) ?? [];
  const name = attempt(() => decodeURI(url), "syntax") ?? url;
  const named = data === undefined ? resolve(dirname(path), name) : undefined;
  // Under "mapRoot", tsc writes the map beside the script, and names the place where it will be served.
  const file = named && ([named, `${path}.map`].find((one) => existsSync(one)) ?? named);
  const text = (): string => (file ? readText(file) : Buffer.from(data ?? "", "base64").toString());
  const map = attempt((): unknown => JSON.parse(text()), "missing", "syntax");
  return {
    body: code.slice(0, start),
    url,
    path: file,
    folder: dirname(named ?? path),
    map: typeof map === "object" && map ? (map as RawMap) : undefined,
  };
}

/** A map whose sources are named from the folder `from`, with them named from `to`. */
export function rebased(map: RawMap, from: string, to: string): RawMap {
  const { sources, sourceRoot = "" } = map;
  if (from === to || !Array.isArray(sources) || /^(?:\/|\w{2,}:)/.test(sourceRoot)) return map;
  const move = (source: string | null): string | null =>
    source === null || /^\w{2,}:/.test(source)
      ? source
      : forwardSlashes(relative(to, resolve(from, sourceRoot, source)));
  return { ...map, ...(sourceRoot && { sourceRoot: "" }), sources: sources.map(move) };
}

/** The map, with its sources named from the script's folder. */
export const mapBeside = (path: string, comment: MapComment | undefined): RawMap | undefined =>
  comment?.map && rebased(comment.map, comment.folder, dirname(path));

export const inlineUrl = (map: object): string =>
  `data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString("base64")}`;

/** The last of a line's segments that starts before `column`, by bisection. */
export function lastBefore(
  segments: readonly SourceMapSegment[],
  column: number,
): SourceMapSegment | undefined {
  let [low, high] = [0, segments.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (Number(segments[middle]?.[0]) < column) low = middle + 1;
    else high = middle;
  }
  return segments[low - 1];
}
