import fs from "node:fs";
import { dirname } from "node:path";
import { UsageError } from "../diagnostics";
import { attempt } from "./attempt";

/** The end of the name of a file that is still being written. */
export const DRAFT = ".callsite-draft";

/**
 * Writes a file through a draft, so that a reader finds the old one or the new, and never half of it. It gets
 * the permissions of the file at `like`. Gives whether it differed.
 */
export function save(path: string, content: string | Buffer, like = path): boolean {
  const bytes = Buffer.from(content);
  if (attempt(() => fs.readFileSync(path), "missing")?.equals(bytes)) return false;
  const draft = `${path}.${process.pid}${DRAFT}`;
  fs.mkdirSync(dirname(path), { recursive: true });
  try {
    const { mode } = fs.statSync(like);
    fs.writeFileSync(draft, bytes, { mode });
    fs.chmodSync(draft, mode);
    fs.renameSync(draft, path);
  } finally {
    fs.rmSync(draft, { force: true });
  }
  return true;
}

/**
 * Replaces the text of one of the user's own files. A draft would get another owner, and would part from
 * the file's other names, so such a file is written in place.
 */
export function saveSource(path: string, content: string): void {
  const { mode, nlink, uid, gid } = fs.statSync(path);
  if ((mode & 0o222) === 0) throw new UsageError("it is read-only");
  fs.accessSync(path, fs.constants.W_OK);
  const isOurs = uid === (process.geteuid?.() ?? uid) && gid === (process.getegid?.() ?? gid);
  if (isOurs && nlink === 1) return void save(fs.realpathSync(path), content);
  // Opened like this it is never empty, and needs no more of the disk unless it grows.
  fs.writeFileSync(path, content, { flag: "r+" });
  fs.truncateSync(path, Buffer.byteLength(content));
}
