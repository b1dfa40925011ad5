// Writes what `compile` has made. Each file is replaced whole, and in an order that leaves every
// script readable by its map. So wherever a run is killed, the next one finishes the job.
import fs from "node:fs";
import { dirname, join, relative } from "node:path";
import { attempt } from "../project/attempt";
import { look, readText } from "../project/disk";
import { DRAFT, save } from "../project/save";
import { rebased, type MapComment, type RawMap } from "../project/source-maps";
import { isRewritten, scriptText, type Emitted } from "./emitted";

export interface Change {
  path: string;
  comment: MapComment;
  tsc: Emitted;
  result: Emitted;
}

/** The second form is that of release 0.2. */
const isDraft = (path: string): boolean =>
  path.endsWith(DRAFT) || /\.(?:[cm]?jsx?|map)\.\d+\.tmp$/.test(path);

function allUnder(folder: string, except?: string): string[] {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name === "node_modules" || path === except) return [];
    return entry.isDirectory() ? allUnder(path, except) : path;
  });
}

export const filesUnder = (folder: string, except: string): string[] =>
  allUnder(folder, except)
    .filter((path) => !isDraft(path))
    .sort();

function removeDrafts(folder: string): void {
  for (const path of allUnder(folder).filter(isDraft)) fs.rmSync(path, { force: true });
}

/** Gives whether the script changed. */
function writeInPlace({ path, comment, tsc, result }: Change): boolean {
  if (!comment.path) return save(path, scriptText(result));
  const differs = result.body !== comment.body;
  // tsc's own text goes with the old map and with the new.
  if (differs && isRewritten(comment.body)) save(path, scriptText(tsc, comment.url));
  save(comment.path, JSON.stringify(result.map));
  save(path, scriptText(result, comment.url));
  return differs;
}

function writeCopy(folder: string, outDir: string, changes: Change[]): number {
  const target = (path: string): string => join(outDir, relative(folder, path));
  const moved = (map: RawMap, path: string): RawMap =>
    rebased(map, dirname(path), dirname(target(path)));
  const maps = new Map(changes.map(({ comment, result }) => [comment.path, result.map]));
  const scripts = new Set(changes.map(({ path }) => path));
  for (const path of filesUnder(folder, outDir).filter((one) => !scripts.has(one))) {
    const map =
      maps.get(path) ??
      (path.endsWith(".map") && attempt(() => JSON.parse(readText(path)) as RawMap, "syntax"));
    if (map) save(target(path), JSON.stringify(moved(map, path)), path);
    else if (look(path).isFile) save(target(path), fs.readFileSync(path), path);
  }
  return changes.filter(({ path, comment, result }) => {
    const text = comment.path
      ? scriptText(result, comment.url)
      : scriptText({ ...result, map: moved(result.map, path) });
    return save(target(path), text, path);
  }).length;
}

/** Gives how many scripts changed. */
export function writeAll(folder: string, outDir: string, changes: Change[]): number {
  const changed =
    outDir === folder ? changes.filter(writeInPlace).length : writeCopy(folder, outDir, changes);
  removeDrafts(outDir);
  return changed;
}
