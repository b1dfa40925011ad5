// Clears a file from its text alone, for hosts where parsing it would be our cost. Many import only
// packages that know nothing of us.
import { isPath } from "../project/resolve-module";
import { typeKey } from "../source/scope";
import { Evaluator } from "./resolve/evaluator";
import type { Modules } from "./resolve/modules";
import { IMPORTS } from "./resolve/summaries";
import { memberOf, type Shape } from "./shapes";

const STATEMENT = /^[ \t]*(import|export)\s([\w$*{},\s]+?)\bfrom\s*["']([^"'\\]+)["']/gm;
const BINDING = /(?:([\w$]+|\*)\s+as\s+)?([\w$]+)\s*(?=[,}]|$)/g;

/** What the file may call through, or `undefined` if only a parser can tell. */
function usedImports(code: string, importer: string): Shape[] | undefined {
  const body = code.replace(STATEMENT, "");
  if (IMPORTS.test(body)) return undefined;
  const words = new Set(body.match(/[\w$]+/g));

  const shapes: Shape[] = [];
  for (const [, keyword, clause = "", specifier = ""] of code.matchAll(STATEMENT)) {
    const module: Shape = { kind: "module", specifier, importer, how: "import" };
    for (const binding of keyword === "import" ? clause.matchAll(BINDING) : []) {
      const [, renamed, local = ""] = binding;
      if (!words.has(local)) continue;
      if (isPath(specifier)) return undefined;
      const isNamed = clause.slice(0, binding.index).includes("{");
      const name = renamed ?? (isNamed ? local : "default");
      shapes.push(
        ...(name === "*" ? [module] : [name, typeKey(name)].map((key) => memberOf(module, key))),
      );
    }
  }
  return shapes;
}

/** Whether no call in a file that has no macros can be tracked. `false` says nothing. */
export function importsNothingTracked(code: string, path: string, modules: Modules): boolean {
  const evaluator = new Evaluator(modules);
  const isClear = (shape: Shape): boolean =>
    evaluator.namespaces.endsInLeaf(shape) ||
    /^(?:unknown|opaque)$/.test(evaluator.value(shape).kind);
  return usedImports(code, path)?.every(isClear) ?? false;
}
