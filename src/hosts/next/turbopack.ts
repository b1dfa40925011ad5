// The loader under Turbopack, which runs it in a pool of processes. ledger.ts says how a file learns
// that it is stale. Where that cannot serve, the file depends on every file that it can reach.
import { dirname, join, resolve, sep } from "node:path";
import type { Warning } from "../../diagnostics";
import type { Build } from "../../drivers/job";
import { transform, transformAsync, type Job, type Result } from "../../drivers/text";
import { codeOf, pathsOf, type Host, type Link } from "../../modules/links";
import { followedFor } from "../../modules/modules";
import { lookAgain } from "../../project/answers";
import { digest, look, withoutBom } from "../../project/disk";
import { DECLARATION } from "../../project/kinds";
import { isInstalled } from "../../project/package";
import { manifestPlaces } from "../../project/manifests";
import { remember } from "../../project/maps";
import { Index } from "../../reach";
import type { Reach } from "../../reach/inquiry";
import { askLoader, dependenciesOf, type LoaderContext } from "../webpack/context";
import { shareWarningsIn } from "./build";
import { EVERY_FILE, Ledger } from "./ledger";
import { aliasedTo, anyLayer, tsconfigsOfApp } from "./resolver";
import { DEFAULT_SETTINGS, type TurbopackSettings } from "./settings";
import { warnIfUnsurveyed } from "./survey";

const LOCKFILES = ["package-lock.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock", "bun.lockb"];

const visible = new Map<string, Promise<unknown>>();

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
  const isSurelyInside = sure !== undefined && path.startsWith(resolve(sure) + sep);
  if (isSurelyInside || isOld || root || !look(path).isFile) return isSurelyInside;
  const ask = (): Promise<unknown> =>
    context
      .getResolve({})(rootContext, path)
      .catch(() => false);
  return !!(await remember(visible, path, ask));
}

/** Asks Turbopack itself, which answers for the layer that is being compiled. */
function thisLayer(context: LoaderContext, settings: TurbopackSettings): Host {
  const byRule = anyLayer(context.rootContext, settings);
  return {
    redirects: (specifier) => settings.extensions.length > 0 || byRule.redirects(specifier),
    async resolve(...question) {
      const [specifier, importer] = question;
      const mayAsk = settings.isOld
        ? aliasedTo(specifier, settings.aliases).length > 0
        : await sees(context, importer, settings);
      return mayAsk ? askLoader(context)(...question) : byRule.resolve(...question);
    },
  };
}

const linksOf = ({ proof }: Result): Link[] =>
  (proof ? followedFor(proof) : []).map(({ link }) => link);

/**
 * Whether Turbopack leads each of these imports where we have. A `browser` table, or a wrapper around our
 * configuration, may not. Asking also makes it watch for a better match to appear.
 */
async function confirms(host: Host, links: readonly Link[]): Promise<boolean> {
  const agrees = async ({ question, paths }: Link): Promise<boolean> => {
    // It finds no file for an import of types alone.
    const [answer] = await Promise.allSettled([host.resolve(...question)]);
    if (answer.status === "rejected" || answer.value === undefined) return true;
    return pathsOf(question, [answer.value].flat(), codeOf(question)).join() === paths.join();
  };
  const isAsked = ({ question: [specifier, importer] }: Link): boolean =>
    specifier !== "" && !isInstalled(importer) && !DECLARATION.test(importer);
  return (await Promise.all(links.filter(isAsked).map(agrees))).every(Boolean);
}

/** What one process of the pool knows. */
class Session {
  readonly ledger: Ledger | undefined;
  #reach: Reach | undefined;
  #news = "";

  constructor(
    private readonly root: string,
    private readonly settings: TurbopackSettings,
  ) {
    if (settings.warnings) shareWarningsIn(settings.warnings);
    this.ledger = settings.ledger && new Ledger(settings.ledger);
  }

  /** Call before each compilation. */
  reachFor({ production }: Job): Reach {
    if (!production) lookAgain();
    const news = production ? "" : (this.ledger?.news ?? "");
    const [resets] = news.split(" ");
    if (!this.#reach || resets !== this.#news.split(" ")[0]) {
      const isTold = production || this.ledger !== undefined;
      this.#reach = { index: new Index(isTold), host: anyLayer(this.root, this.settings) };
    } else if (news !== this.#news) {
      this.#reach.index.refresh();
    }
    this.#news = news;
    return this.#reach;
  }
}

const sessions = new Map<string, Session>();

/** Reading it through Turbopack first means that no later change to it can go unnoticed. */
async function dependOnMarker(context: LoaderContext, marker: string): Promise<void> {
  await new Promise((done) =>
    context.fs?.readFile ? context.fs.readFile(marker, done) : done(null),
  );
  context.addDependency(marker);
}

async function dependOnSources(
  context: LoaderContext,
  result: Result,
  settings: TurbopackSettings,
): Promise<void> {
  const { files, missing, unsure } = dependenciesOf(result);
  const paths = [...files, ...missing, ...tsconfigsOfApp(context.rootContext, settings)];
  for (const path of paths) if (await sees(context, path, settings)) context.addDependency(path);
  // Asking makes Turbopack watch for the missing files to appear.
  const host = thisLayer(context, settings);
  if (!settings.isOld)
    await Promise.allSettled(unsure.map(async (question) => host.resolve(...question)));
}

export async function compileInTurbopack(
  context: LoaderContext,
  job: Job,
  build: Build,
  settings = DEFAULT_SETTINGS,
): Promise<Result> {
  const session = remember(
    sessions,
    JSON.stringify([build, settings]),
    () => new Session(job.root, settings),
  );
  const { ledger } = session;
  if (settings.tracksNothing && !ledger?.isReplaced) warnIfUnsurveyed(job);
  const marker = ledger?.markerOf(job.filename);
  // The keeper knows only the text on disk.
  const isAsSaved = !job.upstream?.map && job.upstream?.saved === undefined;
  const isKept = marker !== undefined && isAsSaved && (await sees(context, marker, settings));
  if (isKept) await dependOnMarker(context, marker);
  if (isKept && ledger && !job.production)
    await dependOnMarker(context, ledger.markerOf(EVERY_FILE));
  const reach = session.reachFor(job);
  const writeDown = (fingerprint = "", warnings: Warning[] = []): boolean => {
    const warned =
      warnings.length > 0 ? { text: digest(withoutBom(job.code)), warnings } : undefined;
    return isKept && !!ledger?.add({ path: job.filename, fingerprint, build, settings, warned });
  };

  let result: Result;
  try {
    result = transform(job, reach);
  } catch (error) {
    // Turbopack keeps an error too, and a change elsewhere may cure it.
    writeDown();
    throw error;
  }
  const isWritten = writeDown(result.isUnreadable ? "" : result.fingerprint, result.warnings);
  const host = thisLayer(context, settings);
  const isAmbiguous = linksOf(result).some(({ paths }) => paths.length > 1);
  if (isAmbiguous) result = await transformAsync(job, { index: new Index(), host });
  const isDisputed = !settings.isOld && !(await confirms(host, linksOf(result)));
  if (isDisputed)
    result = await transformAsync(job, {
      index: new Index(),
      host: { ...host, redirects: () => true },
    });
  if (isAmbiguous || isDisputed || !isWritten) await dependOnSources(context, result, settings);
  return result;
}
