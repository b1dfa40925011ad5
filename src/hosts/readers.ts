// A host keeps a file's compiled code when another file changes. So we keep each file's fingerprint,
// and after a change tell the host of just those whose output would now differ.
import { resolve } from "node:path";
import { remember } from "../project/maps";
import { inspectAsync, type Facts, type Job } from "../drivers/text";
import { look } from "../project/disk";
import { isInstalled } from "../project/package";
import { withoutQuery } from "../project/project-file";
import type { Host } from "../modules/links";
import { Index } from "../reach";

interface Reader {
  job: Job;
  fingerprint: string;
}

/** The files that one environment has compiled, and its index. */
export class Readers {
  readonly index = new Index(true);
  readonly #byId = new Map<string, Reader>();
  readonly #manifests = new Set<string>();
  readonly #watched = new Set<string>();
  /** By the path of a module, the files whose fingerprints were made with its help. */
  readonly #readersOf = new Map<string, Set<string>>();
  #known = 0;

  remember(job: Job, { fingerprint, inquiry }: Facts): void {
    this.#byId.set(job.filename, { job, fingerprint });
    for (const path of inquiry?.consulted ?? [])
      remember(this.#readersOf, path, () => new Set<string>()).add(job.filename);
    for (const path of inquiry?.project?.manifests ?? [])
      if (look(path).exists) this.#manifests.add(path);
  }

  has(id: string): boolean {
    return this.#byId.has(id);
  }

  /** All that a watcher is to watch for us. */
  get files(): string[] {
    return [...this.index.files, ...this.#manifests].filter((path) => !isInstalled(path));
  }

  /** Those of the `files` that were not given before. */
  newFiles(): string[] {
    const known = this.index.files.size + this.#manifests.size;
    if (known === this.#known) return [];
    this.#known = known;
    return this.files.filter((path) => !this.#watched.has(path) && this.#watched.add(path));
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

  /** Tells the index of a change, and gives the files that it can reach. `isEdit` is unset if a file came or went. */
  reachedBy(changed: string, isEdit: boolean): string[] {
    const path = resolve(changed);
    const affected = isEdit && !this.#manifests.has(path) ? this.index.edited(path) : undefined;
    if (affected) return this.#readersOfAny(affected);
    this.index.reset();
    return [...this.#byId.keys()];
  }

  /** The same for changes that no one has reported, which takes a look at every module. */
  reachedByAny(): string[] {
    this.index.refresh();
    return this.#readersOfAny(this.index.takeAffected());
  }

  #readersOfAny(paths: readonly string[]): string[] {
    return [...new Set(paths.flatMap((path) => [...(this.#readersOf.get(path) ?? [])]))];
  }

  /** Those of the files whose output has changed. Each is forgotten until it is compiled again. */
  async takeStale(reached: readonly string[], host: Host): Promise<string[]> {
    const ids = reached.filter((id) => this.#byId.has(id));
    const answers = await Promise.all(ids.map((id) => this.isStale(id, host)));
    return ids.filter((id, i) => answers[i] && this.#byId.delete(id)).map(withoutQuery);
  }
}
