// `callsite-macro compile`: expands the macros in tsc's output, and fills its calls, by the proofs of
// the sources that its maps lead to. Nothing is written until every file has compiled.
import fs from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { jobOf } from "../../drivers/job";
import { Parsed } from "../../drivers/parsed";
import type { Job } from "../../drivers/text";
import { chain, type Output } from "../../emit/patch";
import { attempt } from "../../project/attempt";
import { look, readText } from "../../project/disk";
import { TYPESCRIPT } from "../../project/kinds";
import { importsMacros } from "../../project/package";
import { mapCommentOf, rebased, type MapComment, type RawMap } from "../../project/source-maps";
import { save } from "../../project/save";
import { Index } from "../../reach";
import { Inquiry, type Reach } from "../../reach/inquiry";
import { withCodeFrames } from "../../source/code-frames";
import { emittedOf, isRewritten, rewritten, scriptText, textDigest, type Emitted } from "./emitted";

const SCRIPT = /\.(?:[cm]?js|jsx)$/;
const IMPORTS_OWN = /\b(?:from|require\()\s*["']\./;
const REBUILD = "delete the folder, and run tsc and then compile again";
const MAPS = 'set "sourceMap": true in tsconfig.json, and run tsc again';

const shown = (path: string): string => relative(process.cwd(), path) || ".";

function filesUnder(folder: string, except: string): string[] {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name === "node_modules" || path === except) return [];
    return entry.isDirectory() ? filesUnder(path, except) : path;
  });
}

/** The one file that a map is of. `undefined` for a bundle or an asset, which has no macros. */
function sourceOf(path: string, comment: MapComment, { body, map }: Emitted): string | undefined {
  const [name, another] = map.sources ?? [];
  const candidates = [
    join(dirname(comment.path ?? path), map.sourceRoot ?? ""),
    map.sourceRoot ?? "",
  ];
  const paths = name && !another ? candidates.map((folder) => resolve(folder, name)) : [];
  const found = paths.find((one) => look(one).isFile);
  if (found || (!importsMacros(body) && !TYPESCRIPT.test(paths[0] ?? ""))) return found;
  if (!paths[0])
    throw new Error(
      `${shown(path)} imports the macros, but is not compiled from one source; give its bundler our plugin`,
    );
  throw new Error(
    `${shown(path)} was built from ${shown(paths[0])}, which is not there; if that was removed, ${REBUILD}`,
  );
}

const run = (job: Job, inquiry: Inquiry): [output: Output | undefined, filled: number] =>
  withCodeFrames(job, () => {
    const parsed = new Parsed(job, false);
    const filled = parsed.prove(inquiry)?.flat().length ?? 0;
    return [parsed.edit(), filled];
  });

function expand(path: string, comment: MapComment, reach: Reach): [Emitted, number] {
  const tsc = emittedOf(comment);
  if (!tsc)
    throw new Error(`${shown(path)} or its map has changed since it was compiled; ${REBUILD}`);
  const source = sourceOf(path, comment, tsc);
  if (source === undefined) return [tsc, 0];
  const code = look(source).content;
  const [content] = (tsc.map.sourcesContent ?? []) as (string | undefined)[];
  const built =
    tsc.source ??
    (typeof content === "string" ? textDigest(content.replace(/^\uFEFF/, "")) : undefined);
  if (built !== undefined && built !== textDigest(code))
    throw new Error(`${shown(source)} has changed since ${shown(path)} was built; run tsc first`);

  const job = jobOf(source, code, {});
  const inquiry = new Inquiry(reach, job);
  if (inquiry.isClear && !inquiry.hasLogs && !inquiry.mayHaveMacros && !importsMacros(tsc.body))
    return [tsc, 0];
  const map = { ...tsc.map, sourceRoot: "", sources: [source], sourcesContent: [code] };
  const behind = { ...jobOf(path, tsc.body, {}), standalone: true, upstream: { map, isTsc: true } };
  try {
    const [output, filled] = run(behind, inquiry);
    return [
      output ? rewritten(tsc, code, output.code, { ...chain(output.map, map) }) : tsc,
      filled,
    ];
  } catch (error) {
    run({ ...job, standalone: true }, inquiry); // so that a mistake is shown where it was written
    throw error;
  }
}

export function compile(folder: string, outDir = folder): { changed: number; filled: number } {
  const files = filesUnder(folder, outDir).sort();
  const target = (path: string): string => join(outDir, relative(folder, path));
  const moved = (map: RawMap, path: string): RawMap =>
    rebased(map, dirname(path), dirname(target(path)));
  const reach = { index: new Index(true) };
  const maps = new Map<string, RawMap>();
  const scripts = new Map<string, string>();
  let [filled, mapped] = [0, 0];

  for (const path of files.filter((one) => SCRIPT.test(one))) {
    const code = readText(path);
    const comment = mapCommentOf(path, code);
    if (!comment?.map) {
      if (isRewritten(code))
        throw new Error(`${shown(path)} has lost its source map since it was compiled; ${REBUILD}`);
      if (importsMacros(code) || (comment && IMPORTS_OWN.test(code)))
        throw new Error(`${shown(path)} has no source map; ${MAPS}`);
      continue;
    }
    const [result, count] = expand(path, comment, reach);
    [filled, mapped] = [filled + count, mapped + 1];
    if (result.map === comment.map && (comment.path || outDir === folder)) continue;
    if (comment.path && relative(folder, comment.path).startsWith("..") && outDir !== folder)
      throw new Error(
        `the map of ${shown(path)} is outside ${shown(folder)}, so it can be compiled only in place`,
      );
    if (comment.path) maps.set(comment.path, result.map);
    scripts.set(
      path,
      comment.path
        ? scriptText(result, comment.url)
        : scriptText({ ...result, map: moved(result.map, path) }),
    );
  }
  if (mapped === 0) throw new Error(`no script in ${shown(folder)} has a source map; ${MAPS}`);

  for (const path of outDir === folder
    ? []
    : files.filter((one) => !maps.has(one) && !scripts.has(one))) {
    const map =
      path.endsWith(".map") && attempt(() => JSON.parse(readText(path)) as RawMap, "syntax");
    if (map) maps.set(path, map);
    else if (look(path).isFile) save(target(path), fs.readFileSync(path), path);
  }
  // The maps go first, since they hold the way back.
  for (const [path, map] of maps) save(target(path), JSON.stringify(moved(map, path)), path);
  const changed = [...scripts].filter(([path, text]) => save(target(path), text, path)).length;
  return { changed, filled };
}
