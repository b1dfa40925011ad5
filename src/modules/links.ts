// Where imports lead. Each is resolved once, and again only when something that it rests on changes.
import { isBuiltin } from "node:module";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { candidatesOf, platformFile, sourceBeside } from "../project/candidates";
import { currentRound, look, Snapshot } from "../project/disk";
import { DECLARATION, isCompilable, SCRIPT } from "../project/kinds";
import { installedAs, manifestsAbove } from "../project/manifests";
import { importsMacros, isInstalled, PACKAGE, packageOf, REACT } from "../project/package";
import {
  applyAlias,
  contextOf,
  isPath,
  resolveModule,
  tsconfigsOf,
  resolveWith,
  type How,
  type Tsconfig,
} from "../project/resolve-module";
import { Script, scriptAt } from "./scripts";

export type Import = [specifier: string, importer: string, how: How];

/** A host's own resolver. It is asked only what ours cannot settle. */
export interface Host {
  /** Whether it may send a specifier elsewhere than Node and TypeScript would. */
  redirects(specifier: string): boolean;
  /** `undefined` leaves the import to ours. Several paths say that it may mean any of them. */
  resolve(...question: Import): Answer | Promise<Answer>;
}

type Answer = string | string[] | undefined;

export interface Link {
  readonly question: Import;
  /** The files that say how the module's functions take their sites: its source, or else its types. */
  readonly paths: readonly string[];
  readonly scripts: readonly (Script | undefined)[];
  readonly grounds: readonly Snapshot[];
  /** The last round of looking at the disk in which it held. */
  round: number;
}

const JAVASCRIPT = /\.[cm]?jsx?$/;

const NOWHERE: Link = {
  question: ["", "", "import"],
  paths: [],
  scripts: [],
  grounds: [],
  round: 0,
};

function typesOf(specifier: string, importer: string, how: How): string | undefined {
  const types = resolveModule(specifier, importer, how, true);
  const declares = types !== undefined && (DECLARATION.test(types) || !isPath(specifier));
  return declares && !isDefinitelyTyped(types) ? types : undefined;
}

/** Those describe only packages that do not use us. */
export const isDefinitelyTyped = (path: string): boolean =>
  /[\\/]node_modules[\\/]@types[\\/]/.test(path);

/** The file itself if it is source, or what it was compiled from if that lies beside it. */
function sourceOf(path: string): string | undefined {
  if (!JAVASCRIPT.test(path)) return path;
  const script = isInstalled(path) ? undefined : scriptAt(path);
  if (script && importsMacros(script.text)) return path;
  return script?.isOutput ? sourceBeside(path) : undefined;
}

/** What the import may mean to our own resolver. */
export function codeOf([specifier, importer, how]: Import, tsconfig: Tsconfig = true): string[] {
  if (DECLARATION.test(importer))
    return [resolveModule(specifier, importer, how, true) ?? []].flat();
  const found =
    resolveWith(tsconfig, specifier, importer, how) ?? platformFile(specifier, importer, how);
  if (found === undefined) return [];
  const isFixed = isInstalled(found) || !SCRIPT.test(found);
  return isFixed ? [found] : candidatesOf(specifier, importer, how, found, tsconfig);
}

/** `code` is what the import means, and `own` what it means to our own resolver. */
export function pathsOf(question: Import, code: readonly string[], own = code): string[] {
  const [specifier, importer, how] = question;
  if (code.length === 0) return [typesOf(...question) ?? []].flat();
  // A host may choose another build of the same package, or alias it to something else.
  const isSame = (path: string): boolean =>
    path === own[0] || (isInstalled(path) && packageOf(path) === packageOf(own[0]));
  const paths = code.map(
    (path) => sourceOf(path) ?? typesOf(isSame(path) ? specifier : path, importer, how) ?? path,
  );
  return [...new Set(paths)];
}

function groundsOf([specifier, importer]: Import, paths: readonly string[]): Snapshot[] {
  const folder = dirname(importer);
  const [nearest] = manifestsAbove(folder);
  const around = isPath(specifier)
    ? [dirname(resolve(folder, specifier))]
    : [
        ...tsconfigsOf(importer),
        ...(nearest ? [nearest.path] : []),
        ...installedAs(specifier, folder),
      ];
  const files = paths.filter((path) => isAbsolute(path) && !path.includes("\0"));
  const own = files.filter((path) => !isInstalled(path));
  // `log/index.js` gives way to a new `log.js`, and a workspace's `exports` may lead elsewhere.
  const folders = own.flatMap((path) =>
    basename(path).startsWith("index.") ? [dirname(path), join(path, "../..")] : dirname(path),
  );
  const manifests = isPath(specifier)
    ? []
    : own.flatMap((path) => manifestsAbove(dirname(path))[0]?.path ?? []);
  return [...new Set([...around, ...files, ...folders, ...manifests])].map(look);
}

