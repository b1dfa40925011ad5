// The part of the loader API that webpack, Rspack and Turbopack share.
import { dirname } from "node:path";
import type { Facts } from "../../drivers/text";
import { look } from "../../project/disk";
import { isInstalled } from "../../project/package";
import { withoutQuery } from "../../project/project-file";
import { isPath, type How } from "../../project/resolve-module";
import type { Host } from "../../modules/links";

export interface LoaderContext {
  resourcePath: string;
  resourceQuery?: string;
  rootContext: string;
  mode?: string;
  target?: string;
  /** Turbopack has none of these. */
  _module?: { type?: string };
  _compiler?: { options?: { resolve?: Resolving } };
  _compilation?: { hooks?: object };
  fs?: { readFile?(path: string, done: (error: unknown) => void): void };
  getOptions(): unknown;
  getResolve(
    options: object,
  ): (folder: string, request: string) => Promise<string | false | undefined>;
  addDependency(path: string): void;
  addMissingDependency(path: string): void;
  async(): (error: Error | null, code?: string, map?: object) => void;
}

export interface Resolving {
  alias?: Record<string, unknown> | { name: string }[];
}

export const dependencyTypeOf = (how: How): string => (how === "import" ? "esm" : "commonjs");

/** webpack and Rspack escape a `#` that is part of a path. */
export const pathOf = (found: string | false | undefined): string | undefined =>
  found ? withoutQuery(found.replace(/[\0\u200b]#/g, "#")) : undefined;

/** A relative import is redirected only by an alias that is a path itself. */
export function redirectsUnder(...configurations: (Resolving | undefined)[]): Host["redirects"] {
  const names = configurations.flatMap(({ alias = {} } = {}) =>
    Array.isArray(alias) ? alias.map(({ name }) => name) : Object.keys(alias),
  );
  const hasPaths = names.some((name) => isPath(name) && !isInstalled(name));
  return (specifier) => hasPaths || !isPath(specifier);
}

/** Asking also makes the host watch for a missing file, or a better match, to appear. */
export const askLoader =
  (context: LoaderContext): Host["resolve"] =>
  async (specifier, importer, how) =>
    pathOf(
      await context.getResolve({ dependencyType: dependencyTypeOf(how) })(
        dirname(importer),
        specifier,
      ),
    );

export const manifestsOf = ({ inquiry }: Facts): readonly string[] =>
  inquiry?.project?.manifests ?? [];

export function declare(context: LoaderContext, paths: readonly string[]): void {
  for (const path of paths) {
    if (look(path).exists) context.addDependency(path);
    else context.addMissingDependency(path);
  }
}
