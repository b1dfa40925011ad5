// Which files each file imports, read from text alone. It may find too many, and never too few.
import { realpathSync } from "node:fs";
import { isBuiltin } from "node:module";
import { basename, dirname, join } from "node:path";
import { scriptsIn } from "../project/candidates";
import { attempt, isUnchanged, readText, witnessOf } from "../project/file-cache";
import { isPath } from "../project/resolve-module";
import { remember } from "../source/tree";
import type { Modules } from "./resolve/modules";
import { isInstalled } from "./resolve/summaries";

export interface GraphFile {
  readonly path: string;
  text: string;
  /** The text less its doc comments, which often have examples. Kept only until it has been surveyed. */
  code: string;
  readonly importers: GraphFile[];
  readonly imports: GraphFile[];
  /** Whether it has an import that only the host can resolve. */
  isUnsure: boolean;
}

const SPECIFIER = /\b(from|import|require)(?:\s|\(|\/\*[^]*?\*\/|\/\/.*\n)*["'`]([^"'`\n]+)["'`]/g;
const NOT_FOLLOWED =
  /^(?:callsite\.macro$|node:|react$)|\.(?:css|scss|sass|less|json|svg|png|jpe?g|gif|webp|woff2?)(?:\?|$)|\?(?:raw|url)/;

const DOC_COMMENT = /^[ \t]*\/\*\*\r?\n(?:[ \t]*\*(?!\/).*\r?\n)*[ \t]*\*\//gm;

/** What only looks like a comment, in a template, may hold code. */
const withoutDocs = (text: string): string =>
  text.replace(DOC_COMMENT, (comment) => (/\$\{|\*\/[^]/.test(comment) ? comment : ""));

/** How the files of a build find each other. */
export interface Resolving {
  /** Resolves what is no plain relative path. Each call sees the disk afresh. */
  makeModules(): Modules;
  /** Whether the host may resolve what `Modules` cannot, or choose another build of a workspace's package. */
  hostKnowsMore?: boolean;
  isAliased?(specifier: string): boolean;
}

export class ImportGraph {
  readonly files = new Map<string, GraphFile>();
  /** Whether the host may choose, for some import, a script that is not among `files`. */
  isPartial = false;
  /** Of each file and folder that has been read. */
  readonly #witnesses = new Map<string, string>();
  readonly #listings = new Map<string, Map<string, string[]>>();
  readonly #resolved = new Map<string, string[] | undefined>();
  readonly #realPaths = new Map<string, string>();
  #modules: Modules | undefined;

  constructor(private readonly resolving: Resolving) {}

  get modules(): Modules {
    return (this.#modules ??= this.resolving.makeModules());
  }

  /** Whether reading it all again would give the same. */
  get isFresh(): boolean {
    for (const [path, witness] of this.#witnesses) if (!isUnchanged(path, witness)) return false;
    const now = this.#modules && this.resolving.makeModules();
    return this.#modules?.resolutions.imports.every((one) => now?.leadsTo(...one)) ?? true;
  }

  /** Reads `path`, unless its `text` is given, and all that it leads to. Gives the files that were not known before. */
  add(path: string, text?: string): GraphFile[] {
    const added: GraphFile[] = [];
    const open = (one: string, given?: string): GraphFile => {
      let file = this.files.get(one);
      if (!file) {
        this.#witnesses.set(one, witnessOf(one));
        const text = given ?? attempt(() => readText(one)) ?? "";
        const code = withoutDocs(text);
        file = { path: one, text, code, importers: [], imports: [], isUnsure: false };
        this.files.set(one, file);
        added.push(file);
      }
      return file;
    };
    open(path, text);
    for (const file of added) {
      const folder = dirname(file.path);
      for (const [, keyword, specifier = ""] of file.code.matchAll(SPECIFIER)) {
        if (NOT_FOLLOWED.test(specifier)) continue;
        const key = `${keyword === "require"} ${file.path.endsWith(".d.ts")} ${folder} ${specifier}`;
        const paths = remember(this.#resolved, key, () =>
          this.#resolve(specifier, file.path, keyword === "require"),
        );
        file.isUnsure ||= !paths;
        for (const imported of (paths ?? []).map((one) => open(one))) {
          file.imports.push(imported);
          imported.importers.push(file);
        }
      }
    }
    return added;
  }

  #resolve(specifier: string, importer: string, isRequired: boolean): string[] | undefined {
    const isNear = isPath(specifier) && !this.resolving.isAliased?.(specifier);
    const near = isNear ? this.#near(join(importer, "..", specifier), importer) : [];
    if (near.length > 0) return near;
    const files = this.modules.load(specifier, importer, isRequired ? "require" : "import");
    const paths = files.flatMap((file) =>
      file && !/foreign|oversize/.test(file.kind) ? file.path : [],
    );
    // A host with conditions of its own may find the source of a workspace's package, not its build.
    const isBuilt = (path: string): boolean =>
      /\.(?:d\.[cm]?ts|[cm]?js)$/.test(path) && !isInstalled(path);
    const mayDiffer =
      files.length === 0 ? !isBuiltin(specifier) : !isPath(specifier) && paths.some(isBuilt);
    if (!this.resolving.hostKnowsMore || !mayDiffer || isInstalled(importer)) return paths;
    this.isPartial ||= files.length > 0;
    return undefined;
  }

  /** Every script that a path may mean, by the folder's listing, which spares the resolver. */
  #near(target: string, importer: string): string[] {
    const listed = (folder: string, stem: string): string[] => {
      let listing = this.#listings.get(folder);
      if (!listing) {
        this.#witnesses.set(folder, witnessOf(folder));
        this.#listings.set(folder, (listing = scriptsIn(folder)));
      }
      const types = listing.get(`${stem}.d`) ?? [];
      return types.length > 0 && /\.d\.[cm]?ts$/.test(importer)
        ? types
        : [...types, ...(listing.get(stem) ?? [])];
    };
    const paths = listed(dirname(target), basename(target).replace(/\.[cm]?[jt]sx?$/, ""));
    const real = (path: string): string => attempt(() => realpathSync.native(path)) ?? path;
    return paths.map((path) => remember(this.#realPaths, path, () => real(path)));
  }
}
