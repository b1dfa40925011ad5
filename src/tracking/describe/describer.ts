import type * as t from "@babel/types";
import type { MacroUses } from "../../source/macro-uses";
import { isMemberOf, isNamed } from "../../source/syntax";
import type { Tree } from "../../source/tree";
import type { Tracked } from "../conventions";
import { UNKNOWN, type ModuleShape, type ObjectShape, type Shape } from "../shapes";

/** The state of turning one file's nodes into shapes. The rules are in the files beside this one. */
export class Describer {
  /** The object that `exports` and `module.exports` start as. */
  readonly initialExports: ObjectShape = { kind: "object", layers: [] };
  /** Each assignment to `module.exports` itself. */
  readonly exportAssignments: t.Node[];

  readonly #shapes = new Map<object, Shape>();
  readonly #queue: (() => void)[] = [];

  constructor(
    readonly path: string | undefined,
    readonly tree: Tree,
    readonly uses: MacroUses,
    readonly tracked: Tracked,
  ) {
    this.exportAssignments = tree.memberWrites
      .map(({ node }) => node)
      .filter((node) => this.isModuleExports(node));
  }

  isGlobal(node: t.Node, name: string): boolean {
    return isNamed(node, name) && !this.tree.at(node).scope.lookup(name);
  }

  isModuleExports(node: t.Node): boolean {
    return isMemberOf(node, "module", "exports") && this.isGlobal(node.object, "module");
  }

  module(specifier: string, how: ModuleShape["how"]): Shape {
    return { kind: "module", specifier, importer: this.path, how };
  }

  /** One shape for each `key`. It is made later, so cycles and long chains need no recursion. */
  once(key: object, describe: () => Shape): Shape {
    const known = this.#shapes.get(key);
    if (known) return known;
    const alias = { kind: "alias" as const, to: UNKNOWN as Shape };
    this.#shapes.set(key, alias);
    this.#queue.push(() => (alias.to = describe()));
    return alias;
  }

  /** Makes every shape that `once` has promised, and passes `result` through. */
  settle<T>(result: T): T {
    for (let next = this.#queue.pop(); next; next = this.#queue.pop()) next();
    return result;
  }
}
