// While the dev server runs, tells the keeper of new receipts and of changes to the sources. The system's
// events make that quick. But some systems send none, and a watcher is lost with its folder, so it also polls.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { warnOnce } from "../../diagnostics";
import { attempt } from "../../project/attempt";
import { isCompilable } from "../../project/kinds";
import { isInstalled } from "../../project/package";
import type { Keeper } from "./keeper";
import type { Ledger } from "./ledger";

/** An editor's save is several events, and a page's first compilation many receipts. */
const [SAVE_MS, RECEIPTS_MS] = [10, 200];

/** It polls once a second, or as much more rarely as keeps it to a fiftieth of one core. */
const [POLL_MS, POLL_SHARE] = [1000, 50];

const statOf = (path: string): fs.Stats | undefined =>
  attempt(() => fs.statSync(path, { throwIfNoEntry: false }), "missing");

const stampOf = (stats: fs.Stats | undefined): string =>
  stats ? `${stats.ino} ${stats.ctimeMs} ${stats.size}` : "";

/** The hidden folders and `node_modules` are written to all the time, as by Next itself. */
const mayBeImported = (path: string): boolean =>
  !/[\\/](?:node_modules|\.[^\\/]*)$/.test(path) &&
  (isCompilable(path) || path.endsWith(".json") || !!statOf(path)?.isDirectory());

/** A folder's own stamp also changes when an editor saves a file in it. */
const listingOf = (folder: string): string =>
  (attempt(() => fs.readdirSync(folder), "missing") ?? [])
    .filter((name) => mayBeImported(join(folder, name)))
    .join("/");

export class Watcher {
  /** By folder. None of them keeps the process alive. */
  readonly #watchers = new Map<string, fs.FSWatcher>();
  /** The files and folders that the keeper's answers rest on, each with its stamp, which is empty if it was not there. */
  readonly #sources = new Map<string, string>();
  /** For each folder among them, the names in it that an import could lead to. */
  readonly #listings = new Map<string, string>();
  readonly #changed = new Set<string>();
  readonly #timers = new Map<number, NodeJS.Timeout>();

  constructor(
    private readonly keeper: Keeper,
    private readonly ledger: Ledger,
  ) {
    this.#watchSources(performance.timeOrigin);
    this.#poll();
  }

  #poll(): void {
    const start = performance.now();
    const hasChanged = (path: string, stamp: string): boolean => {
      const listing = this.#listings.get(path);
      if (stampOf(statOf(path)) === stamp) return false;
      return listing === undefined || listing !== listingOf(path);
    };
    for (const [path, stamp] of [...this.#sources]) if (hasChanged(path, stamp)) this.#note(path);
    if (this.ledger.isLost) this.#forget(this.ledger.receipts);
    if (this.keeper.isBehind) this.#soon(RECEIPTS_MS, () => this.keeper.catchUp());
    const delay = Math.max(POLL_MS, (performance.now() - start) * POLL_SHARE);
    setTimeout(() => this.#poll(), delay).unref();
  }

  #soon(delay: number, action: () => void): void {
    const run = (): void => {
      this.#timers.delete(delay);
      try {
        const start = Date.now();
        action();
        this.#watchSources(start);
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
    } catch {
      // Polling will find what changes there.
      return false;
    }
  }

  #forget(folder: string): void {
    this.#watchers.get(folder)?.close();
    this.#watchers.delete(folder);
  }

  /** The keeper has read them since `start`. One that changed meanwhile gets a stamp that nothing has. */
  #watchSources(start: number): void {
    this.#watch(this.ledger.receipts, () => this.#soon(RECEIPTS_MS, () => this.keeper.catchUp()));
    const folders = new Set<string>();
    for (const path of this.keeper.sources) {
      if (this.#sources.has(path) || isInstalled(path)) continue;
      const stats = statOf(path);
      this.#sources.set(path, stats && stats.ctimeMs >= start ? "unsure" : stampOf(stats));
      // A missing package.json may be as far up as the root of the disk, so polling will have to find it.
      if (stats) folders.add(dirname(path));
      if (!stats?.isDirectory()) continue;
      folders.add(path);
      this.#listings.set(path, listingOf(path));
    }
    const added = [...folders].filter((folder) => this.#watch(folder, (path) => this.#hear(path)));
    // A file may have changed after it was read, and before its folder was watched.
    if (added.length > 0) this.#soon(RECEIPTS_MS, () => this.keeper.catchUp());
  }

  #hear(path: string): void {
    if (this.#watchers.has(path) || mayBeImported(path)) this.#note(path);
  }

  #note(path: string): void {
    if (this.#watchers.has(path) || statOf(path)?.isDirectory()) this.#rewatch(path);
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
      isCompilable(path) && !!this.#sources.get(path) && !!statOf(path)?.isFile();
    const other = changed.find((path) => !isEdit(path));
    // After anything but an edit, every file is checked, and once is enough.
    for (const path of other ? [other] : changed) this.keeper.noteChange(path, !other);
    for (const path of changed) this.#sources.delete(path);
  }
}
