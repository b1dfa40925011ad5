import type { Barrels, Step } from "./barrels";
import type { Import, Link, Links } from "./links";
import type { Script } from "./scripts";

/** The other files that one piece of work consults, such as the proof of one file. */
export class Modules {
  /** Each import that was followed, as it is written, and where it led. */
  readonly followed = new Map<string, Link>();

  /** While the host has `questions` to answer, whatever is found is provisional. */
  constructor(
    private readonly links: Links,
    private readonly barrels: Barrels,
    readonly questions: Promise<unknown>[] = [],
  ) {}

  /** Each file that the import may mean. There are several only where the host cannot be asked. */
  load(...question: Import): readonly (Script | undefined)[] {
    const key = question.join("\0");
    const asked = this.questions.length;
    const link = this.followed.get(key) ?? this.links.ask(question, this.questions);
    if (this.questions.length === asked) this.followed.set(key, link);
    return link.scripts;
  }

  /** The modules that may supply `name` through the `export *` of `barrel`. */
  suppliersOf(barrel: Script, name: string): Step[] {
    if (barrel.record.stars.length === 0) return [];
    const { suppliers, consulted } = this.barrels.supplyOf(barrel, name, this.questions);
    for (const { specifier, importer } of consulted) this.load(specifier, importer.path, "import");
    return suppliers;
  }
}
