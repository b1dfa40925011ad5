// What the disk holds. A path has the same snapshot for as long as it is unchanged, and to `look` at
// one makes the running work depend on it.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, type Stats } from "node:fs";
import { behind, Dependency, dependOn } from "./answers";
import { attempt } from "./attempt";

/** File times can be this coarse, so the stamp of a file that is younger proves nothing. */
const CLOCK_GRAIN_MS = 2000;

export const digest = (content: string): string =>
  createHash("sha256").update(content).digest("hex").slice(0, 32);

export const withoutBom = (text: string): string => text.replace(/^\uFEFF/, "");

/** This and `textIfAny` leave no record, so they are not for the index or the proofs. */
export const readText = (path: string): string => withoutBom(readFileSync(path, "utf8"));

export const textIfAny = (path: string): string | undefined =>
  attempt(() => readText(path), "missing");

const NO_THROW = { throwIfNoEntry: false };

const isSame = (a: Stats | undefined, b: Stats | undefined): boolean =>
  a?.ctimeMs === b?.ctimeMs &&
  a?.mtimeMs === b?.mtimeMs &&
  a?.size === b?.size &&
  a?.ino === b?.ino;

const isYoung = (stats: Stats | undefined): boolean =>
  !!stats && Date.now() - stats.ctimeMs < CLOCK_GRAIN_MS;

const snapshots = new Map<string, Snapshot>();

/** A file, a folder, or the absence of both. */
export class Snapshot extends Dependency {
  #content: string | undefined;
  #isYoung: boolean;

  readonly #stats: Stats | undefined;

  constructor(readonly path: string) {
    super(() => this.#isUnchanged());
    this.#stats = this.#stat();
    this.#isYoung = isYoung(this.#stats);
    if (this.#isYoung) this.#content = this.#read();
  }

  get isFile(): boolean {
    return this.#stats?.isFile() ?? false;
  }

  get exists(): boolean {
    return this.#stats !== undefined;
  }

  /** It had only just been written when it was last looked at. */
  get isYoung(): boolean {
    return this.#isYoung;
  }

  get size(): number {
    return this.#stats?.size ?? 0;
  }

  /** A file's text, or a folder's names with `/` between them. */
  get content(): string {
    return (this.#content ??= this.#read());
  }

  #isUnchanged(): boolean {
    const stats = this.#stat();
    const wasYoung = this.#isYoung;
    this.#isYoung &&= isYoung(stats);
    return isSame(stats, this.#stats) && (!wasYoung || this.#read() === this.#content);
  }

  /** What lets another process tell that the path is as it is here. */
  get seal(): string {
    return this.#isYoung ? `#${digest(this.content)}` : this.#stamp;
  }

  matches(seal: string): boolean {
    return seal === (seal.startsWith("#") ? `#${digest(this.content)}` : this.#stamp);
  }

  get #stamp(): string {
    const { ino, size, mtimeMs, ctimeMs } = this.#stats ?? {};
    return [ino, size, mtimeMs, ctimeMs].join();
  }

  #stat(): Stats | undefined {
    return attempt(() => statSync(this.path, NO_THROW), "missing");
  }

  #read(): string {
    const { path } = this;
    if (this.isFile) return textIfAny(path) ?? "";
    return (this.exists && attempt(() => readdirSync(path).sort().join("/"), "missing")) || "";
  }
}

export function look(path: string): Snapshot {
  let snapshot = snapshots.get(path);
  if (!snapshot?.isCurrent) snapshots.set(path, (snapshot = new Snapshot(path)));
  dependOn(snapshot);
  return snapshot;
}

/** What `start` has looked at on the disk, itself or through other answers. `seen` is as for `behind`. */
export const snapshotsBehind = (start: Dependency, seen?: WeakSet<Dependency>): Snapshot[] =>
  behind(start, seen).filter((read) => read instanceof Snapshot);

export type Seals = [path: string, seal: string][];

export const sealsOf = (paths: readonly string[]): Seals =>
  paths.map((path) => [path, look(path).seal]);

export const allHold = (seals: Seals): boolean =>
  seals.every(([path, seal]) => look(path).matches(seal));

/** A function of a path, computed again only when what is there has changed. */
export function derived<T>(derive: (snapshot: Snapshot) => T): (path: string) => T {
  const values = new WeakMap<Snapshot, T>();
  return (path) => {
    const snapshot = look(path);
    if (!values.has(snapshot)) values.set(snapshot, derive(snapshot));
    return values.get(snapshot) as T;
  };
}
