// What a function's body keeps of arguments and props that it has no name for. A site would be among them.
import type * as t from "@babel/types";
import { declaredName, isMember, realParams } from "../../source/syntax";
import { thisOwner, type Place } from "../../source/tree";
import { UNKNOWN, type Signature } from "../shapes";
import type { Describer } from "./describer";

/** `super.save(...args)`. */
function goesToSuper({ parent }: Place): boolean {
  const call = parent?.node.type === "SpreadElement" ? parent.parent?.node : undefined;
  const callee = call?.type === "CallExpression" ? call.callee : undefined;
  return (isMember(callee) ? callee.object : callee)?.type === "Super";
}

/** The props that a pattern takes out, if it keeps the others. */
function takenBy(pattern: t.ObjectPattern): string[] | undefined {
  const names = pattern.properties.flatMap((part) => ("key" in part && declaredName(part)) || []);
  return pattern.properties.at(-1)?.type === "RestElement" ? names : undefined;
}

export function describeKeeping(
  d: Describer,
  fn: t.Function,
  { parameters }: Pick<Signature, "parameters">,
): Partial<Signature> {
  const params = realParams<t.Node>(fn.params);
  const usesOf = (id: t.Identifier): Place[] =>
    d.tree.usesOf(id.name, fn).filter(({ node }) => node !== id);
  const last = params.at(-1);
  const rest = last?.type === "RestElement" ? last.argument : undefined;
  const keepsRest = rest && (rest.type !== "Identifier" || !usesOf(rest).every(goesToSuper));
  d.readArguments ??= new Set(
    d.tree.identifiers.flatMap(
      (id) => (id.node.name === "arguments" && !goesToSuper(id) && thisOwner(id)?.node) || [],
    ),
  );
  const whole = d.readArguments.has(fn)
    ? { name: "arguments", type: UNKNOWN, rest: true }
    : undefined;

  const props = params[0]?.type === "AssignmentPattern" ? params[0].left : params[0];
  const isComponent = props?.type === "Identifier" && d.tree.tags.length > 0;
  const kept = (isComponent ? usesOf(props) : []).map(({ parent, key }) => {
    const target = key === "init" ? (parent?.node as t.VariableDeclarator).id : undefined;
    return target?.type === "ObjectPattern" ? takenBy(target) : key === "object" ? undefined : [];
  });
  return {
    keeps: keepsRest ? parameters.at(-1) : whole,
    keepsPropsBut: props?.type === "ObjectPattern" ? takenBy(props) : kept.find((names) => names),
  };
}
