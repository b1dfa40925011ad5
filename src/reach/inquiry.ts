import { warnOnce } from "../diagnostics";
import { Answer, dependOn, type Dependency } from "../project/answers";
import { attempt } from "../project/attempt";
import { PACKAGE } from "../project/package";
import type { OptionSource } from "../project/options";
import { hasGlobalDump, locateFile, type ProjectFile } from "../project/project-file";
import type { Host } from "../modules/links";
import { recordOf, scriptOf } from "../modules/scripts";
import { mayHaveLogs } from "../source/log-calls";
import { MENTIONS_DUMP, possibleImports, type Reference } from "../source/record";
import { Index } from ".";
import { Verdict, type Importer } from "./verdict";

/** How other files are reached: through which index, and with whose resolver. */
export interface Reach {
  readonly index: Index;
  readonly host?: Host | undefined;
}

/** For the adapters whose host has no resolver to ask, and tells nothing of changes. */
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

type Imports = Omit<Importer, "path">;

/** What one compilation asks of the index: about its file, and about the original if that was generated. */
export class Inquiry {
  /** Unset if the options are wrong, which is for the engine to report, where a place can be shown. */
  readonly project: ProjectFile | undefined;
  /** Unset if calls are not filled across files. */
  readonly verdict: Verdict | undefined;
  /** Whether the option `locate` may find a call in the file. */
  readonly hasLogs: boolean;
  readonly mayHaveMacros: boolean;

  readonly #verdicts: Verdict[] = [];

  /** `imports` are the file's, if the caller has its tree. `purpose` is as for the index's `Question`. */
  constructor(
    private readonly reach: Reach,
    private readonly subject: Subject,
    private readonly purpose = "",
    imports?: Imports,
  ) {
    const { filename, root, options, mode, code } = subject;
    this.project = attempt(() => locateFile(filename, root, options, mode), "syntax");
    this.hasLogs = !!this.project && mayHaveLogs(this.project, code);
    const usesGlobal = !!this.project && hasGlobalDump(this.project) && MENTIONS_DUMP.test(code);
    this.mayHaveMacros = usesGlobal || code.includes(PACKAGE);
    if (this.project?.warning) warnOnce(this.project.warning);
    this.verdict = this.about(this.project?.path, code, imports);
  }

  /** Whether the file needs no proof. */
  get isClear(): boolean {
    return !!this.project && (this.verdict?.isClear ?? true);
  }

  /**
   * For a host that knows only files: `answer`, which is this compilation's, with the modules' texts in the place
   * of what they carry. This walks all that the file can reach.
   */
  inFull(answer: Dependency): Dependency {
    return new Answer(() => {
      dependOn(answer);
      for (const verdict of this.#verdicts) verdict.followAll();
    });
  }

  about(path: string | undefined, code: string, known?: Imports): Verdict | undefined {
    const { settings } = this.project ?? {};
    if (!settings || settings.crossFile === false) return undefined;
    const all =
      known?.possibleImports ??
      scriptOf(path ?? "", code)?.possibleImports ??
      possibleImports(code);
    // A text with no name can import this package, and no other file.
    const possible = path === undefined ? all.filter(([specifier]) => specifier === PACKAGE) : all;
    let imports: Reference[] | undefined;
    const question = {
      path: path ?? "",
      possibleImports: possible,
      // For a text that cannot be parsed, these decide whether that is worth a message.
      imports: () =>
        (imports ??= known?.imports() ?? recordOf(path ?? "", code)?.imports ?? possible),
      root: this.subject.root,
      alias: settings.alias,
      purpose: `${this.purpose} ${this.#verdicts.length}`,
    };
    const verdict = this.reach.index.verdictOn(question, this.reach.host);
    this.#verdicts.push(verdict);
    return verdict;
  }
}
