// What the loader may ask of webpack, Rspack and Turbopack, and what it may tell them.
import { existsSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import type { Facts } from "../drivers/text";
import { manifestPlaces } from "../project/manifests";
import { withoutQuery } from "../project/project-file";
import type { AsyncResolver } from "../proof/resolve/modules";
import { remember } from "../source/tree";

/** The part of the loader API that webpack, Rspack and Turbopack share. */
export interface LoaderContext {
  resourcePath: string;
  resourceQuery?: string;
  rootContext: string;
  mode?: string;
  /** Turbopack has neither. */
  _module?: { type?: string };
  _compiler?: object;
  getOptions(): unknown;
  getResolve(
    options: object,
  ): (folder: string, request: string) => Promise<string | false | undefined>;
  addDependency(path: string): void;
  addMissingDependency(path: string): void;
  async(): (error: Error | null, code?: string, map?: object) => void;
}

/** Before Next 16, a question that Turbopack cannot answer fails the build. This is what it is sure of. */
export interface OldTurbopack {
  /** Empty unless the user has set it. */
  root: string;
  aliases: string[];
}

const LOCKFILES = ["package-lock.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock", "bun.lockb"];

const visible = new Map<string, Promise<unknown> | boolean>();

/** Turbopack fails the build over any path outside its root. That holds at least the nearest lock file. */
async function hostSees(
  context: LoaderContext,
  path: string,
  old?: OldTurbopack,
): Promise<boolean> {
  const { rootContext } = context;
  if (context._compiler || path.startsWith(rootContext + sep)) return true;
  const ask = (): Promise<unknown> | boolean => {
    if (!old)
      return context
        .getResolve({})(rootContext, path)
        .catch(() => false);
    const isRoot = (folder: string): boolean =>
      LOCKFILES.some((name) => existsSync(join(folder, name)));
    const root = old.root || manifestPlaces(rootContext).map(dirname).find(isRoot);
    return root !== undefined && path.startsWith(root + sep);
  };
  return !!(await remember(visible, path, ask));
}

/** Asking the host also makes it watch for a missing file, or a better match, to appear. */
export const hostResolver =
  (context: LoaderContext, old?: OldTurbopack): AsyncResolver =>
  async (specifier, importer, how) => {
    const isAliased = (alias: string): boolean =>
      specifier === alias || specifier.startsWith(alias.replace(/\/?\*?$/, "/"));
    if (old ? !old.aliases.some(isAliased) : !(await hostSees(context, importer))) return undefined;
    const dependencyType = how === "import" ? "esm" : "commonjs";
    const path = await context.getResolve({ dependencyType })(dirname(importer), specifier);
    // webpack and Rspack escape a `#` that is part of a path.
    return path ? withoutQuery(path.replace(/[\0\u200b]#/g, "#")) : undefined;
  };

export async function declare(
  context: LoaderContext,
  { dependencies, manifests }: Facts,
  old?: OldTurbopack,
): Promise<void> {
  const absent = new Set(manifests.filter((path) => !existsSync(path)));
  for (const path of [...dependencies, ...manifests]) {
    if (!absent.has(path) && (await hostSees(context, path, old))) context.addDependency(path);
  }
  if (context._compiler) for (const path of absent) context.addMissingDependency(path);
}
