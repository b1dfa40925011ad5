// Tells Babel which package.json files hold our options, so that a cache in front of it can notice an edit.
// Babel takes such files only while it sets a plugin up, before any source file is known. So these are
// the ones that apply in the folder of Babel's configuration and in the working directory.
import { join } from "node:path";
import { Answer, lookAgain } from "../../project/answers";
import { attempt } from "../../project/attempt";
import { look, snapshotsBehind } from "../../project/disk";
import type { OptionSource } from "../../project/options";
import { locateFile } from "../../project/project-file";

/** Babel before 7.17 has no `addExternalDependency`. */
export interface PluginApi {
  cache?: { invalidate(key: () => string): void };
  addExternalDependency?: (path: string) => void;
}

function manifestsFor(source: OptionSource): string[] {
  const options = new Answer(() => {
    for (const folder of [source.folder, process.cwd()])
      attempt(() => locateFile(join(folder, "any.js"), folder, [source]), "syntax");
  });
  return snapshotsBehind(options).flatMap(({ path, isFile }) => (isFile ? path : []));
}

export function declareOptions(api: PluginApi, source: OptionSource): void {
  if (!api.addExternalDependency) return;
  lookAgain();
  const paths = manifestsFor(source);
  for (const path of paths) api.addExternalDependency(path);
  // An edit may name another file to inherit from, so the plugin is then set up again.
  api.cache?.invalidate(() => paths.map((path) => look(path).seal).join());
}
