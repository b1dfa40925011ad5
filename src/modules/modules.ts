import { Answer, behind, memo, waitFor, type Dependency } from "../project/answers";
import { Barrel, type Star, type Step } from "./barrels";
import type { Import, Link, Links } from "./links";
import { scriptAt, type Script } from "./scripts";

/** An import as it is written, and the files that it led to. */
export class Followed {
  readonly scripts: readonly (Script | undefined)[];

  constructor(
    readonly written: Import,
    readonly link: Link,
  ) {
    this.scripts = link.paths.map(scriptAt);
  }
}

/** The imports that were followed for an answer. */
export const followedFor = (answer: Dependency): Followed[] =>
  behind(answer).flatMap((read) =>
    read instanceof Answer && read.value instanceof Followed ? read.value : [],
  );

/** How a proof gets to other files. There is one for each way in which imports are resolved. */
export class Modules {
  readonly #followed = new Map<string, Answer<Followed>>();
  readonly #barrels = new WeakMap<Script, Barrel>();

  constructor(private readonly links: Links) {}

  /** Each file that the import may mean. There are several only where the host cannot be asked. */
  load(...written: Import): readonly (Script | undefined)[] {
    const follow = (): Followed => new Followed(written, this.links.of(...written));
    return memo(this.#followed, written.join("\0"), follow).scripts;
  }

  /**
   * The modules that may supply `name` through the `export *` of `script`. The work that asks depends only
   * on the stars that bear on this name, or each caller of a large barrel would depend on all behind it.
   */
  suppliersOf(script: Script, name: string): Step[] {
    if (script.record.stars.length === 0) return [];
    const stillLeads = ({ written, scripts }: Star): boolean => this.load(...written) === scripts;
    const known = this.#barrels.get(script)?.supplyOf(name);
    if (known?.consulted.every(stillLeads)) return known.suppliers;

    const { value: barrel, questions } = new Answer(() => new Barrel(this, script));
    for (const question of questions) waitFor(question);
    if (questions.size === 0) this.#barrels.set(script, barrel);
    const { suppliers, consulted } = barrel.supplyOf(name);
    for (const { written } of consulted) this.load(...written);
    return suppliers;
  }
}
