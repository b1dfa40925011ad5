import type { BabelFile, NodePath, types } from "@babel/core";
import type { Changes } from "../emit/editor";
import type { MacroUses } from "../source/macro-uses";

const OTHER_MACRO = /(?<!["']callsite)[./]macro(?:\.c?js)?["']/;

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
export function refreshScopes(
  { path: program, code, opts }: BabelFile,
  changes: Changes,
  uses: MacroUses,
): void {
  const { reshaped, appended, keptScopes } = changes;
  // Crawling costs a third of a compilation. It can be spared unless another macro is yet to look
  // up its references, which may have moved.
  const alone = !!code && !OTHER_MACRO.test(code);
  const onlyImports = uses.imports.every(({ node }) => node.type === "ImportDeclaration");
  if (keptScopes && onlyImports && alone) {
    for (const { node } of uses.imported)
      program.scope.removeOwnBinding((node as types.Identifier).name);
    for (const path of appended.size > 0 ? program.get("body").slice(-appended.size) : []) {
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
