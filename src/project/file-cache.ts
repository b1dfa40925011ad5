import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, type Stats } from "node:fs";

/** File times can be this coarse, so the stamp of a file that is younger proves nothing. */
const CLOCK_GRAIN_MS = 2000;

const statOf = (path: string): Stats | undefined =>
  attempt(() => statSync(path, { throwIfNoEntry: false }));
const stampFrom = ({ ino, size, mtimeMs, ctimeMs }: Stats): string =>
  `${ino}:${size}:${mtimeMs}:${ctimeMs}`;
const isYoung = ({ ctimeMs }: Stats): boolean => Date.now() - ctimeMs < CLOCK_GRAIN_MS;

function digestOf(path: string, stats: Stats): string {
  const content = attempt(() =>
    stats.isFile() ? readFileSync(path) : readdirSync(path).join("/"),
  );
  return `#${digest(content ?? "")}`;
}

export const digest = (content: string | Buffer): string =>
  createHash("sha256").update(content).digest("hex");

/** A record of a file or folder as it is now, or of its absence. */
export function witnessOf(path: string): string {
  const stats = statOf(path);
  return !stats ? "" : isYoung(stats) ? digestOf(path, stats) : stampFrom(stats);
}

export function isUnchanged(path: string, witness: string): boolean {
  const stats = statOf(path);
  return (
    witness === (!stats ? "" : witness.startsWith("#") ? digestOf(path, stats) : stampFrom(stats))
  );
}

export const changedSince = (path: string, time: number): boolean =>
  (statOf(path)?.ctimeMs ?? 0) >= time;

/** A value that changes when a folder gains or loses a name, unless it is too soon to tell. */
export function folderStamp(path: string): string | undefined {
  const stats = statOf(path);
  return stats && !isYoung(stats) ? stampFrom(stats) : undefined;
}

export const withoutBom = (text: string): string => text.replace(/^\uFEFF/, "");

export const readText = (path: string): string => withoutBom(readFileSync(path, "utf8"));

interface Entry<T> {
  value: T;
  stamp: string;
  /** Kept, to compare with, for as long as the stamp cannot be trusted. */
  text: string | undefined;
}

/** A value derived from each file, computed again only when the file has changed. */
export class FileCache<T> {
  readonly #entries = new Map<string, Entry<T>>();

  constructor(
    private readonly derive: (path: string, text: string) => T,
    private readonly oversize?: { bytes: number; derive: (path: string) => T },
  ) {}

  /** `undefined` if there is no such file, or it cannot be read. */
  get(path: string): T | undefined {
    const stats = statOf(path);
    if (!stats?.isFile()) return undefined;
    if (this.oversize && stats.size > this.oversize.bytes) return this.oversize.derive(path);

    const stamp = stampFrom(stats);
    const known = this.#entries.get(path);
    if (known?.stamp === stamp && known.text === undefined) return known.value;

    const young = isYoung(stats);
    const text = attempt(() => readText(path));
    if (text === undefined) return undefined;
    const value = known?.text === text ? known.value : this.derive(path, text);
    this.#entries.set(path, { value, stamp, text: young ? text : undefined });
    return value;
  }
}

/** The result of `action`, or `undefined` if it throws. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
