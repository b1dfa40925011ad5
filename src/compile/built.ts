// One script of tsc's, as tsc wrote it, with the source that it was built from.
import { readdirSync, statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { decodedMappings, TraceMap, type SourceMapInput } from "@jridgewell/trace-mapping";
import { attempt } from "../project/attempt";
import { look, withoutBom } from "../project/disk";
import { manifestsAbove } from "../project/manifests";
import { remember } from "../project/maps";
import { PACKAGE } from "../project/package";
import type { MapComment } from "../project/source-maps";
import { parseMain } from "../source/programs";
import { firstDifference, type Mappings } from "./agreement";
import { afterAliases } from "./aliases";
import { textDigest, type Emitted } from "./emitted";
import { firstOtherModule } from "./module-names";

export const shown = (path: string): string => relative(process.cwd(), path) || ".";

/** Under `incremental`, a plain tsc would find nothing to do. */
export const REBUILD = 'run "tsc --build --force"';

export const mappingsOf = ({ body, map }: Emitted, source: string): Mappings =>
  afterAliases(
    decodedMappings(new TraceMap(map as unknown as SourceMapInput)),
    body,
    look(source).content,
  );

/** Where the source differs from what tsc compiled: `""` if that is not known, or else `:line:column`. */
function differenceOf(path: string, tsc: Emitted, source: string): string | undefined {
  const code = look(source).content;
  const [content] = (tsc.map.sourcesContent ?? []) as unknown[];
  const digest = tsc.source ?? (typeof content === "string" && textDigest(withoutBom(content)));
  if (digest === textDigest(code)) return undefined;
  if (digest) return "";

  // Another compiler's map has names, and need not map all that tsc's does.
  if ((tsc.map.names as unknown[] | undefined)?.length) return undefined;
  const [written, output] = [
    attempt(() => parseMain(source, code), "syntax"),
    attempt(() => parseMain(path, tsc.body), "syntax"),
  ];
  if (!written || !output) return undefined;
  const mappings = mappingsOf(tsc, source);
  const node =
    firstDifference(written, output, mappings) ?? firstOtherModule(written, output, mappings);
  return node?.loc ? `:${node.loc.start.line}:${node.loc.start.column + 1}` : undefined;
}

/**
 * Throws if the source has changed since tsc ran. Only its content decides that. The clock only spares
 * the comparison for a file that has no macro, gives us no work, and has not been written to since.
 */
export function requireCurrent(path: string, tsc: Emitted, source: string, hasWork = false): void {
  const isQuick = tsc.source !== undefined || tsc.map.sourcesContent !== undefined;
  const isSuspect =
    isQuick ||
    hasWork ||
    look(source).content.includes(PACKAGE) ||
    statSync(source).ctimeMs > statSync(path).mtimeMs;
  const place = isSuspect ? differenceOf(path, tsc, source) : undefined;
  if (place === undefined) return;
  const doubt =
    place &&
    ' If it has not changed, set "inlineSources": true in tsconfig.json, which makes this check exact.';
  throw new Error(
    `${shown(source)}${place} has changed since ${shown(path)} was built; run tsc first, or if that finds nothing to do, ${REBUILD}.${doubt}`,
  );
}

const folders = new Map<string, string[]>();

function foldersUnder(folder: string): string[] {
  const entries = attempt(() => readdirSync(folder, { withFileTypes: true }), "missing") ?? [];
  const inner = entries.filter((one) => one.isDirectory() && !/^\.|^node_modules$/.test(one.name));
  return [folder, ...inner.flatMap(({ name }) => foldersUnder(join(folder, name)))];
}

/** Whether a map's settings say where a debugger is to look, rather than where the source is. */
export const rootSettingOf = ({ map, folder, path }: MapComment): string | undefined =>
  map?.sourceRoot ? "sourceRoot" : path && folder !== dirname(path) ? "mapRoot" : undefined;

/** Where the map says that its one source is. `undefined` for a bundle. */
export function namedSource({ map, folder }: MapComment): string | undefined {
  const [name, another] = map?.sources ?? [];
  return name && !another ? resolve(folder, map?.sourceRoot ?? "", name) : undefined;
}

/** The file that a script was built from, if it is there. */
export function sourceOf(path: string, comment: MapComment, tsc: Emitted): string | undefined {
  const named = namedSource(comment);
  const isSource = (one: string): boolean => one !== path && look(one).isFile;
  if (!named || isSource(named)) return named;
  if (!rootSettingOf(comment)) return undefined;

  // With those settings, tsc names a source from a folder that the map does not give.
  const name = String(tsc.map.sources?.[0]).replace(/^file:\/\//, "");
  const root = manifestsAbove(dirname(path))[0]?.folder ?? process.cwd();
  const around = remember(folders, root, () => foldersUnder(root));
  const found = [...new Set(around.map((folder) => resolve(folder, name)))].filter(isSource);
  const alike =
    found.length > 1 ? found.filter((one) => differenceOf(path, tsc, one) === undefined) : found;
  if (found.length === 0 || alike.length === 1) return alike[0];
  throw new Error(
    `${shown(path)} may have been built from ${found.map(shown).join(" or ")}; take "${rootSettingOf(comment)}" out of tsconfig.json, and ${REBUILD}`,
  );
}
