// What a tracked function's own code and directives mean for the way it receives a site.
import type * as t from "@babel/types";
import { warnOnce } from "../diagnostics";
import type { SourceFile } from "../source/source-file";
import { isAssigned, thisOwner, type Place, type Tree } from "../source/tree";

/** The directives of the function, and of the file if it stands at the top of that. */
function directivesOf(fn: Place<t.Function>): string[] {
  let root: Place = fn;
  while (root.parent) root = root.parent;
  const blocks = [fn.node.body, ...(fn.owner ? [] : [root.node])];
  return blocks.flatMap((block) =>
    "directives" in block ? block.directives.map(({ value }) => value.value) : [],
  );
}

const isCacheDirective = (text: string): boolean => /^use cache(?::|$)/.test(text);

/** React forbids `arguments` in server functions and cached functions. */
export function isServerFunction(fn: Place<t.Function>): boolean {
  const isServer = (text: string): boolean => text === "use server" || isCacheDirective(text);
  return !!fn.node.async && directivesOf(fn).some(isServer);
}

export function warnIfCached(source: SourceFile, fn: Place<t.Function>): void {
  if (!fn.node.async || !directivesOf(fn).some(isCacheDirective)) return;
  warnOnce(
    `${source.names.name(fn)} (${source.project.file}) asks for its caller under "use cache". The site is an argument, ` +
      "so each call site gets a cache entry of its own. Take the site in a wrapper that is not cached.",
  );
}

/** The places that read the function's own `arguments`. */
export function usesOfArguments(tree: Tree, fn: Place<t.Function>): Place[] {
  if (fn.node.type === "ArrowFunctionExpression") return [];
  // A variable of that name may hide it, unless the variable is declared outside the function.
  const outer = fn.scope.lookup("arguments");
  const isOwn = ({ scope }: Place): boolean => scope.lookup("arguments") === outer;
  return tree
    .usesOf("arguments", fn.node)
    .filter((use) => thisOwner(use) === fn && !isAssigned(use) && isOwn(use));
}
