// Chooses the parts of a condition whose values a failed `assert` lists.
import type * as t from "@babel/types";
import { isAnonymous, isCall, isLiteral, unwrap } from "../source/syntax";
import type { Place } from "../source/tree";
import type { Unit } from "./macro";
import { chainAt, openChain } from "../passing/chain";
import { holdersOfEnvironment } from "./environment";
import { argumentsAreRead, isGlobalPath, namesModule } from "../source/spelling";

export interface Part {
  node: t.Node;
  /** Whether a short circuit may leave it unevaluated. */
  optional: boolean;
}

/** Their operands already tell their result. */
const COMPARISONS = new Set(["==", "!=", "===", "!==", "<", "<=", ">", ">=", "in", "instanceof"]);
const CONSTANTS = new Set(["undefined", "NaN", "Infinity"]);
const SILENT = /^(?:Function|Class|This)Expression$|^PrivateName$|^JSX/;

/** Finds the parts, in the order of their evaluation, and plans to open the chains among them. */
export function planParts(unit: Unit, condition: t.Node): Part[] {
  const { tree } = unit.source;
  const parts: Part[] = [];

  // `typeof window === "undefined" && require("fs")` must stay a test that a bundler can decide.
  const guards = new Set<Place | undefined>();
  for (const place of tree.within(condition).filter(({ node }) => namesModule(node))) {
    for (let at = place; at.parent && at.node !== condition; at = at.parent) {
      if (at.key !== "left" && at.key !== "test") guards.add(at.parent);
    }
  }
  const visitTest = (branch: t.Node, test: t.Node, optional: boolean): void => {
    const isGlobal = ({ node }: Place): boolean => isGlobalPath(tree, node);
    const isVariable = (at: Place): boolean => at.key !== "property" && at.key !== "meta";
    const decidable =
      guards.has(tree.at(branch)) && tree.within(test).filter(isVariable).some(isGlobal);
    if (!decidable) visit(test, optional);
  };

  const visitChain = (node: t.Node, optional: boolean): void => {
    const chain = chainAt(unit, node);
    openChain(unit, chain);
    if (chain.links.length > 0) visit(chain.base?.node, optional);
    for (const link of chain.links) {
      const skipped = optional || link.optional;
      const at = link.place.node;
      const operands = isCall(at) ? at.arguments : at.computed ? [at.property] : [];
      for (const operand of argumentsAreRead(at) ? [] : operands) visit(operand, skipped);
      if (!link.joined && at !== node) parts.push({ node: at, optional: skipped });
    }
  };

  /** Visits what `node` is made of, and says whether its own value is worth listing. */
  const visitInside = (node: t.Node, optional: boolean): boolean => {
    const visitAll = (nodes: readonly (t.Node | null)[], skipped = optional): void =>
      nodes.forEach((child) => visit(child, skipped));
    switch (node.type) {
      case "Identifier":
        return !CONSTANTS.has(node.name);
      case "LogicalExpression":
        visitTest(node, node.left, optional);
        visitAll([node.right], true);
        return false;
      case "ConditionalExpression":
        visitTest(node, node.test, optional);
        visitAll([node.consequent, node.alternate], true);
        return false;
      case "BinaryExpression":
        visitAll([node.left, node.right]);
        return !COMPARISONS.has(node.operator);
      case "UnaryExpression": {
        // These operands are references, not values: `typeof undeclared`, `delete a.b`.
        const operand = unwrap(node.argument);
        const isName = operand.type === "Identifier" || isGlobalPath(tree, operand);
        if (!(isName && node.operator === "typeof") && node.operator !== "delete")
          visitAll([node.argument]);
        return node.operator !== "!" && node.operator !== "void";
      }
      case "AwaitExpression":
        visitInside(unwrap(node.argument), optional);
        return true;
      case "SequenceExpression":
      case "TemplateLiteral":
        visitAll(node.expressions);
        return node.type === "TemplateLiteral";
      case "NewExpression":
        if (!argumentsAreRead(node)) visitAll(node.arguments);
        return true;
      case "ArrayExpression":
        visitAll(node.elements);
        return false;
      case "ObjectExpression":
        visitAll(node.properties.filter(({ type }) => type !== "ObjectMethod"));
        return false;
      case "ObjectProperty":
        // `{ __proto__ }` is a property, but `{ __proto__: (x = __proto__) }` is not.
        if (!node.shorthand || (node.key as t.Identifier).name !== "__proto__")
          visitAll([node.value]);
        return false;
      case "SpreadElement":
        visitAll([node.argument]);
        return false;
      default:
        visitChain(node, optional);
        return true;
    }
  };

  const visit = (wrapped: t.Node | null | undefined, optional: boolean): void => {
    const node = wrapped && unwrap(wrapped);
    if (!node || isLiteral(node) || isAnonymous(node) || SILENT.test(node.type)) return;
    if (visitInside(node, optional)) parts.push({ node, optional });
  };

  visit(condition, false);
  const secret = holdersOfEnvironment(tree, condition);
  return parts.filter(({ node }) => !secret.has(node));
}
