import { warnOnce } from "../diagnostics";
import { attempt } from "../project/attempt";
import type { OptionSource } from "../project/options";
import { locateFile, type ProjectFile } from "../project/project-file";
import type { Host, Link } from "../proof/resolve/links";
import { mayHaveLogs } from "../source/log-calls";
import { Index } from ".";
import { Verdict } from "./verdict";

/** How other files are reached: through which index, and with whose resolver. */
export interface Reach {
  readonly index: Index;
  readonly host?: Host | undefined;
}

/** For the doors whose host has no resolver to ask, and tells nothing of changes. */
export const UNHOSTED: Reach = { index: new Index() };

/** A text, and what places it in its project. */
export interface Subject {
  readonly code: string;
  readonly filename: string | undefined;
  /** Where paths start from when no `package.json` has a name. */
  readonly root: string;
  /** Laid over those in `package.json`; the last wins. */
  readonly options: readonly OptionSource[];
  /** The host's, for the option `env`. */
  readonly mode: string | undefined;
}

/** What one compilation asks of the index: about its file, and about the original if that was generated. */
export class Inquiry {
  /** Unset if the options are wrong, which is for the engine to report, where a place can be shown. */
  readonly project: ProjectFile | undefined;
  /** Unset if calls are not filled across files. */
  readonly verdict: Verdict | undefined;
  /** Whether the option `locate` may find a call in the file. */
  readonly hasLogs: boolean;

  readonly #verdicts: Verdict[] = [];

  constructor(
    private readonly reach: Reach,
    { filename, root, options, mode, code }: Subject,
  ) {
    this.project = attempt(() => locateFile(filename, root, options, mode), "syntax");
    this.hasLogs = !!this.project && mayHaveLogs(this.project, code);
    if (this.project?.warning) warnOnce(this.project.warning);
    this.verdict = this.about(this.project?.path, code);
  }

  /** Whether the file needs no proof. */
  get isClear(): boolean {
    return !!this.project && (this.verdict?.isClear ?? true);
  }

  /** While the host has these to answer, what was found is provisional. */
  get questions(): Promise<unknown>[] {
    return this.#verdicts.flatMap(({ modules }) => modules.questions);
  }

  /** Every import that the answers rest on. */
  get links(): Link[] {
    return this.#verdicts.flatMap(({ links }) => links);
  }

  /** Every file in which an edit could change them. */
  get dependencies(): string[] {
    const scripts = new Set(this.links.flatMap((link) => link.scripts));
    return [...scripts].flatMap((script) => script?.path ?? []).sort();
  }

  about(path: string | undefined, code: string): Verdict | undefined {
    const { settings } = this.project ?? {};
    if (!settings || settings.crossFile === false) return undefined;
    const verdict = this.reach.index.verdictOn(path, code, settings, this.reach.host);
    this.#verdicts.push(verdict);
    return verdict;
  }
}
