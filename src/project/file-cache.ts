import { readFileSync, statSync } from "node:fs";

/** File times can be this coarse, so the stamp of a file that is younger proves nothing. */
const CLOCK_GRAIN_MS = 2000;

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
    const stats = attempt(() => statSync(path, { throwIfNoEntry: false }));
    if (!stats?.isFile()) return undefined;
    if (this.oversize && stats.size > this.oversize.bytes) return this.oversize.derive(path);

    const stamp = `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}`;
    const known = this.#entries.get(path);
    if (known?.stamp === stamp && known.text === undefined) return known.value;

    const young = Date.now() - stats.ctimeMs < CLOCK_GRAIN_MS;
    const text = attempt(() => readFileSync(path, "utf8").replace(/^\uFEFF/, ""));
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
