import type { Barrels, Step } from "./barrels";
import type { Import, Link, Links } from "./links";
import type { Script } from "./scripts";

/** A result, and what each import that was followed for it led to. */
export interface Kept<T> {
  result: T;
  followed: [question: string, Link["scripts"]][];
}

/** The other files that one piece of work consults, such as the proof of one file. */
export class Modules {
  /** Each import that was followed, as it is written, and where it led. */
  readonly followed = new Map<string, Link>();

  readonly #checked = new Set<Kept<unknown>>();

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

  /** What `work` gives. It is kept in `store` for other files' proofs, while its imports lead to the same texts. */
  share<K extends object, T>(store: WeakMap<K, Kept<T>>, key: K, work: (modules: Modules) => T): T {
    const known = store.get(key);
    if (known && this.#holds(known)) return known.result;
    const own = new Modules(this.links, this.barrels);
    const result = work(own);
    const kept: Kept<T> = {
      result,
      followed: [...own.followed].map(([question, { scripts }]) => [question, scripts]),
    };
    this.questions.push(...own.questions);
    if (this.#holds(kept) && own.questions.length === 0) store.set(key, kept);
    return result;
  }

  /** By asking, this piece of work comes to rest on those imports too. */
  #holds(kept: Kept<unknown>): boolean {
    const isSame = ([question, then]: Kept<unknown>["followed"][number]): boolean => {
      const now = this.load(...(question.split("\0") as Import));
      return now.length === then.length && now.every((script, i) => script === then[i]);
    };
    if (!this.#checked.has(kept) && kept.followed.every(isSame)) this.#checked.add(kept);
    return this.#checked.has(kept);
  }

  /** The modules that may supply `name` through the `export *` of `barrel`. */
  suppliersOf(barrel: Script, name: string): Step[] {
    if (barrel.record.stars.length === 0) return [];
    const { suppliers, consulted } = this.barrels.supplyOf(barrel, name, this.questions);
    for (const { specifier, importer } of consulted) this.load(specifier, importer.path, "import");
    return suppliers;
  }
}
