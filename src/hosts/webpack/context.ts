// The part of the loader API that webpack, Rspack and Turbopack share.
import { dirname } from "node:path";
import type { Facts } from "../../drivers/text";
import { isInstalled } from "../../project/package";
import { withoutQuery } from "../../project/project-file";
import { isPath, type How } from "../../project/resolve-module";
import { Sources } from "../../project/sources";
import { leadsNowhere, type Host, type Import } from "../../modules/links";
import { followedFor } from "../../modules/modules";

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

/** All that a file's output rests on, for a host that cannot be given a fingerprint. */
export interface Dependencies {
  files: string[];
  /** Where a new file would change the file's options. */
  missing: string[];
  /** The imports for which a file, or a better match, may yet appear. */
  unsure: Import[];
}

export function dependenciesOf({ inquiry, answer, proof }: Facts): Dependencies {
  const full = inquiry?.inFull(answer) ?? answer;
  const followed = followedFor(full);
  const scripts = followed.flatMap(({ scripts }) => scripts.flatMap((one) => one?.path ?? []));
  const unsure = [
    ...followed.filter(({ link }) => leadsNowhere(link)),
    ...(proof ? followedFor(proof) : []),
  ];
  return {
    files: [...new Set([...scripts, ...new Sources().add(full).files])],
    missing: [...new Sources().add(answer).missing],
    unsure: unsure.flatMap(({ link }) => (link.question[0] === "" ? [] : [link.question])),
  };
}
