// Where imports lead. Each is resolved once, and again only when something that it rests on changes.
import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import { Answer, Dependency, dependOn, memo, unrecorded, use, waitFor } from "../project/answers";
import { candidatesOf, platformFile, sourceBeside } from "../project/candidates";
import { DECLARATION, SCRIPT } from "../project/kinds";
import { manifestsAbove } from "../project/manifests";
import { importsMacros, isInstalled, PACKAGE, packageOf, REACT } from "../project/package";
import {
  applyAlias,
  contextOf,
  isPath,
  resolveModule,
  lookAround,
  resolveWith,
  type How,
  type Tsconfig,
} from "../project/resolve-module";
import { scriptAt } from "./scripts";

export type Import = [specifier: string, importer: string, how: How];

/** A host's own resolver. It is asked only what ours cannot settle. */
export interface Host {
  /** Whether it may send a specifier elsewhere than Node and TypeScript would. */
  redirects(specifier: string): boolean;
  /** `undefined` leaves the import to ours. Several paths say that it may mean any of them. */
  resolve(...question: Import): Reply | Promise<Reply>;
}

type Reply = string | string[] | undefined;

export interface Link {
  readonly question: Import;
  /** The files that say how the module's functions take their sites: its source, or else its types. */
  readonly paths: readonly string[];
}

const JAVASCRIPT = /\.[cm]?jsx?$/;

const NOWHERE: Link = { question: ["", "", "import"], paths: [] };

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

/** Whether our own resolver leaves no doubt. A package's `browser` table may swap a file for another. */
function isSettled([specifier]: Import, [found, another]: readonly string[]): boolean {
  if (found === undefined || another !== undefined) return false;
  return isPath(specifier) ? !manifestsAbove(dirname(found))[0]?.swapsFiles : isInstalled(found);
}

export class Links {
  /** That of the compilation that is running: some hosts answer only for as long as one lasts. */
  host: Host | undefined;

  readonly #links = new Map<string, Answer<Link>>();
  readonly #own = new Map<string, Answer<string[]>>();
  readonly #asked = new Map<string, Promise<unknown>>();
  /** Stands for the places in which only the host would find a file. */
  #elsewhere = new Dependency();

  constructor(private readonly alias: Record<string, string> | undefined) {}

  /** It leads nowhere while the host has yet to answer. */
  of(written: string, importer: string, how: How): Link {
    const aliased = applyAlias(written, this.alias);
    const specifier = aliased ?? written;
    if (written === PACKAGE || REACT.test(written) || isBuiltin(specifier)) return NOWHERE;
    const question: Import = [specifier, importer, how];
    const host = aliased === undefined && !DECLARATION.test(importer) ? this.host : undefined;
    const isRedirected = host?.redirects(specifier);
    // Files share a link, unless a plugin may tell them apart. Then they still share what it means to us.
    const ownKey = `${written}\0${how}\0${contextOf(specifier, importer)}`;
    const key = isRedirected ? `${ownKey}\0${importer}` : ownKey;
    return memo(this.#links, key, () => {
      if (!this.#asked.has(key)) {
        const own = this.#ownAnswer(ownKey, question);
        const asks = isRedirected || !isSettled(question, own.value);
        const reply = asks ? host?.resolve(...question) : undefined;
        if (!(typeof reply === "object" && "then" in reply))
          return this.#linkOf(question, own, reply);
        const settle = (later: Reply): void => {
          this.#asked.delete(key);
          this.#links.set(key, new Answer(() => this.#linkOf(question, own, later)));
        };
        this.#asked.set(
          key,
          reply.then(settle, () => settle(undefined)),
        );
      }
      waitFor(this.#asked.get(key) as Promise<unknown>);
      return NOWHERE;
    });
  }

  /** One that found nothing is not kept, as it rests on files that are not there. */
  #ownAnswer(key: string, question: Import): Answer<string[]> {
    let own = this.#own.get(key);
    if (!own?.isCurrent || own.value.length === 0)
      this.#own.set(key, (own = new Answer(() => codeOf(question))));
    return own;
  }

  #linkOf(question: Import, own: Answer<string[]>, reply: Reply): Link {
    const hosted = reply === undefined ? undefined : [reply].flat();
    for (const path of hosted ?? []) lookAround(question[0], question[1], path);
    const paths = pathsOf(question, hosted ?? own.value, use(own));
    if (paths.length === 0) {
      // It rests on every file that is not there, so it is tried again in each round.
      const isMissing = (): boolean => pathsOf(question, codeOf(question)).length === 0;
      dependOn(new Dependency(() => unrecorded(isMissing)));
      dependOn(this.#elsewhere);
    }
    return { question, paths };
  }

  /** Makes the host be asked again about whatever led nowhere. Call it at the start of a round. */
  retry(): void {
    this.#elsewhere.outdate();
    this.#elsewhere = new Dependency();
  }
}

/** Whether the import names a file, and none was found. */
export const leadsNowhere = (link: Link): boolean => link !== NOWHERE && link.paths.length === 0;
