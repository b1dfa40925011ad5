// The option `extends`, and the options that a nearer `package.json` hides.
import { dirname, join, relative, resolve } from "node:path";
import { UsageError } from "../diagnostics";
import { look } from "./disk";
import { manifestAt, type Manifest } from "./manifests";
import { checkOptions, type OptionSource } from "./options";
import { isInstalled } from "./package";
import { forwardSlashes } from "./slashes";

/** `source`, after all that it inherits. `read` has each `package.json` on the way here. */
export function withInherited(source: OptionSource, read: readonly string[] = []): OptionSource[] {
  const written = checkOptions(source.values).extends;
  if (!written) return [source];
  const target = resolve(source.folder, written);
  const path = look(target).isFile ? target : join(target, "package.json");
  const values = manifestAt(path)?.babelMacros?.callsite;
  const problem = read.includes(path)
    ? "leads in a circle"
    : !values && "leads to no babelMacros.callsite";
  if (problem) throw new UsageError(`callsite.macro's option "extends" ${problem}: ${path}`);
  return [...withInherited({ values, folder: dirname(path) }, [...read, path]), source];
}

/** A warning, if `nearest` drops options of `outer` without saying so. */
export function hiddenOptions(
  settings: object,
  nearest?: Manifest,
  outer?: Manifest,
): string | undefined {
  const hidden = Object.keys(Object(outer?.babelMacros?.callsite) as object).filter(
    (key) => !(key in settings) && key !== "extends",
  );
  if (
    !nearest ||
    !outer ||
    hidden.length === 0 ||
    "extends" in settings ||
    isInstalled(nearest.path)
  )
    return undefined;
  const way = forwardSlashes(relative(nearest.folder, outer.folder));
  return (
    `${nearest.path} has options of its own, so those of ${outer.path} do not apply: ${hidden.join(", ")}. ` +
    `Add "extends": "${way}" to its babelMacros.callsite to inherit them, or "extends": false.`
  );
}
