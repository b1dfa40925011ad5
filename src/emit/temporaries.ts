import type * as t from "@babel/types";
import { isAnonymous, isField, isMember, keyName } from "../source/syntax";
import { outermost, type Place } from "../source/tree";
import * as b from "./build";
import { read, statementsOf, write } from "./containers";
import { inferredName, withName } from "./inferred-name";

const BLOCKS = /^(?:Program|BlockStatement|StaticBlock|TSModuleBlock|ArrowFunctionExpression)$/;
const LOOPS = /^(?:For|ForIn|ForOf|While|DoWhile)Statement$/;

/** Where a temporary is declared, so that each evaluation of its expression has its own. */
export interface Home {
  place: Place;
  /** A block or function, the unbraced body of a loop, or an expression with no statement near. */
  kind: "block" | "loop" | "expression";
}

/** Svelte takes a rune such as `$derived(…)` only as the whole value of a field. */
function isRuneField(call: Place): boolean {
  const { callee } = call.node as t.CallExpression;
  const name = keyName(isMember(callee) ? callee.object : callee);
  return isField(outermost(call).parent?.node) && /^\$(?:state|derived)$/.test(name ?? "");
}

export function homeOf(place: Place): Home {
  let inPattern: Place | undefined;
  for (let at = place; at.parent; at = at.parent) {
    const { key, parent } = at;
    const { type } = parent.node;
    if (key === "body" && BLOCKS.test(type)) return { place: parent, kind: "block" };
    if (key === "body" && LOOPS.test(type)) return { place: at, kind: "loop" };
    if (key === "value" && isField(parent.node)) return { place: at, kind: "expression" };
    if (key === "arguments" && isRuneField(parent)) return { place: at, kind: "expression" };
    if (key === "params" && inPattern) return { place: inPattern, kind: "expression" };
    const isDefault = key === "right" && type === "AssignmentPattern";
    if (isDefault || (key === "key" && parent.parent?.node.type === "ObjectPattern"))
      inPattern = at;
  }
  return { place, kind: "block" };
}

export function declareTemporaries({ place, kind }: Home, names: readonly string[]): void {
  const declaration = b.declare("let", ...names.map((name): [t.Identifier] => [b.id(name)]));
  if (kind === "block") {
    statementsOf(place.node).unshift(declaration);
  } else if (kind === "loop") {
    write(place, b.block(declaration, read(place) as t.Statement));
  } else {
    // Defaults and field initialisers cannot await or yield, so an arrow around one changes nothing.
    const node = read(place) as t.Expression;
    const value = isAnonymous(node) ? withName(inferredName(place), node) : node;
    write(place, b.call(b.arrow(names.map(b.id), value)));
  }
}
