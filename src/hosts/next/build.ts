// Next compiles in several processes, and a build is to give each warning once. Whichever process first
// makes a warning's file prints it.
import fs from "node:fs";
import { join } from "node:path";
import { shareWarnings } from "../../diagnostics";
import { attempt } from "../../project/attempt";
import { cacheFolderFor } from "../../project/cache";
import { digest } from "../../project/disk";

/** A build loads its configuration again in its workers, which inherit this. */
const STARTED = "CALLSITE_NEXT_STARTED";

export const isBuilding = (): boolean => process.argv[2] === "build" || STARTED in process.env;

export function shareWarningsIn(folder: string): void {
  shareWarnings((key) => {
    const path = join(folder, digest(key));
    const claim = (): true => (fs.writeFileSync(path, "", { flag: "wx" }), true);
    return attempt(claim, "missing") ?? !fs.existsSync(path);
  });
}

/** Gives the folder for this build's warnings. The first process empties it. */
export function startBuild(): string | undefined {
  const cache = isBuilding() ? cacheFolderFor(process.cwd()) : undefined;
  const folder = cache && join(cache, "next", `warnings-${digest(process.cwd())}`);
  const isFirst = isBuilding() && !(STARTED in process.env);
  if (isFirst) process.env[STARTED] = "1";
  const empty = (path: string): void => {
    fs.rmSync(path, { recursive: true, force: true });
    fs.mkdirSync(path, { recursive: true });
  };
  if (folder && isFirst) attempt(() => empty(folder), "missing");
  if (folder) shareWarningsIn(folder);
  return folder;
}
