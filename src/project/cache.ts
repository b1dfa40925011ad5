// The one cache on disk, shared by workers and runs. A file has one entry of each kind, and its key
// is inside, so an edit replaces the entry. A cache that cannot be read or written is only slower.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { threadId } from "node:worker_threads";
import { attempt } from "./attempt";
import { digest } from "./disk";
import { manifestPlaces } from "./manifests";
import { remember } from "./maps";
import { buildId } from "./package";

const DAY_MS = 24 * 60 * 60 * 1000;
const MAX_AGE_MS = 30 * DAY_MS;
const MAX_BYTES = 256 * 2 ** 20;

const folders = new Map<string, string | undefined>();
const opened = new Set<string>();

/** Our folder in the nearest `node_modules` that is not inside an installed package. */
export function cacheFolderFor(folder: string): string | undefined {
  const start = folder.replace(/[\\/]node_modules(?:[\\/].*)?$/, "");
  return remember(folders, start, () => {
    const home = manifestPlaces(start)
      .map((place) => join(place, "../node_modules"))
      .find(fs.existsSync);
    return home && join(home, ".cache/callsite.macro");
  });
}

/** Once a day, removes the entries that are old, and the oldest of those that are too many. */
function trim(folder: string): void {
  const statOf = (path: string): fs.Stats | undefined =>
    fs.statSync(path, { throwIfNoEntry: false });
  const mark = join(folder, "trimmed");
  if (Date.now() - (statOf(mark)?.mtimeMs ?? 0) < DAY_MS) return;
  fs.writeFileSync(mark, "");
  const files = fs.readdirSync(folder, { withFileTypes: true }).filter((one) => one.isFile());
  const entries = files.map(({ name }) => {
    const { mtimeMs = 0, size = 0 } = statOf(join(folder, name)) ?? {};
    return { path: join(folder, name), age: Date.now() - mtimeMs, size };
  });
  let bytes = 0;
  for (const { path, age, size } of entries.sort((a, b) => a.age - b.age)) {
    if ((bytes += size) > MAX_BYTES || age > MAX_AGE_MS) fs.rmSync(path, { force: true });
  }
}

export class Entry<T> {
  /** Unset if there is no cache. */
  readonly place: string | undefined;
  readonly #key: string;

  /** `kind` tells apart the entries about one `path`. `key` is all else that the value depends on. */
  constructor(path: string, kind: string, key = "") {
    const folder = process.env.CALLSITE_DISABLE_CACHE ? undefined : cacheFolderFor(dirname(path));
    this.place = folder && join(folder, digest(`${kind}\0${path}`));
    this.#key = buildId() + key;
  }

  /** The first line is a digest of the key and the rest, so damage is a miss. */
  read(): T | undefined {
    const { place } = this;
    const text = place && attempt(() => fs.readFileSync(place, "utf8"), "missing");
    if (!text) return undefined;
    const json = text.slice(text.indexOf("\n") + 1);
    return text.startsWith(digest(this.#key + json)) ? (JSON.parse(json) as T) : undefined;
  }

  /** Gives whether it could. */
  write(value: T): boolean {
    const { place } = this;
    if (place === undefined) return false;
    const json = JSON.stringify(value);
    const draft = `${place}.${process.pid}.${threadId}`;
    const store = (): true => {
      if (!opened.has(dirname(place))) {
        fs.mkdirSync(dirname(place), { recursive: true });
        opened.add(dirname(place));
        trim(dirname(place));
      }
      // It may hold source, which may be readable by its owner alone.
      fs.writeFileSync(draft, `${digest(this.#key + json)}\n${json}`, { mode: 0o600 });
      fs.renameSync(draft, place);
      return true;
    };
    if (attempt(store, "missing")) return true;
    opened.delete(dirname(place));
    attempt(() => fs.unlinkSync(draft), "missing");
    return false;
  }
}

/** What `compute` gives, which depends on nothing but `key`. */
export function cached<T>(path: string, kind: string, key: string, compute: () => T): T {
  const entry = new Entry<T>(path, kind, key);
  let value = entry.read();
  if (value === undefined) entry.write((value = compute()));
  return value;
}
