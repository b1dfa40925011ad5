import type * as t from "@babel/types";
import { declaredName, isField, isFunction, realParams, unwrap } from "../../source/syntax";
import type { Place } from "../../source/tree";
import { derive, UNKNOWN, type Heir, type Parameter } from "../shapes";
import type { Describer } from "./describer";
import { describeValue } from "./expressions";
import { annotationOf, nameOf } from "./functions";
import { describeReference, describeType } from "./types";

/** Whether a rest parameter is only spread into calls, as in `super.save(...args)`. */
function isPassedOn(d: Describer, fn: t.Node, param: t.Node): boolean {
  if (param.type !== "RestElement" || param.argument.type !== "Identifier") return false;
  const uses = d.tree.usesOf(param.argument.name, fn).filter(({ node }) => node !== param.argument);
  const isArgument = ({ parent }: Place): boolean =>
    parent?.node.type === "SpreadElement" && parent.key === "arguments";
  return uses.length > 0 && uses.every(isArgument);
}

function describeParameters(d: Describer, member: t.Node): Parameter[] {
  const fn = isField(member) && member.value ? unwrap(member.value) : member;
  if (!isFunction(fn) && fn.type !== "TSDeclareMethod") return [];
  return realParams<t.Node>(fn.params)
    .filter((param) => !isPassedOn(d, fn, param))
    .map((param) => ({
      name: nameOf(param),
      type: describeType(d, annotationOf(param.type === "AssignmentPattern" ? param.left : param)),
      rest: param.type === "RestElement",
    }));
}

function describeHeir(d: Describer, node: t.Class): Heir[] {
  const supertypes = [
    derive("instance", describeValue(d, node.superClass)),
    ...(node.implements ?? []).map((type) =>
      "expression" in type ? describeReference(d, type, type.expression) : UNKNOWN,
    ),
  ].filter((shape) => shape !== UNKNOWN);
  if (supertypes.length === 0) return [];
  const methods = new Map<string, Parameter[]>();
  for (const member of node.body.body) {
    const name = "key" in member && !("static" in member && member.static) && declaredName(member);
    if (name && name !== "constructor") methods.set(name, describeParameters(d, member));
  }
  return [{ name: node.id?.name ?? "a class", shape: describeValue(d, node), supertypes, methods }];
}

/** The file's classes that extend or implement something that can be described. */
export const describeHeirs = (d: Describer): Heir[] =>
  d.tree.classes.flatMap((node) => describeHeir(d, node));
