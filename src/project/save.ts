import fs from "node:fs";
import { dirname } from "node:path";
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
