import type * as t from "@babel/types";
import { UsageError } from "../diagnostics";
import * as b from "../emit/build";
import { blockBody } from "../emit/containers";
import { boundIdentifiers, realParams } from "../source/syntax";
import type { Place } from "../source/tree";
import type { Unit } from "../unit";

/**
 * Moves a function's later parameters into its body, as `var [a, b = 1] = _args`, for when the site
 * must be read before they are bound. Those that count towards `.length` leave a stand-in.
 */
export class MovedParams {
  /** The index of the parameter that the new rest parameter begins at. */
  readonly restFrom: number;
  readonly #clashes: boolean;
  #rest: string | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly fn: Place<t.Function>,
    readonly from: number,
  ) {
    const params = realParams(fn.node.params);
    const optional = params.findIndex(
      ({ type }) => type === "AssignmentPattern" || type === "RestElement",
    );
    this.restFrom = Math.max(from, optional < 0 ? params.length : optional);

    const moved = params.slice(from);
    const fixed = moved.find(
      (p) => p.type === "TSParameterProperty" || ("decorators" in p && p.decorators?.length),
    );
    this.#clashes = this.#bodyHides(moved);
    if (fixed || (this.#clashes && fn.node.generator)) {
      throw new UsageError(
        "the call site cannot be read here without changing what the other parameters mean; take it in a plain parameter, site = caller(), and destructure in the body",
        params[from],
      );
    }
  }

  get rest(): string {
    return (this.#rest ??= this.unit.editor.uniqueName("_args"));
  }

  /** Rewrites the parameter list, and gives the declaration that binds what has left it. */
  apply(): t.Statement {
    const { node } = this.fn;
    const { editor } = this.unit;
    const names = node.params.flatMap(boundIdentifiers).filter(({ name }) => name !== "this");
    const moved = node.params.splice(
      node.params.length - realParams(node.params).length + this.from,
    );
    const standIns = moved.slice(0, this.restFrom - this.from).map(() => editor.uniqueName("_arg"));
    node.params.push(...standIns.map(b.id), b.rest(this.rest));
    editor.reshaped.add(node);

    if (this.#clashes) {
      const copies = (): t.Identifier[] => names.map(({ name }) => b.id(name));
      const inner = { ...b.arrow(copies(), blockBody(node)), async: node.async === true };
      node.body = b.block(b.returns(b.call(inner, ...copies())));
    }
    const all = b.array([...standIns.map(b.id), b.spread(b.id(this.rest))]);
    const elements = moved.map(withoutType) as t.ArrayPattern["elements"];
    const pattern: t.ArrayPattern = { type: "ArrayPattern", elements };
    return b.declare("var", [pattern, standIns.length > 0 ? all : b.id(this.rest)]);
  }

  /** Whether the body declares a name that the moved parameters use, and would capture it. */
  #bodyHides(moved: t.Node[]): boolean {
    const { tree } = this.unit.source;
    const { body } = this.fn.node;
    const [first] = body.type === "BlockStatement" ? body.body : [];
    if (!first) return false;
    const { scope } = tree.at(first);
    const hides = (node: t.Node): boolean =>
      node.type === "Identifier" && scope.own(node.name) !== undefined;
    return moved.some((param) => tree.within(param).some(({ node }) => hides(node)));
  }
}

function withoutType(param: t.Node): t.Node {
  const target = param.type === "AssignmentPattern" ? param.left : param;
  Object.assign(target, { typeAnnotation: null, optional: null });
  return param;
}
