// Tells Babel which package.json files hold our options, so that a cache in front of it can notice an edit.
// Babel takes such files only while it sets a plugin up, before any source file is known. So these are
// the ones that apply in the folder of Babel's configuration and in the working directory.
import { join } from "node:path";
import { attempt } from "../../project/attempt";
import { look, lookAgain } from "../../project/disk";
import { manifestPlaces } from "../../project/manifests";
import type { OptionSource } from "../../project/options";
import { locateFile } from "../../project/project-file";

/** Babel before 7.17 has no `addExternalDependency`. */
export interface PluginApi {
  cache?: { invalidate(key: () => string): void };
  addExternalDependency?: (path: string) => void;
}

function manifestsFor(source: OptionSource): string[] {
  const places = [source.folder, process.cwd()].flatMap((folder) => {
    const project = attempt(() => locateFile(join(folder, "any.js"), folder, [source]), "syntax");
    return project?.manifests ?? manifestPlaces(folder);
  });
  return [...new Set(places)].filter((path) => look(path).isFile);
}

export function declareOptions(api: PluginApi, source: OptionSource): void {
  if (!api.addExternalDependency) return;
  lookAgain();
  const paths = manifestsFor(source);
  for (const path of paths) api.addExternalDependency(path);
  // An edit may name another file to inherit from, so the plugin is then set up again.
  api.cache?.invalidate(() => paths.map((path) => look(path).seal).join());
}
