// Which files each file imports, read from text alone. It may find too many, and never too few.
import { isBuiltin } from "node:module";
import { basename, dirname, join } from "node:path";
import { scriptsIn } from "../project/candidates";
import { attempt, readText, stampOf } from "../project/file-cache";
import { isPath } from "../project/resolve-module";
import type { Modules } from "./resolve/modules";

export interface GraphFile {
  readonly path: string;
  /** Kept only until the file has been surveyed. */
  text: string;
  readonly importers: GraphFile[];
  readonly imports: GraphFile[];
  /** Whether it has an import that only the host can resolve. */
  isUnsure: boolean;
}

const SPECIFIER = /\b(from|import|require)(?:\s|\(|\/\*[^]*?\*\/|\/\/.*\n)*["'`]([^"'`\n]+)["'`]/g;
const NOT_FOLLOWED =
  /^(?:callsite\.macro$|node:|react$)|\.(?:css|scss|sass|less|json|svg|png|jpe?g|gif|webp|woff2?)(?:\?|$)|\?(?:raw|url)/;

export class ImportGraph {
  readonly files = new Map<string, GraphFile>();
  /** Of each file and folder that has been read. */
  readonly #stamps = new Map<string, string | undefined>();
  readonly #listings = new Map<string, Map<string, string[]>>();
  readonly #resolved = new Map<string, string[] | undefined>();

  /** `modules` resolves what is no plain relative path. If the host `knowsMore`, what that cannot may yet exist. */
  constructor(
    private readonly modules: () => Modules,
    private readonly knowsMore: boolean,
  ) {}

  get isFresh(): boolean {
    for (const [path, stamp] of this.#stamps) if (stampOf(path) !== stamp) return false;
    return true;
  }

  /** Reads `path` and all that it leads to, and gives the files that were not known before. */
  add(path: string): GraphFile[] {
    const added: GraphFile[] = [];
    const open = (one: string): GraphFile => {
      let file = this.files.get(one);
      if (!file) {
        this.#stamps.set(one, stampOf(one));
        file = {
          path: one,
          text: attempt(() => readText(one)) ?? "",
          importers: [],
          imports: [],
          isUnsure: false,
        };
        this.files.set(one, file);
        added.push(file);
      }
      return file;
    };
    open(path);
    for (const file of added) {
      const folder = dirname(file.path);
      for (const [, keyword, specifier = ""] of file.text.matchAll(SPECIFIER)) {
        if (NOT_FOLLOWED.test(specifier)) continue;
        const key = `${keyword === "require"} ${file.path.endsWith(".d.ts")} ${folder} ${specifier}`;
        if (!this.#resolved.has(key))
          this.#resolved.set(key, this.#resolve(specifier, file.path, keyword === "require"));
        const paths = this.#resolved.get(key);
        file.isUnsure ||= !paths;
        for (const imported of (paths ?? []).map(open)) {
          file.imports.push(imported);
          imported.importers.push(file);
        }
      }
    }
    return added;
  }

  #resolve(specifier: string, importer: string, isRequired: boolean): string[] | undefined {
    const near = isPath(specifier) ? this.#near(join(importer, "..", specifier), importer) : [];
    if (near.length > 0) return near;
    const files = this.modules().load(specifier, importer, isRequired ? "require" : "import");
    const paths = files.flatMap((file) =>
      file && !/foreign|oversize/.test(file.kind) ? file.path : [],
    );
    // A host with conditions of its own may find the source of a workspace's package, not its build.
    const isBuilt = (path: string): boolean =>
      /\.(?:d\.[cm]?ts|[cm]?js)$/.test(path) && !/[\\/]node_modules[\\/]/.test(path);
    const mayDiffer =
      files.length === 0 ? !isBuiltin(specifier) : !isPath(specifier) && paths.some(isBuilt);
    return this.knowsMore && mayDiffer && !/[\\/]node_modules[\\/]/.test(importer)
      ? undefined
      : paths;
  }

  /** Every script that a path may mean, by the folder's listing, which spares the resolver. */
  #near(target: string, importer: string): string[] {
    const listed = (folder: string, stem: string): string[] => {
      let listing = this.#listings.get(folder);
      if (!listing) {
        this.#stamps.set(folder, stampOf(folder));
        this.#listings.set(folder, (listing = scriptsIn(folder)));
      }
      const types = listing.get(`${stem}.d`) ?? [];
      return types.length > 0 && /\.d\.[cm]?ts$/.test(importer)
        ? types
        : [...types, ...(listing.get(stem) ?? [])];
    };
    return listed(dirname(target), basename(target).replace(/\.[cm]?[jt]sx?$/, ""));
  }
}
