// `callsite-macro compile`: expands the macros in tsc's output, and fills its calls, by the proofs of
// the sources that its maps lead to. Nothing is written until every file has compiled.
import { relative } from "node:path";
import { warnOnce } from "../diagnostics";
import { jobOf } from "../drivers/job";
import { Parsed } from "../drivers/parsed";
import type { Job } from "../drivers/text";
import { chain, type Output } from "../emit/patch";
import { look, readText } from "../project/disk";
import { TYPESCRIPT } from "../project/kinds";
import { importsMacros } from "../project/package";
import { mapCommentOf, type MapComment } from "../project/source-maps";
import { Index } from "../reach";
import { Inquiry, type Reach } from "../reach/inquiry";
import { withCodeFrames } from "../source/code-frames";
import {
  mappingsOf,
  namedSource,
  REBUILD,
  requireCurrent,
  rootSettingOf,
  shown,
  sourceOf,
} from "./built";
import { emittedOf, isRewritten, OUTPUT, rewritten, type Emitted } from "./emitted";
import { Libraries } from "./libraries";
import { filesUnder, writeAll, type Change } from "./write";

const IMPORTS_OWN = /\b(?:from|require\()\s*["']\./;
const MAPS = 'set "sourceMap": true in tsconfig.json, and run tsc again';
const IF_LEFT_OVER = "If its source is gone, delete it";

const run = (job: Job, inquiry: Inquiry): [output: Output | undefined, filled: number] =>
  withCodeFrames(job, () => {
    const parsed = new Parsed(job, inquiry);
    const filled = parsed.prove(inquiry)?.flat().length ?? 0;
    return [parsed.edit(), filled];
  });

function expand(path: string, tsc: Emitted, source: string, reach: Reach): [Emitted, number] {
  const code = look(source).content;
  const job = jobOf(source, code, {});
  const inquiry = new Inquiry(reach, job);
  const hasWork =
    !inquiry.isClear || inquiry.hasLogs || inquiry.mayHaveMacros || importsMacros(tsc.body);
  requireCurrent(path, tsc, source, hasWork);
  if (!hasWork) return [tsc, 0];

  const mappings = mappingsOf(tsc, source);
  const map = { ...tsc.map, mappings, sourceRoot: "", sources: [source], sourcesContent: [code] };
  const behind = { ...jobOf(path, tsc.body, {}), standalone: true, upstream: { map, isTsc: true } };
  try {
    const [output, filled] = run(behind, inquiry);
    const result = output ? rewritten(tsc, code, output.code, { ...chain(output.map, map) }) : tsc;
    return [result, filled];
  } catch (error) {
    run({ ...job, standalone: true }, inquiry); // so that a mistake is shown where it was written
    throw error;
  }
}

/** The script's comment, with its map. `undefined` for an asset that needs none. */
function mapOf(path: string): MapComment | undefined {
  const code = readText(path);
  const comment = mapCommentOf(path, code);
  if (comment?.map) return comment;
  if (isRewritten(code)) {
    throw new Error(
      `${shown(path)} has lost its source map since it was compiled; ${REBUILD}. ${IF_LEFT_OVER}.`,
    );
  }
  if (importsMacros(code) || (comment && IMPORTS_OWN.test(code)))
    throw new Error(`${shown(path)} has no source map; ${MAPS}. ${IF_LEFT_OVER}.`);
  return undefined;
}

/** Whether a script whose source is not there matters. A copied asset or a bundle with no macro does not. */
function isLeftOver(path: string, comment: MapComment): boolean {
  const named = namedSource(comment);
  const hasMacros = importsMacros(comment.body);
  if (!named && hasMacros) {
    throw new Error(
      `${shown(path)} imports the macros, but is not compiled from one source; give its bundler our plugin`,
    );
  }
  return hasMacros || isRewritten(comment.body) || TYPESCRIPT.test(named ?? "");
}

function noSources(path: string, comment: MapComment): Error {
  const setting = rootSettingOf(comment);
  return new Error(
    setting
      ? `the source of ${shown(path)} cannot be found, because of "${setting}" in tsconfig.json; take that out, and ${REBUILD}`
      : `${shown(path)} was built from ${shown(namedSource(comment) ?? "")}, which is not there; run compile where tsc ran, with the sources in place`,
  );
}

export function compile(folder: string, outDir = folder): { changed: number; filled: number } {
  const libraries = new Libraries();
  const reach = { index: new Index(true), host: libraries };
  const changes: Change[] = [];
  const leftOver = new Map<string, MapComment>();
  let [filled, mapped, sourced] = [0, 0, 0];

  for (const path of filesUnder(folder, outDir).filter((one) => OUTPUT.test(one))) {
    const comment = mapOf(path);
    if (!comment?.map) continue;
    mapped++;
    const tsc = emittedOf(comment);
    const source = sourceOf(path, comment, tsc ?? { body: comment.body, map: comment.map });
    if (source === undefined) {
      if (isLeftOver(path, comment)) leftOver.set(path, comment);
      continue;
    }
    if (!tsc) {
      throw new Error(
        `${shown(path)} or its map has changed since it was compiled; ${REBUILD}. A tool that edits the output, such as tsc-alias, must run before compile.`,
      );
    }
    const [result, count] = expand(path, tsc, source, reach);
    [filled, sourced] = [filled + count, sourced + 1];
    if (result.map === comment.map && (comment.path || outDir === folder)) continue;
    if (comment.path && relative(folder, comment.path).startsWith("..") && outDir !== folder) {
      throw new Error(
        `the map of ${shown(path)} is outside ${shown(folder)}; leave out --out-dir, to compile it in place`,
      );
    }
    changes.push({ path, comment, tsc, result });
  }

  if (libraries.error) throw libraries.error;
  if (mapped === 0) throw new Error(`no script in ${shown(folder)} has a source map; ${MAPS}`);
  const [first] = leftOver;
  if (first && sourced === 0) throw noSources(...first);
  if (first) {
    warnOnce(
      `these files have no source any more, and were not compiled: ${[...leftOver.keys()].map(shown).join(", ")}. ` +
        "tsc leaves the output of a file that is renamed or removed; delete them.",
    );
  }
  return { changed: writeAll(folder, outDir, changes), filled };
}
