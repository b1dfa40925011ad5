// Turbopack runs a loader again only if its file, or a file that it depends on, has changed. A file's
// output depends on other files only through its fingerprint, so it depends on a marker instead of on them:
//
// 1. The loader, in whichever process of the pool, writes down a receipt: this file was compiled with
//    this fingerprint. It depends on the file's marker, which usually does not exist.
// 2. The process that loaded Next's configuration, the keeper, checks every receipt before a run and
//    while the dev server runs. If a fingerprint is no longer true, it writes something new to the marker.
//
// Unless the ledger is known to be whole, and to belong to the cache that Turbopack is using, every file is
// compiled again: between runs by giving the ledger a new id, and in a dev server by a marker for all files.
//
// The ledger is those receipts and markers on disk. Loading this file loads no compiler.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { threadId } from "node:worker_threads";
import type { Warning } from "../../diagnostics";
import type { Build } from "../../drivers/job";
import { attempt } from "../../project/attempt";
import { cacheFolderFor } from "../../project/cache";
import { digest, textIfAny } from "../../project/disk";
import { buildId } from "../../project/package";
import { applicationFolder } from "./build";
import type { LedgerPlace, TurbopackSettings } from "./settings";

export interface Receipt {
  path: string;
  /** Empty if the file could not be read. */
  fingerprint: string;
  build: Build;
  settings: TurbopackSettings;
  /** What compiling the text with this digest warned of. A build that uses the kept output warns again. */
  warned?: { text: string; warnings: Warning[] } | undefined;
}

/** Among the receipts, so that it goes when they do. */
const ID = "receipts/.id";

/** Stands for a path, in the marker that every file of a dev server depends on. */
export const EVERY_FILE = "*";

/** So that no reader finds half of it. */
function writeWhole(path: string, text: string): void {
  const draft = `${path}.${process.pid}.${threadId}`;
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(draft, text);
  fs.renameSync(draft, path);
}

const namesIn = (folder: string): string[] =>
  (attempt(() => fs.readdirSync(folder), "missing") ?? []).filter((name) => !name.includes("."));

export class Ledger {
  readonly receipts: string;
  /** A copy of the markers, from which they are put back if `node_modules` has been replaced. */
  readonly #copies: string;

  constructor(readonly place: LedgerPlace) {
    this.receipts = join(place.folder, "receipts");
    this.#copies = join(place.folder, "markers");
  }

  /**
   * The ledger of the application that is being run. `undefined` if none can be written. One that was kept
   * under other `options` is of no use. `current` is the id that an earlier process of the same run has found.
   */
  static open(
    distDir: string,
    mode: string,
    options: object,
    current: string | undefined,
  ): Ledger | undefined {
    const app = applicationFolder();
    const start = app ?? process.cwd();
    const cache = cacheFolderFor(start);
    if (cache === undefined) return undefined;
    // Turbopack watches each folder above a marker. Inside our cache, it would wait for every entry to be written.
    const ours = join(`${cache}-next`, digest(`${start}\0${distDir}\0${mode}`));
    const folder = app ? resolve(app, distDir, "cache/callsite.macro", mode) : join(ours, "ledger");
    const owner = digest(buildId() + JSON.stringify(options));
    const withId = (id: string): Ledger =>
      new Ledger({ folder, markers: join(ours, "markers"), id });
    return attempt(() => {
      const known = textIfAny(join(folder, ID)) ?? "";
      if (known === current) return withId(known);
      // One that does not lie in Next's cache may have been restored from another build than that was.
      let ledger = withId(known);
      if (
        !app ||
        !known.startsWith(owner) ||
        !ledger.names.every((name) => ledger.#isIntact(name))
      ) {
        fs.rmSync(folder, { recursive: true, force: true });
        ledger = withId(`${owner} ${randomUUID()}`);
        writeWhole(join(folder, ID), ledger.place.id);
      }
      ledger.#restore();
      return ledger;
    }, "missing");
  }

  #isIntact(name: string): boolean {
    return digest(textIfAny(join(this.receipts, name)) ?? "") === name;
  }

  /** Whether the receipts have been deleted since it was opened. */
  get isLost(): boolean {
    return textIfAny(join(this.place.folder, ID)) === undefined;
  }

  /** Turbopack may begin a build by running again what it had kept under an earlier ledger, and then drop that. */
  get isReplaced(): boolean {
    const { id, folder } = this.place;
    return (textIfAny(join(folder, ID)) ?? id) !== id;
  }

  /** After a loss, makes the dev server compile every file again, which brings new receipts. */
  startAgain(): void {
    fs.mkdirSync(this.receipts, { recursive: true });
    this.mark(EVERY_FILE, this.names);
    writeWhole(join(this.place.folder, ID), this.place.id);
  }

  #restore(): void {
    fs.mkdirSync(this.place.markers, { recursive: true });
    for (const name of namesIn(this.#copies)) {
      const [copy, marker] = [join(this.#copies, name), join(this.place.markers, name)];
      if (textIfAny(copy) !== textIfAny(marker)) fs.copyFileSync(copy, marker);
    }
  }

  /** Changes whenever the keeper has seen the sources change. */
  get news(): string {
    return textIfAny(join(this.place.folder, "news")) ?? "";
  }

  set news(text: string) {
    writeWhole(join(this.place.folder, "news"), text);
  }

  markerOf(path: string): string {
    return join(this.place.markers, digest(path));
  }

  /** Makes Turbopack compile the file again, and removes its `stale` receipts. */
  mark(path: string, stale: readonly string[]): void {
    const text = randomUUID();
    // The copy goes first, so that a keeper that is killed here loses nothing.
    writeWhole(join(this.#copies, digest(path)), text);
    for (const name of stale) fs.rmSync(join(this.receipts, name), { force: true });
    fs.mkdirSync(this.place.markers, { recursive: true });
    fs.writeFileSync(this.markerOf(path), text);
  }

  /** Gives whether it could. */
  add(receipt: Receipt): boolean {
    if (this.isReplaced) return false;
    const text = JSON.stringify(receipt);
    const path = join(this.receipts, digest(text));
    return fs.existsSync(path) || !!attempt(() => (writeWhole(path, text), true), "missing");
  }

  get names(): string[] {
    return namesIn(this.receipts);
  }

  read(name: string): Receipt | undefined {
    return attempt(
      () => JSON.parse(textIfAny(join(this.receipts, name)) ?? "") as Receipt,
      "syntax",
    );
  }
}
