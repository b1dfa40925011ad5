import type { Options } from "../project/options";
import { importsMacros, isInstalled } from "../project/package";
import type { Job } from "./text";

/** An installed file is compiled only if it was published with its macros unexpanded. */
export const isWanted = (path: string, code: string): boolean =>
  !isInstalled(path) || importsMacros(code);

/** What a host says once, for all of its files. */
export interface Build {
  root?: string | undefined;
  /** By default, whether `NODE_ENV` says so. */
  production?: boolean | undefined;
  options?: Options;
}

export function jobOf(filename: string, code: string, build: Build): Job {
  const { root = process.cwd(), production = process.env.NODE_ENV === "production" } = build;
  return { code, filename, root, production, options: [{ values: build.options, folder: root }] };
}
