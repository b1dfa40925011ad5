// The places on disk that some answers rest on, for a host to watch.
import type { Dependency } from "./answers";
import { snapshotsBehind } from "./disk";
import { isCompilable } from "./kinds";
import { isInstalled } from "./package";

export class Sources {
  /** Files, folders, and places where there is neither. None is installed. */
  readonly all = new Set<string>();
  /** The scripts and JSON files among them. A host watches the other kinds, such as style sheets, by itself. */
  readonly files = new Set<string>();
  /** Where such a file was looked for in vain. */
  readonly missing = new Set<string>();

  readonly #new = new Set<string>();
  readonly #seen = new WeakSet<Dependency>();

  add(answer: Dependency): this {
    for (const { path, isFile, exists } of snapshotsBehind(answer, this.#seen)) {
      if (isInstalled(`${path}/`)) continue;
      this.all.add(path);
      if (!isCompilable(path) && !path.endsWith(".json")) continue;
      if (isFile && !this.files.has(path)) this.#new.add(path);
      if (isFile) this.files.add(path);
      if (exists) this.missing.delete(path);
      else this.missing.add(path);
    }
    return this;
  }

  /** Those of the `files` that it has not given before. */
  takeNew(): string[] {
    const paths = [...this.#new];
    this.#new.clear();
    return paths;
  }
}
