// Most projects have no tracked function, and then no file needs the index. A survey finds that out before a
// build, for less than the import graph would cost: it reads every script in the project's folder, and so has to
// resolve only the imports that may lead out of it.
import { dirname, resolve } from "node:path";
import { Links, type Host } from "../modules/links";
import { scriptAt, type Script } from "../modules/scripts";
import type { Listing } from "../project/listing";
import type { Options } from "../project/options";
import { isInstalled, PACKAGE } from "../project/package";
import { isPath } from "../project/resolve-module";
import { WHOLE, type ModuleRecord } from "../source/record";
import { importedFrom, OUR_EXPORTS } from "./carrying";
import { isLibrary } from "./installed";

/** Whether a file takes from this package anything that can make a function tracked. */
export function takesTracking({ imports, forwards, stars }: ModuleRecord): boolean {
  const taken = [...imports, ...forwards.map(([, from]) => from)];
  if (stars.includes(PACKAGE)) taken.push([PACKAGE, "import", WHOLE]);
  return taken.some((one) => one[0] === PACKAGE && importedFrom(OUR_EXPORTS, one).length > 0);
}

const mayTrack = (script: Script): boolean =>
  script.text.includes(PACKAGE) && takesTracking(script.record);

/** Whether any function may be tracked, in the listed files or in what they lead to. The `host` answers at once. */
export function mayHaveTracked(listing: Listing, alias: Options["alias"], host: Host): boolean {
  const links = new Links(alias);
  links.host = host;
  const staysInside = (specifier: string, importer: string): boolean =>
    !alias &&
    isPath(specifier) &&
    !host.redirects(specifier) &&
    listing.covers(resolve(dirname(importer), specifier));

  const paths = new Set(listing.scripts);
  for (const path of paths) {
    const script = scriptAt(path);
    if (!script || isLibrary(script)) continue;
    if (isInstalled(path) || mayTrack(script)) return true;
    for (const [specifier, how] of script.possibleImports) {
      if (staysInside(specifier, path)) continue;
      for (const found of links.of(specifier, path, how).paths) paths.add(found);
    }
  }
  return false;
}
