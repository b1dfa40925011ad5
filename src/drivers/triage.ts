// Asks a survey which of a file's calls are worth proving, and keeps that survey true to the disk.
import { dirname } from "node:path";
import type { Input } from "../engine";
import { attempt, withoutBom } from "../project/file-cache";
import { locateFile } from "../project/project-file";
import { applyAlias } from "../project/resolve-module";
import { Modules, type HostResolver } from "../proof/resolve/modules";
import { Survey, type Suspects } from "../proof/survey";
import { remember } from "../source/tree";

/** Checking that nothing has changed may take one part in this many of a build's time. */
const CHECK_SHARE = 200;
/** After a pause of this many milliseconds, another build may have begun. */
const PAUSE = 500;
/** A survey of no more files than this is checked for every file. */
const FEW = 32;

/** What is known at once of a host's own resolver, which may know more. */
export interface HostAliases {
  resolve?: HostResolver;
  isAliased(specifier: string): boolean;
}

export function surveyFor(alias: Record<string, string> | undefined, host?: HostAliases): Survey {
  return new Survey({
    makeModules: () => new Modules(alias, host?.resolve),
    hostKnowsMore: !!host,
    isAliased: (specifier) =>
      applyAlias(specifier, alias) !== undefined || !!host?.isAliased(specifier),
  });
}

/** For one set of options. The process may outlive a build, so a file that comes again starts a check. */
export class Triage {
  readonly #surveys = new Map<string, Survey>();
  readonly #byFolder = new Map<string, Survey | undefined>();
  readonly #seen = new Set<string>();
  #nextCheck = 0;
  #last = 0;

  constructor(private readonly host?: HostAliases) {}

  suspectsIn({ filename: path, code, root, options }: Omit<Input, "production">): Suspects {
    if (!path) return "all";
    if (this.#seen.has(path)) this.#seen.clear();
    const now = performance.now();
    if (this.#seen.size === 0 || now >= Math.min(this.#nextCheck, this.#last + PAUSE))
      this.#check();
    this.#seen.add(path);
    const survey = remember(this.#byFolder, dirname(path), () => {
      // Wrong options are for the engine to report.
      const settings = attempt(() => locateFile(path, root, options).settings);
      if (!settings || settings.crossFile === false) return undefined;
      return remember(this.#surveys, JSON.stringify(settings.alias), () =>
        surveyFor(settings.alias, this.host),
      );
    });
    const suspects = survey?.suspectsIn(path);
    this.#last = performance.now();
    return suspects && survey?.graph.files.get(path)?.text === withoutBom(code) ? suspects : "all";
  }

  #check(): void {
    const start = performance.now();
    this.#byFolder.clear();
    let size = 0;
    for (const [key, { graph }] of this.#surveys) {
      if (graph.isFresh) size += graph.files.size;
      else this.#surveys.delete(key);
    }
    this.#nextCheck = size <= FEW ? 0 : start + (performance.now() - start) * CHECK_SHARE;
  }
}
