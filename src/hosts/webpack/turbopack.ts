// Turbopack runs loaders in a pool of processes, and runs one again only if a dependency has changed.
// Each run of Next sets a variable anew, so nothing that an earlier run kept is trusted unchecked.
// While the dev server runs, a file depends on a marker that holds its fingerprint. Only a file that
// no other has led to, such as a page, depends on the sources, and it rewrites the markers of those.
import { existsSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { jobOf, type Build } from "../../drivers/job";
import {
  inspect,
  transform,
  transformAsync,
  type Facts,
  type Job,
  type Result,
} from "../../drivers/text";
import { Entry } from "../../project/cache";
import { look, withoutBom } from "../../project/disk";
import { manifestPlaces } from "../../project/manifests";
import { remember } from "../../project/maps";
import { isInstalled } from "../../project/package";
import { isPath } from "../../project/resolve-module";
import { codeOf, unresolvedOf, type Host } from "../../modules/links";
import { Index } from "../../reach";
import type { Reach } from "../../reach/inquiry";
import { askLoader, manifestsOf, type LoaderContext } from "./context";

/** Turbopack counts the variables that a loader reads among its dependencies. */
export const RUN = "CALLSITE_NEXT_RUN";

export interface TurbopackSettings {
  /** Before Next 16, a question that Turbopack cannot answer fails the build. */
  isOld: boolean;
  /** Empty unless the user has set it. */
  root: string;
  aliases: Record<string, unknown>;
  extensions: string[];
}

const LOCKFILES = ["package-lock.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock", "bun.lockb"];

const visible = new Map<string, Promise<unknown> | boolean>();

/** Turbopack fails the build over any path outside its root. That holds at least the nearest lock file. */
async function sees(
  context: LoaderContext,
  path: string,
  { isOld, root }: TurbopackSettings,
): Promise<boolean> {
  const { rootContext } = context;
  if (path.startsWith(rootContext + sep)) return true;
  const isRoot = (folder: string): boolean =>
    LOCKFILES.some((name) => look(join(folder, name)).exists);
  const sure = root || manifestPlaces(rootContext).map(dirname).find(isRoot);
  if (isOld || root) return sure !== undefined && path.startsWith(resolve(sure) + sep);
  const ask = (): Promise<unknown> =>
    context
      .getResolve({})(rootContext, path)
      .catch(() => false);
  return !!(await remember(visible, path, ask));
}

/** Each path or package in a value of `resolveAlias`, under whatever condition. */
const targetsOf = (value: unknown): string[] =>
  typeof value === "string" ? [value] : Object.values(value ?? {}).flatMap(targetsOf);

function aliasedTo(specifier: string, aliases: Record<string, unknown>): string[] {
  return Object.entries(aliases).flatMap(([from, to]) => {
    const [before = "", after] = from.split("*");
    const matches =
      after === undefined
        ? specifier === from
        : specifier.startsWith(before) && specifier.endsWith(after);
    const middle = specifier.slice(before.length, specifier.length - (after?.length ?? 0));
    return matches ? targetsOf(to).map((target) => target.replace("*", () => middle)) : [];
  });
}

/** One process serves every layer, and those resolve unalike. So the index takes all that an import may mean. */
function anyLayer(root: string, { aliases, extensions }: TurbopackSettings): Host {
  const doubled = extensions.filter((extension) => extension.lastIndexOf(".") > 0);
  return {
    redirects: (specifier) => doubled.length > 0 || aliasedTo(specifier, aliases).length > 0,
    resolve(specifier, importer, how) {
      const aliased = aliasedTo(specifier, aliases).map((to) =>
        isPath(to) ? resolve(root, to) : to,
      );
      const found = (aliased.length > 0 ? aliased : [specifier])
        .flatMap((name) => [name, ...doubled.map((extension) => name + extension)])
        .flatMap((name) => codeOf([name, importer, how]));
      return found.length > 0 ? [...new Set(found)] : undefined;
    },
  };
}

function thisLayer(context: LoaderContext, settings: TurbopackSettings): Host {
  const isAliased = (specifier: string): boolean =>
    aliasedTo(specifier, settings.aliases).length > 0;
  return {
    redirects: (specifier) => settings.extensions.length > 0 || isAliased(specifier),
    async resolve(specifier, importer, how) {
      const mayAsk = settings.isOld
        ? isAliased(specifier)
        : await sees(context, importer, settings);
      return mayAsk ? askLoader(context)(specifier, importer, how) : undefined;
    },
  };
}

class Session {
  readonly reach: Reach;
  readonly #roots = new Set<string>();
  /** The files that a root leads to, each with the generation in which its marker was last checked. */
  readonly #covered = new Map<string, number>();

  constructor(
    private readonly build: Build,
    settings: TurbopackSettings,
  ) {
    this.reach = { index: new Index(build.production), host: anyLayer(build.root ?? "", settings) };
  }

  /** What a file is to depend on, while the dev server runs. `undefined` if there can be no marker. */
  dependenciesOf({ filename, code }: Job, { fingerprint, inquiry }: Facts): string[] | undefined {
    const marker = this.#markerOf(filename, withoutBom(code));
    if (!marker.place || (marker.read() !== fingerprint && !marker.write(fingerprint)))
      return undefined;
    if (!this.#covered.has(filename)) this.#roots.add(filename);
    if (!this.#roots.has(filename)) return [marker.place];
    const { dependencies = [] } = inquiry ?? {};
    for (const path of dependencies) if (!isInstalled(path)) this.#check(path);
    return [marker.place, ...dependencies];
  }

  #markerOf(path: string, code: string): Entry<string> {
    return new Entry(path, `marker ${JSON.stringify(this.build)} ${code}`);
  }

  #check(path: string): void {
    const { generation } = this.reach.index;
    if (this.#covered.get(path) === generation) return;
    this.#covered.set(path, generation);
    const code = look(path).content;
    const marker = this.#markerOf(path, code);
    const marked = marker.read();
    if (marked === undefined) return;
    const now = inspect(jobOf(path, code, this.build), this.reach)?.fingerprint ?? "";
    if (now !== marked) marker.write(now);
  }
}

const sessions = new Map<string, Session>();

export async function compileInTurbopack(
  context: LoaderContext,
  job: Job,
  build: Build,
  settings: TurbopackSettings = { isOld: false, root: "", aliases: {}, extensions: [] },
): Promise<Result> {
  const session = remember(
    sessions,
    JSON.stringify([build, settings]),
    () => new Session(build, settings),
  );
  let result = transform(job, session.reach);
  const followed = [...(result.inquiry?.verdict?.modules.followed.values() ?? [])];
  const isAmbiguous = followed.some(({ paths }) => paths.length > 1);
  if (isAmbiguous)
    result = await transformAsync(job, { index: new Index(), host: thisLayer(context, settings) });

  const isNewRun = !!process.env[RUN];
  const seen = async (paths: readonly string[]): Promise<string[]> => {
    const answers = await Promise.all(
      paths.map(async (path) => existsSync(path) && sees(context, path, settings)),
    );
    return paths.filter((_, i) => answers[i]);
  };
  if (isNewRun && job.production) return result;
  const canMark =
    isNewRun && !isAmbiguous && !job.upstream?.map && job.upstream?.saved === undefined;
  const marked = (canMark && session.dependenciesOf(job, result)) || [];
  const isMarked = marked[0] !== undefined && (await sees(context, marked[0], settings));
  const paths = await seen(isMarked ? marked : (result.inquiry?.dependencies ?? []));
  for (const path of [...paths, ...(await seen(manifestsOf(result)))]) context.addDependency(path);
  if (paths.length > 1 && !settings.isOld) {
    const host = thisLayer(context, settings);
    await Promise.allSettled(
      unresolvedOf(result.inquiry?.links ?? []).map(async (one) => host.resolve(...one)),
    );
  }
  return result;
}
