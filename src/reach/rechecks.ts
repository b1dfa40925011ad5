// Babel, Node and Metro do not say when files change. To compare all that a file can reach with the
// disk, for each file, would make a build quadratic. So the whole graph is compared now and then.
//
// Between two comparisons no call gets a wrong site, since a proof looks at every file that it
// follows. A function that has only just become tracked, two or more imports away, may be missed.

/** So a graph with no more imports than this is compared for every file. */
const IMPORTS_PER_FILE = 32;
/** After a rest this long, someone may have been editing. */
const PAUSE_MS = 1000;

export class Rechecks {
  readonly #compiled = new Set<string>();
  #credit = 0;
  #workedAt = performance.now();

  /** Whether to compare a graph of `size` imports before a compilation, which `key` names. */
  isDue(key: string, size: number): boolean {
    // A file that comes a second time starts another build.
    const isNewBuild = this.#compiled.has(key);
    if (isNewBuild) this.#compiled.clear();
    this.#compiled.add(key);
    this.#credit += IMPORTS_PER_FILE;
    const isDue =
      isNewBuild || this.#credit >= size || performance.now() - this.#workedAt > PAUSE_MS;
    if (isDue) this.#credit = 0;
    return isDue;
  }

  noteWork(): void {
    this.#workedAt = performance.now();
  }
}
