// While the dev server runs, tells the keeper of new receipts and of changes to the sources.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { warnOnce } from "../../diagnostics";
import { attempt } from "../../project/attempt";
import { isCompilable } from "../../project/kinds";
import { isInstalled } from "../../project/package";
import type { Keeper } from "./keeper";

/** An editor's save is several events, and a page's first compilation many receipts. */
const [SAVE_MS, RECEIPTS_MS] = [10, 200];

const statOf = (path: string): fs.Stats | undefined =>
  attempt(() => fs.statSync(path, { throwIfNoEntry: false }), "missing");

export class Watcher {
  /** By folder. None of them keeps the process alive. */
  readonly #watchers = new Map<string, fs.FSWatcher>();
  /** The files and folders that the keeper's answers rest on, and whether each was there. */
  readonly #sources = new Map<string, boolean>();
  readonly #changed = new Set<string>();
  readonly #timers = new Map<number, NodeJS.Timeout>();

  constructor(
    private readonly keeper: Keeper,
    receipts: string,
  ) {
    this.#watch(receipts, () => this.#soon(RECEIPTS_MS, () => keeper.catchUp()));
    this.#watchSources();
  }

  #soon(delay: number, action: () => void): void {
    const run = (): void => {
      this.#timers.delete(delay);
      try {
        action();
        this.#watchSources();
      } catch (error) {
        warnOnce(`call sites may be stale until the dev server is restarted: ${String(error)}`);
      }
    };
    if (!this.#timers.has(delay)) this.#timers.set(delay, setTimeout(run, delay).unref());
  }

  /** Gives whether the folder was not watched before. */
  #watch(folder: string, listener: (path: string) => void): boolean {
    if (this.#watchers.has(folder) || !statOf(folder)) return false;
    try {
      const watcher = fs.watch(folder, { persistent: false }, (_, name) =>
        listener(join(folder, name ?? "")),
      );
      this.#watchers.set(
        folder,
        watcher.on("error", () => this.#forget(folder)),
      );
      return true;
    } catch (error) {
      warnOnce(
        `cannot watch ${folder}, so after an edit there, restart the dev server: ${String(error)}`,
        "watch",
      );
      return false;
    }
  }

  #forget(folder: string): void {
    this.#watchers.get(folder)?.close();
    this.#watchers.delete(folder);
  }

  #watchSources(): void {
    const folders = new Set<string>();
    for (const path of this.keeper.sources) {
      if (this.#sources.has(path) || isInstalled(path)) continue;
      const stats = statOf(path);
      this.#sources.set(path, stats !== undefined);
      folders.add(dirname(path));
      if (stats?.isDirectory()) folders.add(path);
    }
    const added = [...folders].filter((folder) => this.#watch(folder, (path) => this.#hear(path)));
    // A file may have changed after it was read, and before its folder was watched.
    if (added.length > 0) this.#soon(RECEIPTS_MS, () => this.keeper.catchUp());
  }

  #hear(path: string): void {
    if (/[\\/](?:node_modules|\.[^\\/]*)$/.test(path)) return;
    const isFolder = this.#watchers.has(path) || statOf(path)?.isDirectory();
    if (!isFolder && !isCompilable(path) && !path.endsWith(".json")) return;
    if (isFolder) this.#rewatch(path);
    this.#changed.add(path);
    this.#soon(SAVE_MS, () => this.#report());
  }

  /** A folder that was removed and made again needs a new watcher, and so do those inside it. */
  #rewatch(folder: string): void {
    const isInside = (path: string): boolean =>
      path === folder || path.startsWith(join(folder, "/"));
    for (const path of [...this.#watchers.keys()].filter(isInside)) this.#forget(path);
    for (const path of [...this.#sources.keys()].filter(isInside)) this.#sources.delete(path);
    this.#watch(folder, (path) => this.#hear(path));
  }

  #report(): void {
    const changed = [...this.#changed];
    this.#changed.clear();
    const isEdit = (path: string): boolean =>
      isCompilable(path) && this.#sources.get(path) === true && !!statOf(path)?.isFile();
    const other = changed.find((path) => !isEdit(path));
    // After anything but an edit, every file is checked, and once is enough.
    for (const path of other ? [other] : changed) this.keeper.noteChange(path, !other);
    for (const path of changed) this.#sources.delete(path);
  }
}
