import { plainName } from "../../source/scope";
import { Links, type Import, type Link } from "./links";
import { Script, scriptAt, type Summary } from "./scripts";
import { Barrel, MAX_CHAIN, TooDeep, wayTo, type Step } from "./stars";

/** The other files that one proof consults. */
export class Modules {
  /** While the host has these to answer, the proof's findings are provisional. */
  readonly questions: Promise<unknown>[] = [];
  /** Each import that was followed, as it is written, and where it led. */
  readonly followed = new Map<string, Link>();

  constructor(
    private readonly links: Links,
    private readonly barrelOf: (script: Script, stars: Iterable<string>) => Barrel,
  ) {}

  /** Each file that the import may mean. There are several only where the host cannot be asked. */
  load(...question: Import): readonly (Script | undefined)[] {
    const key = question.join("\0");
    const link = this.followed.get(key) ?? this.links.of(...question);
    if ("then" in link) {
      this.questions.push(link);
      return [];
    }
    this.followed.set(key, link);
    return link.scripts;
  }

  /** The modules that may supply `key` through a barrel's `export *`, unless one on the way hides it. */
  suppliersOf({ path, stars }: Summary, key: string): Summary[] {
    const script = stars.size > 0 && scriptAt(path);
    if (!script) return [];
    const barrel = this.barrelOf(script, stars);
    const suppliers = barrel.suppliersOf(plainName(key));
    this.questions.push(...barrel.questions);
    // That none supplies it is a fact about them all.
    const consulted =
      suppliers.length > 0 ? suppliers.flatMap((one) => [...wayTo(one)]) : barrel.steps;
    for (const { specifier, importer } of consulted) this.load(specifier, importer.path, "import");
    return suppliers.flatMap((step) => {
      if (step.depth > MAX_CHAIN) throw new TooDeep();
      const hides = (nearer: Step): boolean =>
        suppliers.includes(nearer) && !!nearer.script.summary?.named.has(key);
      return [...wayTo(step)].slice(1).some(hides) ? [] : (step.script.summary ?? []);
    });
  }
}
