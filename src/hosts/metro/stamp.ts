// What Metro's workers and its main process must agree on: how imports resolve, and when output is stale.
import { basename, resolve } from "node:path";
import { jobOf } from "../../drivers/job";
import { fingerprintOf } from "../../drivers/text";
import { endingOf, platformFile, variantsOf } from "../../project/candidates";
import { textIfAny } from "../../project/disk";
import { remember } from "../../project/maps";
import type { Options } from "../../project/options";
import { isInstalled } from "../../project/package";
import { isPath, resolveUnder } from "../../project/resolve-module";
import type { Host } from "../../modules/links";
import { Index } from "../../reach";
import type { Reach } from "../../reach/inquiry";

/** It reaches the workers as JSON, in the transformer's configuration. */
export interface Settings {
  root: string;
  options: Options;
  /** The transform worker that the user had. */
  worker: string;
  extensions: string[];
}

/** Stored with a file's output. */
export interface Stamp {
  /** From the project's root. */
  filename: string;
  platform: string | undefined;
  fingerprint?: string;
}

function metroResolver({ extensions }: Settings, platform: string | undefined): Host["resolve"] {
  const conditions = [platform === "web" ? "browser" : "react-native"];
  return (specifier, importer, how) => {
    const found =
      resolveUnder(conditions, specifier, importer, how) ?? platformFile(specifier, importer, how);
    if (found === undefined || isInstalled(found) || basename(found) === basename(specifier))
      return found;
    const endings = extensions.flatMap((end) => [`${platform}.${end}`, `native.${end}`, end]);
    const variants = new Map(variantsOf(found).map((path) => [endingOf(path), path]));
    const chosen = endings.map((end) => variants.get(end)).find((path) => path);
    // On the web, Expo passes over a native file and bare Metro does not.
    return platform === "web" && chosen?.includes(".native.") ? undefined : chosen;
  };
}

const reaches = new Map<string, Reach>();

export const metroReach = (settings: Settings, platform: string | undefined): Reach =>
  remember(reaches, JSON.stringify([settings.extensions, platform]), () => ({
    index: new Index(),
    host: {
      redirects: (specifier) => !isPath(specifier),
      resolve: metroResolver(settings, platform),
    },
  }));

export function fingerprintFor({ filename, platform }: Stamp, settings: Settings): string {
  const path = resolve(settings.root, filename);
  const job = jobOf(path, textIfAny(path) ?? "", { ...settings, mode: "development" });
  return fingerprintOf(job, metroReach(settings, platform));
}
