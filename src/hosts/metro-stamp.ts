// What Metro's workers and its main process must agree on: how imports resolve, and when output is stale.
import { randomUUID } from "node:crypto";
import { basename, resolve } from "node:path";
import { jobOf } from "../drivers/job";
import { inspect } from "../drivers/text";
import { endingOf, platformFile, variantsOf } from "../project/candidates";
import { attempt, readText } from "../project/file-cache";
import type { Options } from "../project/options";
import { resolveUnder } from "../project/resolve-module";
import type { HostResolver } from "../proof/resolve/modules";
import { isInstalled } from "../proof/resolve/summaries";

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

export function metroResolver(
  { extensions }: Settings,
  platform: string | undefined,
): HostResolver {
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

export function fingerprintOf({ filename, platform }: Stamp, settings: Settings): string {
  const path = resolve(settings.root, filename);
  const job = (): ReturnType<typeof jobOf> =>
    jobOf(path, readText(path), { ...settings, production: false });
  const facts = attempt(() => inspect(job(), metroResolver(settings, platform)));
  return facts && !facts.unreadable ? facts.fingerprint() : randomUUID();
}
