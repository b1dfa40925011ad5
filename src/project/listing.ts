import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { attempt } from "./attempt";
import { isCompilable } from "./kinds";

/** The scripts in a folder and below it. */
export class Listing {
  readonly scripts: string[] = [];

  readonly #folders = new Set<string>();
  /** The links, and the folders that were left out. */
  readonly #unread = new Set<string>();

  constructor(root: string, isLeftOut: (folder: string) => boolean) {
    this.#folders.add(root);
    for (const folder of this.#folders) {
      const entries = attempt(() => readdirSync(folder, { withFileTypes: true }), "missing");
      for (const entry of entries ?? []) {
        const path = join(folder, entry.name);
        if (entry.isDirectory() && !isLeftOut(path)) this.#folders.add(path);
        else if (!entry.isFile()) this.#unread.add(path).add(path.replace(/\.\w+$/, ""));
        else if (isCompilable(path)) this.scripts.push(path);
      }
    }
  }

  /** Whether the script that an import of `path` means, if there is one, is among these. */
  covers(path: string): boolean {
    const names = [path, path.replace(/\.\w+$/, ""), join(path, "index")];
    return this.#folders.has(dirname(path)) && !names.some((name) => this.#unread.has(name));
  }
}
