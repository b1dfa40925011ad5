// Why a call is not filled, and what would fill it.
import type * as t from "@babel/types";
import { isInstalled } from "../project/package";
import { isPath } from "../project/resolve-module";
import type { Describer } from "../proof/describe/describer";
import { argumentCount, describeCallee, describeValue } from "../proof/describe/expressions";
import type { Evaluator } from "../proof/resolve/evaluator";
import { conventionOf, signaturesOf } from "../proof/resolve/signatures";
import type { Plain } from "../proof/resolve/values";
import { NOTHING, UNKNOWN } from "../proof/shapes";
import { wayOf } from "../proof/tracked-calls";
import type { SourceFile } from "../source/source-file";
import {
  calledName,
  calleeOf,
  isInvocation,
  isMember,
  memberName,
  unwrap,
  type Callsite,
} from "../source/syntax";
import type { Place } from "../source/tree";

export interface Reason {
  reason: string;
  cure: string;
}

const PASS_HERE = "pass here() as its site";

/** Explains the calls of one file. */
export class Explainer {
  constructor(
    private readonly source: SourceFile,
    private readonly d: Describer,
    private readonly evaluator: Evaluator,
  ) {}

  /** For a call that is not filled. `undefined` if it is proven to reach nothing tracked. */
  explain({ node }: Place<Callsite>): Reason | undefined {
    const { d, evaluator } = this;
    const way = wayOf(node);
    const callee = unwrap(calleeOf(node));
    const text = this.#text(callee);
    const options = evaluator.plain(evaluator.value(describeCallee(d, node)));
    const conventions = options.map((option) =>
      conventionOf(evaluator, option, way, argumentCount(node)),
    );
    const signatures = options.flatMap((option) =>
      signaturesOf(evaluator, option, way === "new").map(({ signature }) => signature),
    );

    if (options.includes(UNKNOWN) || options.includes(NOTHING)) return this.#whyUnknown(callee);
    if (signatures.some(({ isDecorated }) => isDecorated)) {
      return { reason: `${text} has a decorator, which may replace it`, cure: PASS_HERE };
    }
    if (node.type === "TaggedTemplateExpression" && conventions.some((one) => one)) {
      return {
        reason: `${text} takes its site where a template has its substitutions`,
        cure: "use callerOf in the tag",
      };
    }
    if (way === "element" && options.some((option) => conventionOf(evaluator, option))) {
      return {
        reason: `${text} takes its site as a parameter, which no element can pass`,
        cure: "take it as a prop, as in ({ at = caller() })",
      };
    }
    if (conventions.some((one) => one) || signatures.some(({ convention }) => convention)) {
      return {
        reason: `${text} may be one of several functions, which do not all take a site alike`,
        cure: "give them the same parameters",
      };
    }
    if (way === "new" && options.some((option) => option.kind === "function" && option.open)) {
      return { reason: `${text} may be a subclass, with another constructor`, cure: PASS_HERE };
    }
    const declared = signatures.find(
      ({ marks, isBuiltin, path }) => marks && !isBuiltin && !isInstalled(path ?? ""),
    );
    if (!declared || declared.path?.endsWith(".d.ts")) return undefined;
    const member = [declared.owner, calledName(node)].filter((name) => name).join(".");
    return {
      reason: `the type of ${member} marks no site`,
      cure: `add the parameter site?: Caller to ${member}`,
    };
  }

  #text(node: t.Node): string {
    return this.source.text.of(node, 60);
  }

  #plain(node: t.Node): Plain[] {
    return this.evaluator.plain(this.evaluator.value(describeValue(this.d, node)));
  }

  #isUnknown(node: t.Node): boolean {
    return this.#plain(node).some((one) => one === UNKNOWN || one === NOTHING);
  }

  /** Follows an expression back to its first link that nothing proves. */
  #whyUnknown(wrapped: t.Node, depth = 0): Reason | undefined {
    const node = unwrap(wrapped);
    const text = this.#text(node);
    const follow = (inner: t.Node): Reason | undefined =>
      depth < 16 ? this.#whyUnknown(inner, depth + 1) : undefined;
    if (node.type === "Identifier" || node.type === "JSXIdentifier")
      return this.#whyVariable(this.source.tree.at(node), follow);
    if (isMember(node)) {
      if (this.#isUnknown(node.object)) return follow(node.object);
      const name = memberName(node);
      const holders = this.#plain(node.object);
      const isOverridden =
        name !== undefined &&
        holders.some((one) => conventionOf(this.evaluator, this.evaluator.members.get(one, name)));
      if (isOverridden)
        return {
          reason: `a subclass gives ${name} other parameters`,
          cure: `keep the site in the same position in each ${name}`,
        };
      const what =
        name === undefined ? `the elements of ${this.#text(node.object)}` : `the property ${name}`;
      return { reason: `nothing proves what ${text} is`, cure: `annotate ${what}` };
    }
    if (node.type === "AwaitExpression") return follow(node.argument);
    if (isInvocation(node)) {
      const name = this.#text(node.callee);
      if (this.#isUnknown(node.callee)) return follow(node.callee);
      return {
        reason: `nothing proves what ${name}() gives`,
        cure: `annotate the result of ${name}, or a variable that holds it`,
      };
    }
    return { reason: `nothing proves what ${text} is`, cure: "keep it in an annotated variable" };
  }

  #whyVariable(
    { node, scope }: Place<t.Identifier | t.JSXIdentifier>,
    follow: (node: t.Node) => Reason | undefined,
  ): Reason | undefined {
    const { name } = node;
    const binding = scope.lookup(name);
    let at = binding && this.source.tree.at(binding.declarations[0] as t.Node);
    const isAnnotated = (at?.node as t.Identifier | undefined)?.typeAnnotation;
    while (
      at?.parent &&
      at.key !== "params" &&
      !/^(?:VariableDeclarator|ImportDeclaration)$/.test(at.node.type)
    )
      at = at.parent;
    const holder = at?.node;
    if (isAnnotated)
      return {
        reason: `the type of ${name} names no class or interface`,
        cure: `give ${name} a type that does`,
      };
    if (at?.key === "params")
      return { reason: `the parameter ${name} has no type`, cure: `annotate ${name}` };
    if (binding?.reassigned)
      return { reason: `${name} is assigned again`, cure: `annotate ${name}, or make it a const` };
    if (holder?.type === "ImportDeclaration") {
      const from = holder.source.value;
      // What a package gives is marked in its types, or else is not tracked.
      if (!isPath(from) && this.evaluator.only(this.d.module(from, "import")) !== UNKNOWN)
        return undefined;
      return {
        reason: `nothing proves what "${from}" exports as ${name}`,
        cure: "annotate it there; if the import is an alias, name that in the option alias",
      };
    }
    const init = holder?.type === "VariableDeclarator" ? holder.init : undefined;
    return init && this.#isUnknown(init)
      ? follow(init)
      : { reason: `nothing proves what ${name} is`, cure: `annotate ${name}` };
  }
}
