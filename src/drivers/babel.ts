// The driver for the plugin and the macro: the engine, run on the AST that Babel is compiling.
import type { BabelFile } from "@babel/core";
import type { Changes } from "../emit/editor";
import { edit, prove, read, type ReadFile } from "../engine";
import type { OptionSource } from "../project/options";
import { withoutQuery } from "../project/project-file";
import { Modules, type HostResolver } from "../proof/resolve/modules";
import type { Suspects } from "../proof/survey";
import { pruningOf } from "../source/pruning";
import { savedIfDifferent, type Upstream } from "../source/origins";
import { Tree } from "../source/tree";
import { rootOf, withCodeFrames, type Babel } from "./babel-file";
import { lendPositions } from "./babel-positions";
import { refreshScopes } from "./babel-scopes";

interface Door {
  options: readonly OptionSource[];
  /** The other files that may be consulted for this one. */
  modulesFor: (file: ReadFile) => Modules | undefined;
  specifier?: string;
  errorClass?: new (message: string) => Error;
  suspects?: Suspects;
}

type PluginDoor = Pick<Door, "options" | "suspects"> & { host: HostResolver | undefined };

/** Under a bundler the code should be the file's. Any other caller may pass what code it likes. */
function upstreamOf(file: BabelFile): Upstream {
  const { caller, filename } = file.opts;
  const map = (file as { inputMap?: { sourcemap: object } }).inputMap?.sourcemap;
  const isBundled =
    !!filename && !!file.code && /loader|rollup|rolldown|vite/.test(caller?.name ?? "");
  return {
    map,
    saved: isBundled ? savedIfDifferent(withoutQuery(filename), file.code) : undefined,
  };
}

export function runOnBabelFile(
  babel: Babel,
  file: BabelFile,
  door: Door,
): { modules: Modules | undefined; changes: Changes | undefined } {
  return withCodeFrames(file, door.errorClass, () => {
    const input = {
      code: file.code ?? "",
      filename: file.opts.filename ?? undefined,
      root: rootOf(file),
      options: door.options,
      production: file.opts.envName === "production",
      upstream: upstreamOf(file),
    };
    const { node } = file.path;
    const skips = door.suspects === "none" ? pruningOf(input.code, node) : undefined;
    const tree = new Tree(node, babel.types.VISITOR_KEYS, skips);
    const known = read({ tree }, input, door.specifier);
    const modules = door.modulesFor(known);
    const changes = edit(known, prove(known, modules, door.suspects), input);
    if (changes) refreshScopes(file, changes, known.describer.uses);
    return { modules, changes };
  });
}

/** Runs the plugin's share on a file. Gives the other files that it consulted, and what to do on entering the program. */
export function runPlugin(
  babel: Babel,
  file: BabelFile,
  { host, ...door }: PluginDoor,
): { modules: Modules | undefined; onEnter: (() => void) | undefined } {
  const modulesFor: Door["modulesFor"] = ({ source: { project } }) =>
    project.settings.crossFile === false ? undefined : new Modules(project.settings.alias, host);
  const { modules, changes } = runOnBabelFile(babel, file, { ...door, modulesFor });
  return { modules, onEnter: changes && lendPositions(babel.types, changes) };
}
