import { isBuiltin } from "node:module";
import { warnOnce } from "../../diagnostics";
import { candidatesOf, platformFile, sourceBeside } from "../../project/candidates";
import { forwardSlashes } from "../../project/project-file";
import {
  applyAlias,
  forgetResolutions,
  isPath,
  resolveModule,
  type How,
} from "../../project/resolve-module";
import { DECLARATION, SCRIPT } from "../../source/parse";
import { isCompilable } from "../../source/programs";
import { remember } from "../../source/tree";
import { isInstalled, MAX_FILE_BYTES, scriptFiles, type ScriptFile } from "./summaries";

/** The host's own resolver. `undefined` leaves the import to ours; `null` means "ask again later". */
export type HostResolver = (
  specifier: string,
  importer: string,
  how: How,
) => string | undefined | null;

const JAVASCRIPT = /\.[cm]?jsx?$/;

/** The folder of the installed package that holds `path`. */
const packageOf = (path = ""): string | undefined =>
  /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(forwardSlashes(path))?.[0];

function typesOf(specifier: string, importer: string, how: How): string | undefined {
  const types = resolveModule(specifier, importer, how, true);
  const declares = types !== undefined && (DECLARATION.test(types) || !isPath(specifier));
  // DefinitelyTyped describes only packages that do not use us.
  return declares && !/[\\/]@types[\\/]/.test(types) ? types : undefined;
}

/** Where the types of an installed script are, for as long as that script is unchanged. */
const installedTypes = new Map<string, { of: ScriptFile | undefined; path: string }>();

export type AsyncResolver = (...question: Parameters<HostResolver>) => Promise<string | undefined>;

export type Import = [specifier: string, importer: string, how: How];

/** Where imports led, under these aliases. */
export interface Resolutions {
  alias: Record<string, string> | undefined;
  imports: [...Import, paths: (string | null)[]][];
}

/** The files that one compilation consults. */
export class Modules {
  /** Whether an import led nowhere, or to several files, so that the output could be otherwise. */
  unsettled = false;
  /** Whether the host has yet to answer, which makes this compilation's findings provisional. */
  waiting = false;

  readonly #files = new Map<string, ScriptFile | undefined>();
  readonly #imports = new Map<string, (ScriptFile | undefined)[]>();

  constructor(
    private readonly alias: Record<string, string> | undefined,
    private readonly host?: HostResolver,
  ) {}

  get dependencies(): string[] {
    return [...this.#files.keys()].sort();
  }

  get resolutions(): Resolutions {
    const imports = [...this.#imports].map(([key, files]): Resolutions["imports"][number] => [
      ...(key.split("\0") as Import),
      files.map((file) => file?.path ?? null),
    ]);
    return { alias: this.alias, imports };
  }

  /** Whether an import still leads to `paths`. */
  leadsTo(...[specifier, importer, how, paths]: Resolutions["imports"][number]): boolean {
    return (
      this.load(specifier, importer, how)
        .map((file) => file?.path)
        .join() === paths.join()
    );
  }

  /** Each file that the import may mean. There are several only where the host cannot be asked. */
  load(specifier: string, importer: string, how: How): (ScriptFile | undefined)[] {
    if (isBuiltin(specifier) && !applyAlias(specifier, this.alias)) return [];
    if (this.#imports.size === 0) forgetResolutions();
    return remember(this.#imports, `${specifier}\0${importer}\0${how}`, () => {
      const paths = [...new Set(this.#locate(specifier, importer, how))];
      this.unsettled ||= paths.length !== 1;
      return paths.map((path) => {
        const file = this.#read(path);
        if (file?.kind === "oversize" && (!isInstalled(path) || DECLARATION.test(path))) {
          warnOnce(
            `${path} is over ${MAX_FILE_BYTES / 2 ** 20} MiB, so calls into it are not filled`,
          );
        }
        return file;
      });
    });
  }

  #read(path: string): ScriptFile | undefined {
    if (!isCompilable(path) || path.startsWith("\0")) return undefined;
    if (!this.#files.has(path)) this.#files.set(path, scriptFiles.get(path));
    return this.#files.get(path);
  }

  /** The files that say how the module's functions take their sites: its source, or else its types. */
  #locate(written: string, importer: string, how: How): string[] {
    const aliased = applyAlias(written, this.alias);
    const specifier = aliased ?? written;
    if (DECLARATION.test(importer))
      return [resolveModule(specifier, importer, how, true) ?? []].flat();

    const hosted = aliased === undefined ? this.host?.(specifier, importer, how) : undefined;
    this.waiting ||= hosted === null;
    if (hosted === null) return [];
    if (hosted !== undefined)
      return [this.#sourceOf(hosted) ?? this.#typesOfHosted(hosted, specifier, importer, how)];

    const found = resolveModule(specifier, importer, how) ?? platformFile(specifier, importer, how);
    if (found === undefined) return [typesOf(specifier, importer, how) ?? []].flat();
    const candidates =
      isInstalled(found) || !SCRIPT.test(found)
        ? [found]
        : candidatesOf(specifier, importer, how, found);
    return candidates.map(
      (path) =>
        this.#sourceOf(path) ?? typesOf(path === found ? specifier : path, importer, how) ?? path,
    );
  }

  /** The file itself if it is source, or what it was compiled from if that lies beside it. */
  #sourceOf(path: string): string | undefined {
    if (!JAVASCRIPT.test(path)) return path;
    const file = isInstalled(path) ? undefined : this.#read(path);
    return file?.kind === "macros" ? path : file?.isOutput ? sourceBeside(path) : undefined;
  }

  #typesOfHosted(hosted: string, specifier: string, importer: string, how: How): string {
    const key = `${how}\0${specifier}\0${hosted}`;
    const known = installedTypes.get(key);
    if (known && known.of === this.#read(hosted)) return known.path;
    // The host may choose another build of the same package, or alias it to something else.
    const own = resolveModule(specifier, importer, how);
    const same = own === hosted || (isInstalled(hosted) && packageOf(own) === packageOf(hosted));
    const path = typesOf(same ? specifier : hosted, importer, how) ?? hosted;
    if (isInstalled(hosted)) installedTypes.set(key, { of: this.#read(hosted), path });
    return path;
  }
}
