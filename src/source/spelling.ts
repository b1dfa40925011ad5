// A bundler knows some expressions by their spelling: `process.env.API`, `__APP__.flag`,
// `require("." + name)`, `new URL("./a.png", import.meta.url)`. A macro that looks inside an
// expression must leave these as they are written.
import type * as t from "@babel/types";
import { isInvocation, isMember, isNamed, unwrap } from "./syntax";
import type { Tree } from "./tree";

/** Where a chain of properties starts. */
function rootOf(wrapped: t.Node): t.Node {
  let node = unwrap(wrapped);
  while (isMember(node)) node = unwrap(node.object);
  return node;
}

const isImportMeta = (node: t.Node): boolean =>
  node.type === "MetaProperty" && node.meta.name === "import";

/** Whether `node` is a global or `import.meta`, or properties of one: any bundler's constant, maybe. */
export function isGlobalPath(tree: Tree, node: t.Node): boolean {
  const root = rootOf(node);
  if (root.type !== "Identifier") return isImportMeta(root);
  if (root.name === "exports") return false; // where tsc keeps a module's exported variables
  return root.name === "process" || tree.isGlobal(root.name, tree.at(root)); // `process` is often imported
}

/** Whether `node` makes a bundler include another file. */
export function namesModule(node: t.Node): boolean {
  if (node.type === "ImportExpression") return true;
  if (!isInvocation(node)) return false;
  const root = rootOf(node.callee);
  if (root.type === "Import" || isImportMeta(root) || isNamed(root, "require")) return true;
  if (isNamed(root, "module") && isMember(node.callee)) return true;
  return isNamed(root, "URL") && node.arguments.some((arg) => isImportMeta(rootOf(arg)));
}

/** Whether a bundler reads the arguments of a call, as in `new Worker(new URL(...))`. */
export function argumentsAreRead(node: t.Node): boolean {
  const isUrl = (arg: t.Node): boolean => arg.type === "NewExpression" && namesModule(arg);
  return namesModule(node) || (isInvocation(node) && node.arguments.map(unwrap).some(isUrl));
}
