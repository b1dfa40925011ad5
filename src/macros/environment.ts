// Keeps the environment, and whatever is computed from the whole of it, out of what macros list.
// This goes by spelling. `safeDepth` catches at run time what goes by another name.
import type * as t from "@babel/types";
import { declaredName, isMember, memberName, unwrap } from "../source/syntax";
import { outermost, type Place, type Tree } from "../source/tree";

function isHost(wrapped: t.Node): boolean {
  const node = unwrap(wrapped);
  const name = isMember(node) ? memberName(node) : node.type === "Identifier" ? node.name : "";
  return node.type === "MetaProperty" || /^(?:process|Bun|Deno)$/.test(name ?? "");
}

const isWrittenOut = (node: t.Node): boolean =>
  isMember(node) && memberName(node) === "env" && isHost(node.object);

/** It may be in a variable: `const env = import.meta.env`, or `const { env } = process`. */
function isEnvironment(tree: Tree, node: t.Node): boolean {
  const [id] = node.type === "Identifier" ? (tree.bindingOf(node)?.declarations ?? []) : [];
  const holder = id && tree.at(id).parent;
  if (!holder) return isWrittenOut(node);
  const isTaken = holder.node.type === "ObjectProperty" && declaredName(holder.node) === "env";
  const declarator = isTaken ? holder.parent?.parent?.node : holder.node;
  const init = declarator?.type === "VariableDeclarator" && declarator.init;
  return !!init && (isTaken ? isHost(init) : isWrittenOut(unwrap(init)));
}

/** `env.NAME` and `Deno.env.get(name)` take one variable, and `name in env` takes none. */
function isWhole(environment: Place): boolean {
  const { parent, key } = outermost(environment);
  if (key === "object" && isMember(parent?.node)) return memberName(parent.node) === "toObject";
  return parent?.node.type !== "BinaryExpression";
}

/** The expressions in `top` whose values may hold the whole environment. */
export function holdersOfEnvironment(tree: Tree, top: t.Node): Set<t.Node> {
  const holders = new Set<t.Node>();
  const end = tree.at(top).parent;
  for (const place of tree.within(top).filter(({ node }) => isEnvironment(tree, node))) {
    if (place.key === "property") continue;
    holders.add(place.node);
    if (!isWhole(place)) continue;
    for (let at = place.parent; at && at !== end; at = at.parent) holders.add(at.node);
  }
  return holders;
}
