// Turbopack runs a loader again only if its file, or a file that it depends on, has changed. A file's
// output depends on other files only through its fingerprint, so it depends on a marker instead of on them:
//
// 1. The loader, in whichever process of the pool, writes down a receipt: this file was compiled with
//    this fingerprint. It depends on the file's marker, which usually does not exist.
// 2. The process that loaded Next's configuration, the keeper, checks every receipt before a run and
//    while the dev server runs. If a fingerprint is no longer true, it writes something new to the marker.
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

const CONFIGURATIONS = ["js", "mjs", "cjs", "ts", "mts"].map((end) => `next.config.${end}`);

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

  /** The ledger of the application that is being run from here. `undefined` if none can be written. */
  static open(distDir: string, mode: string): Ledger | undefined {
    const cwd = process.cwd();
    const cache = cacheFolderFor(cwd);
    if (cache === undefined) return undefined;
    // Turbopack watches each folder above a marker. Inside our cache, it would wait for every entry to be written.
    const ours = join(`${cache}-next`, digest(`${cwd}\0${distDir}\0${mode}`));
    // Under `next build web`, nothing says where the application is.
    const isHere = CONFIGURATIONS.some((name) => fs.existsSync(join(cwd, name)));
    const folder = isHere
      ? resolve(cwd, distDir, "cache/callsite.macro", mode)
      : join(ours, "ledger");
    return attempt(() => {
      const known = textIfAny(join(folder, "id"));
      const id = known?.startsWith(buildId()) ? known : `${buildId()} ${randomUUID()}`;
      if (id !== known) {
        fs.rmSync(folder, { recursive: true, force: true });
        writeWhole(join(folder, "id"), id);
      }
      const ledger = new Ledger({ folder, markers: join(ours, "markers"), id });
      ledger.#restore();
      return ledger;
    }, "missing");
  }

  #restore(): void {
    for (const folder of [this.receipts, this.place.markers])
      fs.mkdirSync(folder, { recursive: true });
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
