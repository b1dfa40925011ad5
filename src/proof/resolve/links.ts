// Where imports lead. Each is resolved once, and again only when something that it rests on changes.
import { isBuiltin } from "node:module";
import { dirname, isAbsolute, resolve } from "node:path";
import { candidatesOf, platformFile, sourceBeside } from "../../project/candidates";
import { currentRound, look, Snapshot } from "../../project/disk";
import { DECLARATION, SCRIPT } from "../../project/kinds";
import { installedAs, manifestsAbove } from "../../project/manifests";
import { importsMacros, isInstalled, PACKAGE, packageOf } from "../../project/package";
import {
  applyAlias,
  contextOf,
  isPath,
  resolveModule,
  tsconfigsOf,
  type How,
} from "../../project/resolve-module";
import { REACT } from "../builtins";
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
export const isDefinitelyTyped = (path: string): boolean => /[\\/]@types[\\/]/.test(path);

/** The file itself if it is source, or what it was compiled from if that lies beside it. */
function sourceOf(path: string): string | undefined {
  if (!JAVASCRIPT.test(path)) return path;
  const script = isInstalled(path) ? undefined : scriptAt(path);
  if (script && importsMacros(script.text)) return path;
  return script?.isOutput ? sourceBeside(path) : undefined;
}

/** What the import may mean to our own resolver. */
export function codeOf([specifier, importer, how]: Import): string[] {
  if (DECLARATION.test(importer))
    return [resolveModule(specifier, importer, how, true) ?? []].flat();
  const found = resolveModule(specifier, importer, how) ?? platformFile(specifier, importer, how);
  if (found === undefined) return [];
  const isFixed = isInstalled(found) || !SCRIPT.test(found);
  return isFixed ? [found] : candidatesOf(specifier, importer, how, found);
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
  const folders = files.filter((path) => !isInstalled(path)).map((path) => dirname(path));
  return [...new Set([...around, ...files, ...folders])].map(look);
}

export class Links {
  readonly #links = new Map<string, Link | Promise<unknown>>();

  /** That of the compilation that is running: some hosts answer only for as long as one lasts. */
  host: Host | undefined;

  /** The files outside `node_modules` that imports lead to are added to `files`. */
  constructor(
    private readonly alias: Record<string, string> | undefined,
    private readonly files: Set<string>,
  ) {}

  /** A promise says to ask again, once the host has answered. */
  of(written: string, importer: string, how: How): Link | Promise<unknown> {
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
    const answer = isRedirected || !isSettled ? host?.resolve(...question) : undefined;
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
      for (const script of link.scripts)
        if (script && !isInstalled(script.path)) this.files.add(script.path);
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

  /** Makes the host be asked again about whatever led nowhere. */
  retry(): void {
    for (const [key, link] of this.#links)
      if (!("then" in link) && link.paths.length === 0) this.#links.delete(key);
  }
}

/** Whether the package has a table of files that a bundler is to swap. */
const swapsFiles = (path: string): boolean => !!manifestsAbove(dirname(path))[0]?.swapsFiles;

/** The imports among `links` that lead nowhere. */
export const unresolvedOf = (links: readonly Link[]): Import[] =>
  links.flatMap((link) => (link !== NOWHERE && link.paths.length === 0 ? [link.question] : []));
