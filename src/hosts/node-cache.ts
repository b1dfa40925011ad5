// Keeps what `register` has compiled on disk, each file with all that its output rests on.
import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { threadId } from "node:worker_threads";
import { warningCount } from "../diagnostics";
import type { Facts } from "../drivers/text";
import { attempt, changedSince, digest, isUnchanged, witnessOf } from "../project/file-cache";
import { manifestPlaces } from "../project/manifests";
import { applyAlias, isPath } from "../project/resolve-module";
import type { Resolutions } from "../proof/resolve/modules";

export interface Compiled {
  /** Unset if the file needs nothing. */
  text: string | undefined;
  facts: Facts;
}

interface Entry extends Resolutions {
  key: string;
  witnesses: [path: string, witness: string][];
  text?: string | undefined;
}

/** Installing or building the package writes this file anew. */
const RELEASE = `${__filename} ${statSync(__filename).ctimeMs}`;

const folders = new Map<string, string | undefined>();

function cacheFor(folder: string): string | undefined {
  if (!folders.has(folder)) {
    const home = manifestPlaces(folder)
      .map((path) => join(path, "../node_modules"))
      .find(existsSync);
    folders.set(folder, home && join(home, ".cache/callsite.macro"));
  }
  return folders.get(folder);
}

function holds({ witnesses, alias, imports }: Entry): boolean {
  if (!witnesses.every((one) => isUnchanged(...one))) return false;
  if (imports.length === 0) return true;
  const { Modules } =
    require("../proof/resolve/modules") as typeof import("../proof/resolve/modules");
  const modules = new Modules(alias);
  return imports.every((one) => modules.leadsTo(...one));
}

/** A relative import means the same while its folders list the same names. Others are resolved again. */
function groundsOf({
  dependencies,
  manifests,
  resolutions,
}: Facts): Resolutions & { paths: string[] } {
  const { alias, imports = [] } = resolutions ?? {};
  const paths = new Set([...dependencies, ...manifests]);
  const others = imports.filter(([specifier, importer, , found]) => {
    if (!isPath(specifier) || applyAlias(specifier, alias) !== undefined) return true;
    const target = join(importer, "..", specifier);
    const isBeside = (path: string | null): boolean => !!path && dirname(path) === dirname(target);
    paths.add(dirname(target));
    return found.length === 0 || !found.every(isBeside);
  });
  return { alias, imports: others, paths: [...paths] };
}

function store(place: string, entry: Entry): void {
  const draft = `${place}.${process.pid}.${threadId}`;
  mkdirSync(dirname(place), { recursive: true });
  // It holds the source, which may be readable by its owner alone.
  writeFileSync(draft, JSON.stringify(entry), { mode: 0o600 });
  renameSync(draft, place);
}

/** The text that `compile` gives for the file. A cache that cannot be read or written is no error. */
export function cached(path: string, code: string, compile: () => Compiled): string | undefined {
  // A file's own source map is one more input, and a rare one.
  const isOff = !!process.env.CALLSITE_DISABLE_CACHE || code.includes("//# sourceMappingURL=");
  const folder = isOff ? undefined : cacheFor(dirname(path));
  if (folder === undefined) return compile().text;
  const place = join(folder, `${digest(path).slice(0, 32)}.json`);
  const key = digest([RELEASE, process.env.NODE_ENV, process.cwd(), path, code].join("\0"));
  const known = attempt(() => JSON.parse(readFileSync(place, "utf8")) as Entry);
  if (known?.key === key && attempt(() => holds(known))) return known.text;

  const [start, warnings] = [Date.now(), warningCount];
  const { text, facts } = compile();
  const { paths, ...resolutions } = groundsOf(facts);
  const witnesses = paths.map((one): [string, string] => [one, witnessOf(one)]);
  // A warning is due again next time.
  if (warningCount === warnings && !paths.some((one) => changedSince(one, start))) {
    attempt(() => store(place, { key, witnesses, text, ...resolutions }));
  }
  return text;
}
