import type * as t from "@babel/types";
import * as b from "../emit/build";
import { plainArguments } from "../source/macro-arguments";
import { argumentsAreRead } from "../source/spelling";
import { isInvocation, isLiteral, isMember, unwrap, type Call } from "../source/syntax";
import { LABEL_LIMIT, type TextReader } from "../source/text";
import type { Macro, Unit } from "./macro";
import { chainAt, checkDepth, openChain } from "../passing/chain";
import { isPrinted } from "./dump";
import { holdersOfEnvironment } from "./environment";
import { handOver } from "./hand-over";
import { Report } from "./printing";

/** The stages of a call's first argument, if that is the result of a call itself. */
function planInnerSteps(unit: Unit, node: t.Node): t.Node[] {
  const [first] = isInvocation(node) && !argumentsAreRead(node) ? node.arguments : [];
  let inner = first && unwrap(first);
  while (inner && (isMember(inner) || inner.type === "AwaitExpression"))
    inner = unwrap(isMember(inner) ? inner.object : inner.argument);
  return first && isInvocation(inner) && !unit.uses.calls.has(inner) ? planSteps(unit, first) : [];
}

/** The expressions whose values are shown, in the order of their evaluation. */
function planSteps(unit: Unit, wrapped: t.Node): t.Node[] {
  const node = unwrap(wrapped);
  if (node.type === "AwaitExpression")
    return [...planSteps(unit, node.argument).slice(0, -1), node];
  const chain = chainAt(unit, node);
  if (chain.links.length === 0)
    return [...(node.type === "NewExpression" ? planInnerSteps(unit, node) : []), node];
  openChain(unit, chain);
  const base = chain.base?.node;
  const links = chain.links.flatMap(({ place, joined }) => [
    ...planInnerSteps(unit, place.node),
    ...(joined ? [] : [place.node]),
  ]);
  return [...(base && !isLiteral(base) ? planSteps(unit, base) : []), ...links];
}

/** The chain so far; or, when that would be cut before its news, the last link alone. */
function labelOf(text: TextReader, label: string, node: t.Node, previous?: t.Node): string {
  const [previousStart, from] = (previous && text.range(previous)) ?? [];
  const [start, to] = text.range(node) ?? [];
  if (!label.endsWith("…") || previousStart !== start || from === undefined || to === undefined)
    return label;
  return `…${text.between(from, to, LABEL_LIMIT - 1)}`;
}

export const dumpSteps: Macro = (call, unit) => {
  const [chain] = plainArguments(call, 1, 1, "dump.steps(xs.filter(f).map(g))");
  if (!chain || !isPrinted(call, unit)) return;
  const { source, editor } = unit;
  const { place } = call;
  const report = new Report(unit, place);

  checkDepth(unit, call, chain);
  const secret = holdersOfEnvironment(source.tree, chain);
  const shown = planSteps(unit, chain).filter(
    (node) => !secret.has(node) || node === unwrap(chain),
  );
  shown.forEach((node, i, all) => {
    const text = source.partText(node, place.node, LABEL_LIMIT);
    if (text === undefined) return;
    const label = isLiteral(node) ? "" : labelOf(source.text, text, node, all[i - 1]);
    // Each link is reported as it is reached, since a later one may change its value, or throw.
    const reported = (list: t.Expression): t.Expression =>
      report.through("dumpStep", [label], list, secret.has(node) ? b.literal(true) : undefined);
    editor.replace(source.tree.at(node), (value) =>
      handOver(unit, place, [value], reported, { isUsed: true }),
    );
  });
  editor.replace(place, (node: Call) => node.arguments[0] as t.Expression);
};
