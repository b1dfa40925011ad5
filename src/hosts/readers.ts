// A host keeps a file's compiled code when another file changes. So we keep each file's fingerprint,
// and after a change tell the host of just those whose output would now differ.
import { resolve } from "node:path";
import { inspectAsync, type Facts, type Job } from "../drivers/text";
import { lookAgain } from "../project/answers";
import { look } from "../project/disk";
import { withoutQuery } from "../project/project-file";
import type { Host } from "../modules/links";
import { Index } from "../reach";

/** The files that one environment has compiled, and its index. */
export class Readers {
  readonly index = new Index(true);

  readonly #byId = new Map<string, Pick<Facts, "fingerprint" | "answer"> & { job: Job }>();
  /** The files that have read something which has since changed. Their output may well be the same. */
  readonly #doubted = new Set<string>();

  remember(job: Job, { fingerprint, answer }: Facts): void {
    this.#byId.set(job.filename, { job, fingerprint, answer });
    this.#doubted.delete(job.filename);
    answer.watch(() => this.#doubted.add(job.filename));
  }

  has(id: string): boolean {
    return this.#byId.has(id);
  }

  /** A file that we have not compiled was kept by another process, and is not to be trusted. */
  async isStale(id: string, host: Host): Promise<boolean> {
    const { job, fingerprint } = this.#byId.get(id) ?? {};
    const facts = job && (await inspectAsync(job, { index: this.index, host }));
    if (!job || !facts || facts.fingerprint !== fingerprint) return true;
    // The same output may now rest on other files.
    if (this.#byId.get(id)?.job === job) this.remember(job, facts);
    return false;
  }

  /** `isEdit` is unset if a file came or went, after which the host may resolve any import otherwise. */
  noteChange(changed: string, isEdit: boolean): void {
    lookAgain();
    look(resolve(changed));
    if (isEdit) return;
    this.index.reset();
    for (const id of this.#byId.keys()) this.#doubted.add(id);
  }

  /** Looks for changes that no one has reported. */
  noteAnyChange(): void {
    this.index.refresh();
    for (const { answer } of this.#byId.values()) void answer.isCurrent;
  }

  /** Call once the index has caught up. */
  takeDoubted(): string[] {
    const ids = [...this.#doubted].filter((id) => this.#byId.has(id));
    this.#doubted.clear();
    return ids;
  }

  /** The files whose output has changed. Each is forgotten until it is compiled again. */
  async takeStale(host: Host): Promise<string[]> {
    await Promise.all(this.index.catchUp(host));
    const ids = this.takeDoubted();
    const answers = await Promise.all(ids.map((id) => this.isStale(id, host)));
    return ids.filter((id, i) => answers[i] && this.#byId.delete(id)).map(withoutQuery);
  }
}
