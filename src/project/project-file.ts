import { existsSync } from "node:fs";
import { dirname, extname, posix, relative, resolve } from "node:path";
import { hiddenOptions, withInherited } from "./inheritance";
import { manifestsAbove } from "./manifests";
import { mergeOptions, type OptionSource, type Settings } from "./options";
import { isInstalled } from "./package";
import { forwardSlashes } from "./slashes";

/** Where a file stands in its project, and the options that apply to it. */
export interface ProjectFile {
  /** Absolute. `undefined` when the host gave no filename. */
  path: string | undefined;
  /** The folder that `relative` starts from. */
  root: string;
  relative: string;
  /** A site's `file`. */
  file: string;
  /** A site's `module`. */
  module: string;
  extension: string;
  settings: Settings;
  /** What the user should know of these options. */
  warning: string | undefined;
  /** The same for another file, under the same host. */
  locate: (path: string) => ProjectFile;
}

const ANONYMOUS = "<anonymous>";

/** A path may have been written for Windows. But on other systems a real name may hold a backslash too. */
function resolveWritten(root: string, name: string): string {
  const path = resolve(root, name);
  return name.includes("\\") && !existsSync(path)
    ? resolve(root, name.replaceAll("\\", "/"))
    : path;
}

/** macOS may hand out decomposed names for the same file that other systems name composed. */
const portable = (path: string): string => forwardSlashes(path).normalize("NFC");

/** Bundlers append `?query` to a filename, but a real one may hold a question mark too. */
export function withoutQuery(filename: string): string {
  const query = filename.indexOf("?");
  return query < 0 || existsSync(filename) ? filename : filename.slice(0, query);
}

/** A path from the root, as an option gives it, in one spelling. */
export const normalPath = (path: string): string =>
  posix.join(portable(path).replaceAll("\\", "/"), ".").replace(/\/$/, "");

/** Whether a path from the root names the file, with or without its extension, or a folder around it. */
export function isWithin({ relative, extension }: ProjectFile, given: string): boolean {
  const path = normalPath(given);
  return path === "." || `${relative}/`.startsWith(`${path}/`) || relative === path + extension;
}

/** Whether `dump` is the macro in this file wherever that name is not bound. */
export const hasGlobalDump = ({ settings, path = "" }: ProjectFile): boolean =>
  settings.globalDump === true && !isInstalled(path);

export function locateFile(
  filename: string | undefined,
  hostRoot: string,
  options: readonly OptionSource[],
  mode = "development",
): ProjectFile {
  const path = filename ? resolveWritten(hostRoot, withoutQuery(filename)) : undefined;
  const folder = path ? dirname(path) : hostRoot;
  const above = manifestsAbove(folder);
  const owner = above.find((manifest) => manifest.name !== undefined);
  const [configured, ...outer] = above.filter((manifest) => manifest.babelMacros !== undefined);
  const own = configured
    ? [{ values: configured.babelMacros?.callsite, folder: configured.folder }]
    : [];
  const settings = mergeOptions(
    [...own, ...options].flatMap((source) => withInherited(source)),
    mode,
  );
  const warning = hiddenOptions(
    settings,
    configured,
    outer.find((one) => one.babelMacros?.callsite),
  );
  const root = settings.root ?? owner?.folder ?? hostRoot;
  const locate = (other: string): ProjectFile => locateFile(other, hostRoot, options, mode);
  const common = { path, root, settings, locate, warning };
  if (!path) {
    return { ...common, relative: ANONYMOUS, file: ANONYMOUS, module: ANONYMOUS, extension: "" };
  }

  const extension = extname(path);
  const fromRoot = portable(relative(root, path));
  const fromPackage =
    owner && owner.folder !== root ? portable(relative(owner.folder, path)) : fromRoot;
  const stem = fromPackage.slice(0, fromPackage.length - extname(fromPackage).length);
  return {
    ...common,
    relative: fromRoot,
    file: settings.paths === "absolute" ? portable(path) : fromRoot,
    module: owner ? `${owner.name}/${stem}` : stem,
    extension,
  };
}
