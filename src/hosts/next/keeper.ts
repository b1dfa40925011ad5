// Keeps the ledger true: whenever a receipt's fingerprint is no longer its file's, marks that file.
import { jobOf } from "../../drivers/job";
import { inspect } from "../../drivers/text";
import type { Host } from "../../modules/links";
import { warnOnce } from "../../diagnostics";
import { digest, look } from "../../project/disk";
import { remember } from "../../project/maps";
import { Readers } from "../readers";
import type { Ledger, Receipt } from "./ledger";
import { anyLayer, tsconfigsOfApp } from "./resolver";

/** The receipts that were written under the same options. */
class Group {
  readonly readers = new Readers();
  /** By the file's path, and then by their own names. */
  readonly receipts = new Map<string, Map<string, Receipt>>();
  #host: Host | undefined;

  constructor(private readonly sample: Receipt) {}

  /** The files and folders in which a change may change a fingerprint. */
  get sources(): string[] {
    const { build, settings } = this.sample;
    return [
      ...this.receipts.keys(),
      ...this.readers.index.sources.all,
      ...tsconfigsOfApp(build.root ?? "", settings),
    ];
  }

  get #resolver(): Host {
    const { build, settings } = this.sample;
    return (this.#host ??= anyLayer(build.root ?? process.cwd(), settings));
  }

  /** The files whose fingerprints the changes that were noted may have changed. */
  takeDoubted(): string[] {
    // This resolver answers at once.
    void this.readers.index.catchUp(this.#resolver);
    return this.readers.takeDoubted();
  }

  /** The files that a change can reach. */
  reachedBy(changed: string, isEdit: boolean): string[] {
    if (!isEdit) this.#host = undefined;
    this.readers.noteChange(changed, isEdit);
    return [changed, ...this.takeDoubted(), ...(isEdit ? [] : this.receipts.keys())];
  }

  /** `undefined` if the file is gone, or cannot be read. */
  fingerprintOf(path: string): string | undefined {
    const job = jobOf(path, look(path).content, this.sample.build);
    const host = this.#resolver;
    const facts = look(path).isFile ? inspect(job, { index: this.readers.index, host }) : undefined;
    if (facts) this.readers.remember(job, facts);
    return facts?.fingerprint;
  }
}

export class Keeper {
  readonly #groups = new Map<string, Group>();
  readonly #read = new Set<string>();
  /** The files that were marked since the sources last changed. */
  readonly #marked = new Set<string>();
  #edits = 0;
  #resets = 0;

  constructor(private readonly ledger: Ledger) {}

  get sources(): string[] {
    return [...this.#groups.values()].flatMap(({ sources }) => sources);
  }

  /** Whether there are receipts to check. */
  get isBehind(): boolean {
    return this.ledger.isLost || this.ledger.names.some((name) => !this.#read.has(name));
  }

  /** Checks the receipts that have come since the last call, and looks for changes that no one has reported. */
  catchUp(): void {
    if (this.ledger.isLost) {
      for (const known of [this.#groups, this.#read]) known.clear();
      this.#announce(false);
      this.ledger.startAgain();
    }
    for (const group of this.#groups.values()) {
      group.readers.noteAnyChange();
      const reached = group.takeDoubted();
      if (reached.length > 0) this.#announce(true);
      for (const path of reached) this.#check(group, path);
    }
    for (const name of this.ledger.names) {
      const receipt = this.#read.has(name) ? undefined : this.ledger.read(name);
      if (!receipt) continue;
      this.#read.add(name);
      const key = JSON.stringify([receipt.build, receipt.settings]);
      const group = remember(this.#groups, key, () => new Group(receipt));
      remember(group.receipts, receipt.path, () => new Map<string, Receipt>()).set(name, receipt);
      this.#check(group, receipt.path);
    }
  }

  /** Gives again the warnings of the files that Turbopack will not compile again. */
  repeatWarnings(): void {
    const receipts = [...this.#groups.values()].flatMap((group) => [...group.receipts.values()]);
    for (const { path, warned } of receipts.flatMap((byName) => [...byName.values()])) {
      const isCurrent = warned && warned.text === digest(look(path).content);
      for (const warning of isCurrent ? warned.warnings : []) warnOnce(...warning);
    }
  }

  /** `isEdit` is unset if the file came or went, or may bear on where imports lead. */
  noteChange(changed: string, isEdit: boolean): void {
    this.#announce(isEdit);
    for (const group of this.#groups.values())
      for (const path of new Set(group.reachedBy(changed, isEdit))) this.#check(group, path);
  }

  /** Tells the loader's processes, before any of them is made to run. */
  #announce(isEdit: boolean): void {
    if (isEdit) this.#edits++;
    else this.#resets++;
    this.ledger.news = `${process.pid}.${this.#resets} ${this.#edits}`;
    this.#marked.clear();
  }

  #check(group: Group, path: string): void {
    const receipts = group.receipts.get(path);
    if (!receipts?.size) return;
    const fingerprint = group.fingerprintOf(path);
    const stale = [...receipts].filter(([, receipt]) => receipt.fingerprint !== fingerprint);
    // A file that has no fingerprint would be marked, and compiled, for ever.
    const isHopeless =
      this.#marked.has(path) && stale.every(([, receipt]) => receipt.fingerprint === "");
    if (stale.length === 0 || isHopeless) return;
    for (const [name] of stale) {
      receipts.delete(name);
      this.#read.delete(name);
    }
    this.ledger.mark(
      path,
      stale.map(([name]) => name),
    );
    this.#marked.add(path);
  }
}
