import type * as t from "@babel/types";
import { declaredName, isField, namesItsValue } from "../source/syntax";
import { outermost, type Place } from "../source/tree";
import * as b from "./build";

/** The `.name` that JavaScript gives an anonymous function at `place`, if the source fixes one. */
export function inferredName(place: Place): string | undefined {
  const { parent, key } = outermost(place);
  const node = parent?.node;
  if (!node) return undefined;
  if (node.type === "ExportDefaultDeclaration") return "default";
  if (key === "value" && (isField(node) || node.type === "ObjectProperty")) {
    const name = declaredName(node);
    const setsPrototype = name === "__proto__" && node.type === "ObjectProperty" && !node.computed;
    return setsPrototype ? undefined : name;
  }
  const target = namesItsValue(node)
    ? node.left
    : node.type === "VariableDeclarator"
      ? node.id
      : undefined;
  return target?.type === "Identifier" && !target.extra?.parenthesized ? target.name : undefined;
}

/** An anonymous function that has the given `.name`, or none, wherever it is moved to. */
export function withName(name: string | t.Identifier | undefined, fn: t.Expression): t.Expression {
  if (name === undefined) return b.bare(fn);
  const again = typeof name === "string" ? name : b.id(name.name);
  return b.member(b.object([b.property(name, fn)]), again);
}