/** A host watches the other kinds of file, such as style sheets, by itself. */
const isWatched = (path: string): boolean => isCompilable(path) || path.endsWith(".json");

export class Links {
  readonly #links = new Map<string, Link | Promise<unknown>>();

  /** Every path that a link has rested on. */
  readonly grounds = new Set<string>();

  /** That of the compilation that is running: some hosts answer only for as long as one lasts. */
  host: Host | undefined;

  /** The files outside `node_modules` that imports lead to, or rest on, are added to `files`. */
  constructor(
    private readonly alias: Record<string, string> | undefined,
    private readonly files: Set<string>,
  ) {}

  /** A promise says to ask again, once the host has answered. */
  of(written: string, importer: string, how: How): Link | Promise<unknown> {
    return this.#find([written, importer, how], true) as Link | Promise<unknown>;
  }

  /** As `of`, but `undefined` if the host would have to be asked. */
  unasked(...question: Import): Link | undefined {
    const link = this.#find(question, false);
    return link && "then" in link ? undefined : link;
  }

  #find([written, importer, how]: Import, mayAsk: boolean): Link | Promise<unknown> | undefined {
    const aliased = applyAlias(written, this.alias);
    const specifier = aliased ?? written;
    if (written === PACKAGE || REACT.test(written) || isBuiltin(specifier)) return NOWHERE;
    const question: Import = [specifier, importer, how];
    const host = aliased === undefined && !DECLARATION.test(importer) ? this.host : undefined;
    const isRedirected = host?.redirects(specifier);
    // The files of a folder share a link, unless a plugin may tell them apart.
    const from = isRedirected ? importer : contextOf(specifier, importer);
    const key = `${written}\0${how}\0${from}`;
    const known = this.#links.get(key);
    if (known && ("then" in known || this.holds(known))) return known;

    const own = codeOf(question);
    const isSettled =
      own.length === 1 &&
      (isPath(specifier) ? !swapsFiles(own[0] as string) : isInstalled(own[0] as string));
    const asks = host && (isRedirected || !isSettled);
    if (asks && !mayAsk) return undefined;
    const answer = asks ? host.resolve(...question) : undefined;
    const settle = (hosted: Answer): Link => {
      const code = hosted === undefined ? own : [hosted].flat();
      const paths = pathsOf(question, code, own);
      const grounds = groundsOf(question, [...code, ...paths]);
      const link = {
        question,
        paths,
        scripts: paths.map(scriptAt),
        grounds,
        round: currentRound(),
      };
      for (const { path, isFile } of grounds)
        if (isFile && !isInstalled(path) && isWatched(path)) this.files.add(path);
      for (const { path } of grounds) this.grounds.add(path);
      this.#links.set(key, link);
      return link;
    };
    if (!(typeof answer === "object" && "then" in answer)) return settle(answer);
    const asked = answer.then(settle, () => settle(undefined));
    this.#links.set(key, asked);
    return asked;
  }

  /** One that leads nowhere rests on every file that is not there, so it is tried again. */
  holds(link: Link): boolean {
    if (link === NOWHERE || link.round === currentRound()) return true;
    const { question, paths, grounds } = link;
    if (!grounds.every(({ isCurrent }) => isCurrent)) return false;
    if (paths.length === 0 && pathsOf(question, codeOf(question)).length > 0) return false;
    link.round = currentRound();
    return true;
  }

  /** As `of`, for a caller that goes on without the answer, and adds the promise to its `questions`. */
  ask(question: Import, questions: Promise<unknown>[]): Link {
    const link = this.of(...question);
    if (!("then" in link)) return link;
    questions.push(link);
    return NOWHERE;
  }

  /** Makes the host be asked again about whatever led nowhere. */
  retry(): void {
    for (const [key, link] of this.#links)
      if (!("then" in link) && link.paths.length === 0) this.#links.delete(key);
  }
}

/** Whether the package has a table of files that a bundler is to swap. */
const swapsFiles = (path: string): boolean => !!manifestsAbove(dirname(path))[0]?.swapsFiles;

/** Whether the import names a file, and none was found. */
export const leadsNowhere = (link: Link): boolean => link !== NOWHERE && link.paths.length === 0;

export const unresolvedOf = (links: readonly Link[]): Import[] =>
  links.filter(leadsNowhere).map(({ question }) => question);
