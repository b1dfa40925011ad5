import type * as t from "@babel/types";
import { DECLARATION } from "../../project/kinds";
import type { MacroUses } from "../../source/macro-uses";
import { isMemberOf, isNamed } from "../../source/syntax";
import type { Tree } from "../../source/tree";
import type { Tracked } from "../conventions";
import type {
  CallShape,
  Heir,
  ModuleShape,
  ObjectShape,
  Shape,
  VariableShape,
  Writes,
} from "../shapes";

class Alias {
  readonly kind = "alias";

  constructor(private target: Shape | (() => Shape)) {}

  get to(): Shape {
    return typeof this.target === "function" ? (this.target = this.target()) : this.target;
  }
}

/** The state of turning one file's nodes into shapes. The rules are in the files beside this one. */
export class Describer {
  /** The object that `exports` and `module.exports` start as. */
  readonly initialExports: ObjectShape = { kind: "object", layers: [] };
  /** Each assignment to `module.exports` itself. */
  readonly exportAssignments: t.Node[];

  /** Kept by whoever first describes them. */
  writes: Writes | undefined;
  heirs: Heir[] | undefined;
  readArguments: Set<t.Node> | undefined;

  readonly callees = new Map<t.Node, Shape>();
  readonly invocations = new Map<t.Node, CallShape | undefined>();
  readonly variables = new Map<t.Node, VariableShape>();

  readonly #shapes = new Map<object, Shape>();
  readonly #unread: Alias[] = [];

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

  get isDeclaration(): boolean {
    return DECLARATION.test(this.path ?? "");
  }

  isGlobal(node: t.Node, name: string): boolean {
    return isNamed(node, name) && !this.tree.at(node).scope.lookup(name);
  }

  isModuleExports(node: t.Node): boolean {
    return isMemberOf(node, "module", "exports") && this.isGlobal(node.object, "module");
  }

  /** What tells one function's body from every other. */
  bodyOf(fn: t.Node): string {
    return `${this.path} ${this.tree.at(fn).order}`;
  }

  module(specifier: string, how: ModuleShape["how"]): Shape {
    return { kind: "module", specifier, importer: this.path, how };
  }

  /** A shape that is made when it is first read, so cycles and long chains need no recursion. */
  later(describe: () => Shape): Shape {
    const alias = new Alias(describe);
    this.#unread.push(alias);
    return alias;
  }

  /** As `later`, with one shape for each `key`. */
  once(key: object, describe: () => Shape): Shape {
    let shape = this.#shapes.get(key);
    if (!shape) this.#shapes.set(key, (shape = this.later(describe)));
    return shape;
  }

  /** Makes every shape that was left for later, after which none holds on to the AST. */
  settle<T>(result: T): T {
    for (let next = this.#unread.pop(); next; next = this.#unread.pop()) void next.to;
    return result;
  }
}
