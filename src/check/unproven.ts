import type * as t from "@babel/types";
import { TYPESCRIPT } from "../project/kinds";
import { isPath } from "../project/resolve-module";
import { describeValue } from "../proof/describe/expressions";
import type { Plain } from "../proof/resolve/values";
import { NOTHING, UNKNOWN } from "../proof/shapes";
import { plainName, typeKey } from "../source/scope";
import { isInvocation, isMember, memberName, unwrap } from "../source/syntax";
import { outermost, type Place } from "../source/tree";
import { PASS_HERE, type Reason, type CheckedFile } from "./checked-file";

/** Finds where the proof of a callee gives out. */
export class Explainer {
  constructor(private readonly context: CheckedFile) {}

  /** For a receiver whose type, if it has one, is beyond the proof. Unset if it only lacks a type of its own. */
  cureByVariable(callee: t.Node): string | undefined {
    const { source, names } = this.context;
    const isTypeScript =
      source.embedding?.isTypeScript ?? TYPESCRIPT.test(source.project.extension);
    if (!isTypeScript) return PASS_HERE;
    if (!isMember(callee)) return undefined;
    const receiver = unwrap(callee.object);
    const inner = receiver.type === "CallExpression" ? receiver.callee : receiver;
    const [id] = (inner.type === "Identifier" && source.tree.bindingOf(inner)?.declarations) || [];
    const place = id && source.tree.at(id);
    if (place?.key === "params") return undefined;
    const { scope } = source.tree.at(callee);
    const types = names.called.get(memberName(callee) ?? "") ?? [];
    const keyOf = (type: string): string =>
      type.startsWith("typeof ") ? type.slice(7) : typeKey(type);
    const near = types.find((one) => scope.lookup(keyOf(one)));
    const type = near ?? types.find((one) => names.exported.has(keyOf(one)));
    if (!type) return PASS_HERE;
    const first = near ? "" : `import ${plainName(keyOf(type))}, and `;
    const holder = inner === receiver ? place?.parent?.node : undefined;
    if (holder?.type === "VariableDeclarator" && holder.init)
      return `${first}give it a type, as in const ${this.#text(receiver)}: ${type} = ${source.text.of(holder.init)}`;
    const last = isMember(receiver) ? memberName(receiver) : undefined;
    const variable = [last, "log", "logger", "typed"].find((one) => one && !scope.lookup(one));
    return `${first}call it on a variable with a type, as in const ${variable}: ${type} = ${source.text.of(receiver)}`;
  }

  #text(node: t.Node): string {
    return this.context.source.text.of(node, 60);
  }

  #plain(node: t.Node): Plain[] {
    return this.context.prover.evaluator.plain(
      this.context.prover.evaluator.value(describeValue(this.context.describer, node)),
    );
  }

  #isUnknown(node: t.Node): boolean {
    return this.#plain(node).some((one) => one === UNKNOWN || one === NOTHING);
  }

  /** Follows an expression back to its first link that nothing proves. */
  whyUnknown(wrapped: t.Node, depth = 0): Reason | undefined {
    const node = unwrap(wrapped);
    const text = this.#text(node);
    const follow = (inner: t.Node): Reason | undefined =>
      depth < 16 ? this.whyUnknown(inner, depth + 1) : undefined;
    if (node.type === "Identifier" || node.type === "JSXIdentifier")
      return this.#whyVariable(this.context.source.tree.at(node), follow);
    if (isMember(node)) {
      if (this.#isUnknown(node.object)) return follow(node.object);
      const name = memberName(node);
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

  /** What the host passes to such a function is its own, as is `c` in `new ReadableStream({ start(c) {} })`. */
  #isGivenToBuiltin(fn: Place): boolean {
    let at = outermost(fn);
    while (at.parent && /^Object(?:Expression|Property)$/.test(at.parent.node.type))
      at = outermost(at.parent);
    const call = at.key === "arguments" ? at.parent?.node : undefined;
    const callee = isInvocation(call) ? unwrap(call.callee) : undefined;
    return (
      callee?.type === "Identifier" &&
      this.context.source.tree.isGlobal(callee.name, at) &&
      this.#plain(callee)[0]?.kind === "opaque"
    );
  }

  #whyVariable(
    { node, scope }: Place<t.Identifier | t.JSXIdentifier>,
    follow: (node: t.Node) => Reason | undefined,
  ): Reason | undefined {
    const { name } = node;
    const binding = scope.lookup(name);
    let at = binding && this.context.source.tree.at(binding.declarations[0] as t.Node);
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
    if (at?.key === "params" && this.#isGivenToBuiltin(at.parent as Place)) return undefined;
    if (at?.key === "params")
      return { reason: `the parameter ${name} has no type`, cure: `annotate ${name}` };
    if (binding?.reassigned)
      return { reason: `${name} is assigned again`, cure: `annotate ${name}, or make it a const` };
    if (holder?.type === "ImportDeclaration") {
      const from = holder.source.value;
      // What a package gives is marked in its types, or else is not tracked.
      if (
        !isPath(from) &&
        this.context.prover.evaluator.only(this.context.describer.module(from, "import")) !==
          UNKNOWN
      )
        return undefined;
      return {
        reason: `the source does not show what "${from}" exports as ${name}`,
        cure: "annotate it there; if the import is an alias, name that in the option alias",
      };
    }
    const init = holder?.type === "VariableDeclarator" ? holder.init : undefined;
    return init && this.#isUnknown(init)
      ? follow(init)
      : { reason: `nothing proves what ${name} is`, cure: `annotate ${name}` };
  }
}
