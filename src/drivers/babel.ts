// What the plugin and the macro share: the engine, run on a file that Babel is compiling.
import type { BabelFile, NodePath, PluginObj, types } from "@babel/core";
import { UsageError } from "../diagnostics";
import type { Editor } from "../emit/editor";
import { Compilation, mayNeedWork, type Findings } from "../engine";
import { checkOptions, type OptionSource } from "../project/options";
import type { MacroUses } from "../source/macro-uses";
import { Tree } from "../source/tree";
import type { HostResolver } from "../proof/resolve/modules";

export interface Babel {
  types: typeof types;
}

interface Door {
  options: readonly OptionSource[];
  find: (compilation: Compilation) => Findings;
  specifier?: string;
  errorClass?: new (message: string) => Error;
}

const OTHER_MACRO = /(?<!["']callsite)[./]macro(?:\.c?js)?["']/;

export const rootOf = ({ opts }: BabelFile): string => opts.root ?? opts.cwd ?? process.cwd();

/** For old targets Babel moves a rest's pattern into the body, where a variable may capture its names. */
function renameClashes(fn: NodePath<types.Function>): void {
  const names = new Set<string>();
  fn.get("params")
    .at(-1)
    ?.traverse({ Identifier: ({ node }) => void names.add(node.name) });
  const params: types.Node[] = fn.node.params;
  const gathered = params.splice(-1); // or Babel would rename these too
  for (const name of names) {
    if (!/^(?:param|local|undefined)$/.test(`${fn.scope.getOwnBinding(name)?.kind}`))
      fn.scope.rename(name);
  }
  params.push(...gathered);
}

/** Later plugins rely on Babel's scopes, which know nothing of our edits. */
function refreshScopes(
  { path: program, code, opts }: BabelFile,
  editor: Editor,
  uses: MacroUses,
): void {
  const { reshaped, added } = editor;
  // Crawling costs a third of a compilation. It can be spared unless another macro is yet to look
  // up its references, which may have moved.
  const alone = !!code && !OTHER_MACRO.test(code);
  const onlyImports = uses.imports.every(({ node }) => node.type === "ImportDeclaration");
  if (editor.keptScopes && onlyImports && alone) {
    for (const { node } of uses.imported)
      program.scope.removeOwnBinding((node as types.Identifier).name);
    for (const path of added.length > 0 ? program.get("body").slice(-added.length) : []) {
      program.scope.registerDeclaration(path);
    }
    return;
  }
  if (reshaped.size > 0) {
    const plugins = (opts.plugins ?? []) as { key?: string }[];
    const lowers = plugins.some(({ key }) => key === "transform-parameters");
    program.traverse({
      Function(path) {
        if (!reshaped.has(path.node)) return;
        path.scope.crawl();
        if (lowers) renameClashes(path);
      },
    });
  }
  program.scope.crawl();
}

function withCodeFrames<T>(file: BabelFile, errorClass: Door["errorClass"], action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const node = error.node ?? file.ast.program.body[0] ?? file.ast.program;
    throw file.hub.buildError(node, error.message, errorClass as ErrorConstructor);
  }
}

export function runOnBabelFile(babel: Babel, file: BabelFile, door: Door): Findings {
  return withCodeFrames(file, door.errorClass, () => {
    const input = {
      code: file.code ?? "",
      filename: file.opts.filename ?? undefined,
      root: rootOf(file),
      options: door.options,
      production: file.opts.envName === "production",
    };
    const tree = new Tree(file.path.node, babel.types.VISITOR_KEYS);
    const compilation = new Compilation(tree, input, door.specifier);
    const findings = door.find(compilation);
    const editor = compilation.expand(findings);
    if (editor) refreshScopes(file, editor, compilation.uses);
    return findings;
  });
}

export function createPlugin(babel: Babel, options: OptionSource, host?: HostResolver): PluginObj {
  return {
    name: "callsite.macro",
    visitor: {},
    // `pre` runs before every plugin's visitor, so the order of plugins does not matter.
    pre(file) {
      withCodeFrames(file, undefined, () => checkOptions(options.values));
      const find = (compilation: Compilation): Findings => compilation.findCalls(host);
      const idle = !!file.code && !mayNeedWork(file.code);
      const modules = idle
        ? undefined
        : runOnBabelFile(babel, file, { options: [options], find }).modules;
      Object.assign(file.metadata, { callsite: { dependencies: modules?.dependencies ?? [] } });
    },
  };
}
