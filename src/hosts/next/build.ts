// Next runs a build in several processes, each of which loads the configuration. This is what they share.
import fs from "node:fs";
import { join, resolve } from "node:path";
import { shareWarnings } from "../../diagnostics";
import { attempt } from "../../project/attempt";
import { cacheFolderFor } from "../../project/cache";
import { digest } from "../../project/disk";
import type { Options } from "../../project/options";
import type { TurbopackSettings } from "./settings";

/** A build loads its configuration again in its workers, which inherit this. */
const STARTED = "CALLSITE_NEXT_STARTED";

export const isBuilding = (): boolean => process.argv[2] === "build" || STARTED in process.env;

const FOLDER = "CALLSITE_NEXT_FOLDER";
const CONFIGURATIONS = ["js", "mjs", "cjs", "ts", "mts"].map((end) => `next.config.${end}`);

/** As in `next build web`, or else the current one. A dev server's own process is not told. */
export function applicationFolder(): string | undefined {
  const found = [...process.argv.slice(3), process.env[FOLDER] ?? "."]
    .map((argument) => resolve(argument))
    .find((folder) => CONFIGURATIONS.some((name) => fs.existsSync(join(folder, name))));
  // The workers do not get the build's arguments.
  if (found) process.env[FOLDER] = found;
  return found;
}

const TRACKS_NOTHING = "CALLSITE_NEXT_TRACKS_NOTHING";

/** Whether this is a build of an application in which no function is tracked. Only its first process looks. */
export function buildTracksNothing(
  distDir: string,
  options: Options,
  settings: TurbopackSettings,
): boolean {
  const root = isBuilding() && process.env.TURBOPACK ? applicationFolder() : undefined;
  if (root === undefined) return false;
  const survey = (): boolean =>
    (require("./survey") as typeof import("./survey")).tracksNothing(
      root,
      distDir,
      options,
      settings,
    );
  return (process.env[TRACKS_NOTHING] ??= String(survey())) === "true";
}

/** A build is to give each warning once. Whichever process first makes a warning's file prints it. */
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
