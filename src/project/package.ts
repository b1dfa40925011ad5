// This package, and those that are installed.
export const PACKAGE = "callsite.macro";

/** What we need of these is declared in proof/builtins.ts, so their files are never read. */
export const REACT = /^(?:react|preact\/(?:hooks|compat))$/;

export const version = (): string => (require("../../package.json") as { version: string }).version;

/** A digest of the package's code. No cache that another build of it has written is trusted. */
export const buildId = (): string => (require("../build.json") as { id: string }).id;

const IMPORTS_MACROS = /\b(?:from|import|require)\s*(?:\(\s*)?["'`]callsite\.macro["'`]/;

export const importsMacros = (text: string): boolean => IMPORTS_MACROS.test(text);

export const isInstalled = (path: string): boolean => /[\\/]node_modules[\\/]/.test(path);

/** The folder of the installed package that holds `path`. */
export const packageOf = (path = ""): string | undefined =>
  /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(path)?.[0];
