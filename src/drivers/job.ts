import type { Options } from "../project/options";
import { importsMacros, isInstalled } from "../project/package";
import type { Job } from "./text";

/** An installed file is compiled only if it was published with its macros unexpanded. */
export const isWanted = (path: string, code: string): boolean =>
  !isInstalled(path) || importsMacros(code);

/** What a host says once, for all of its files. */
export interface Build {
  root?: string | undefined;
  /** By default, `NODE_ENV`. */
  mode?: string | undefined;
  /** By default, whether the mode says so. */
  production?: boolean | undefined;
  options?: Options;
}

export function jobOf(filename: string, code: string, build: Build): Job {
  const { root = process.cwd(), mode = process.env.NODE_ENV || "development" } = build;
  const { production = mode === "production" } = build;
  return {
    code,
    filename,
    root,
    mode,
    production,
    options: [{ values: build.options, folder: root }],
  };
}
