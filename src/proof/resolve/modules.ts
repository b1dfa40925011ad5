import { isBuiltin } from "node:module";
import { warnOnce } from "../../diagnostics";
import { forwardSlashes } from "../../project/project-file";
import {
  applyAlias,
  forgetResolutions,
  isPath,
  resolveModule,
  type How,
} from "../../project/resolve-module";
import { DECLARATION, SCRIPT } from "../../source/parse";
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

/** The files that one compilation consults. */
export class Modules {
  /** Whether an import led nowhere, so that a file that does not exist yet could change the output. */
  missing = false;
  /** Whether the host has yet to answer, which makes this compilation's findings provisional. */
  waiting = false;

  readonly #files = new Map<string, ScriptFile | undefined>();
  readonly #imports = new Map<string, ScriptFile | undefined>();

  constructor(
    private readonly alias: Record<string, string> | undefined,
    private readonly host?: HostResolver,
  ) {}

  get dependencies(): string[] {
    return [...this.#files.keys()].sort();
  }

  load(specifier: string, importer: string, how: How): ScriptFile | undefined {
    if (isBuiltin(specifier) && !applyAlias(specifier, this.alias)) return undefined;
    const key = `${how}\0${importer}\0${specifier}`;
    if (!this.#imports.has(key)) {
      if (this.#imports.size === 0) forgetResolutions();
      const path = this.#locate(specifier, importer, how);
      const file = path === undefined ? undefined : this.#read(path);
      this.missing ||= path === undefined;
      this.#imports.set(key, file);
      if (path && file?.kind === "oversize" && (!isInstalled(path) || DECLARATION.test(path))) {
        warnOnce(
          `${path} is over ${MAX_FILE_BYTES / 2 ** 20} MiB, so calls into it are not filled`,
        );
      }
    }
    return this.#imports.get(key);
  }

  #read(path: string): ScriptFile | undefined {
    if (!SCRIPT.test(path) || path.startsWith("\0")) return undefined;
    if (!this.#files.has(path)) this.#files.set(path, scriptFiles.get(path));
    return this.#files.get(path);
  }

  /** The file that says how the module's functions take their sites: its source, or else its types. */
  #locate(written: string, importer: string, how: How): string | undefined {
    const aliased = applyAlias(written, this.alias);
    const specifier = aliased ?? written;
    if (DECLARATION.test(importer)) return resolveModule(specifier, importer, how, true);

    const hosted = aliased === undefined ? this.host?.(specifier, importer, how) : undefined;
    if (hosted === null) {
      this.waiting = true;
      return undefined;
    }
    const code = hosted ?? resolveModule(specifier, importer, how);
    if (code !== undefined && !JAVASCRIPT.test(code)) return code;
    if (code !== undefined && !isInstalled(code) && this.#read(code)?.kind === "macros")
      return code;
    if (hosted === undefined) return typesOf(specifier, importer, how) ?? code;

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
