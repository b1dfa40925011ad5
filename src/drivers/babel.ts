// The driver for the plugin and the macro: the engine, run on the AST that Babel is compiling.
import type { BabelFile, PluginObj, types } from "@babel/core";
import { UsageError } from "../diagnostics";
import type { Changes } from "../emit/editor";
import { edit, mayNeedWork, prove, read, type ReadFile } from "../engine";
import { checkOptions, type OptionSource } from "../project/options";
import { withoutQuery } from "../project/project-file";
import { Modules, type HostResolver } from "../proof/resolve/modules";
import { savedIfDifferent, type Upstream } from "../source/origins";
import { Tree } from "../source/tree";
import { lendPositions } from "./babel-positions";
import { refreshScopes } from "./babel-scopes";

export interface Babel {
  types: typeof types;
}

interface Door {
  options: readonly OptionSource[];
  /** The other files that may be consulted for this one. */
  modulesFor: (file: ReadFile) => Modules | undefined;
  specifier?: string;
  errorClass?: new (message: string) => Error;
}

export const rootOf = ({ opts }: BabelFile): string => opts.root ?? opts.cwd ?? process.cwd();

function withCodeFrames<T>(file: BabelFile, errorClass: Door["errorClass"], action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const node = error.node ?? file.ast.program.body[0] ?? file.ast.program;
    throw file.hub.buildError(node, error.message, errorClass as ErrorConstructor);
  }
}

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
    const tree = new Tree(file.path.node, babel.types.VISITOR_KEYS);
    const known = read({ tree }, input, door.specifier);
    const modules = door.modulesFor(known);
    const changes = edit(known, prove(known, modules), input);
    if (changes) refreshScopes(file, changes, known.describer.uses);
    return { modules, changes };
  });
}

export function createPlugin(babel: Babel, options: OptionSource, host?: HostResolver): PluginObj {
  const modulesFor: Door["modulesFor"] = ({ source: { project } }) =>
    project.settings.crossFile === false ? undefined : new Modules(project.settings.alias, host);
  const loans = new WeakMap<BabelFile, () => void>();
  return {
    name: "callsite.macro",
    // `pre` runs before every plugin's visitor, so the order of plugins does not matter.
    pre(file) {
      withCodeFrames(file, undefined, () => checkOptions(options.values));
      const idle = !!file.code && !mayNeedWork(file.code);
      const { modules, changes } = idle
        ? {}
        : runOnBabelFile(babel, file, { options: [options], modulesFor });
      if (changes) loans.set(file, lendPositions(babel.types, changes));
      Object.assign(file.metadata, { callsite: { dependencies: modules?.dependencies ?? [] } });
    },
    visitor: { Program: (_, { file }) => loans.get(file)?.() },
  };
}
