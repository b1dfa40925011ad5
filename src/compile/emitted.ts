// A file that tsc has written. We rewrite it in place, so its map keeps what tsc wrote, and a later
// run starts from that again.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { digest } from "../project/disk";
import { inlineUrl, type MapComment, type RawMap } from "../project/source-maps";

/** The names that tsc gives to scripts. */
export const OUTPUT = /\.(?:[cm]?js|jsx)$/;

const MARK = "// Expanded by callsite-macro compile.\n";

/** The extension field of a source map that holds the way back. */
interface Undo {
  /** Digests of the code that we wrote, and of the source that it is of. */
  code: string;
  source: string;
  /** The JSON of tsc's code, mappings and names, deflated. */
  tsc: string;
}

export interface Emitted {
  body: string;
  map: RawMap;
  /** The digest of the source, if we have rewritten the file. */
  source?: string;
}

/** Line ends may change on the way through git. */
export const textDigest = (text: string): string => digest(text.replaceAll("\r\n", "\n"));

export const isRewritten = (code: string): boolean => code.includes(`\n${MARK.trimEnd()}`);

/** What tsc wrote. `undefined` if we have rewritten the file, and it or its map has changed since. */
export function emittedOf({ body, map = {} }: MapComment): Emitted | undefined {
  const { x_callsite: undo, ...rest } = map as RawMap & { x_callsite?: Undo };
  if (!undo) return isRewritten(body) ? undefined : { body, map };
  const json = inflateRawSync(Buffer.from(undo.tsc, "base64")).toString();
  const [code, mappings, names] = JSON.parse(json) as [string, string, string[]];
  const isKnown = body === code || textDigest(body) === undo.code;
  return isKnown
    ? { body: code, map: { ...rest, mappings, names }, source: undo.source }
    : undefined;
}

export function rewritten(
  tsc: Emitted,
  source: string,
  code: string,
  { mappings, names }: RawMap,
): Emitted {
  const body = `${code.trimEnd()}\n${MARK}`;
  const kept = deflateRawSync(JSON.stringify([tsc.body, tsc.map.mappings, tsc.map.names]));
  const undo: Undo = {
    code: textDigest(body),
    source: textDigest(source),
    tsc: kept.toString("base64"),
  };
  return { body, map: { ...tsc.map, mappings, names, x_callsite: undo } };
}

/** `url` is unset for a map that goes inside the file. */
export const scriptText = ({ body, map }: Emitted, url = inlineUrl(map)): string =>
  `${body}//# sourceMappingURL=${url}`;
