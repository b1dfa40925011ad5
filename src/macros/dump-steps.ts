import type * as t from "@babel/types";
import * as b from "../emit/build";
import { plainArguments } from "../source/macro-arguments";
import { isLiteral, unwrap, type Call } from "../source/syntax";
import { LABEL_LIMIT, type TextReader } from "../source/text";
import { siteLiteral } from "../passing/site-literal";
import type { Macro, Unit } from "./macro";
import { chainAt, checkDepth, openChain } from "../passing/chain";
import { isPrinted } from "./dump";
import { holdersOfEnvironment } from "./environment";
import { prefixOf, printer } from "./printing";
import { sinkLoader } from "./sink-import";

/** The expressions whose values are shown, in the order of their evaluation. */
function planSteps(unit: Unit, wrapped: t.Node): t.Node[] {
  const node = unwrap(wrapped);
  if (node.type === "AwaitExpression")
    return [...planSteps(unit, node.argument).slice(0, -1), node];
  const chain = chainAt(unit, node);
  if (chain.links.length === 0) return [node];
  openChain(unit, chain);
  const base = chain.base?.node;
  const links = chain.links.filter((link) => !link.joined).map((link) => link.place.node);
  return [...(base && !isLiteral(base) ? planSteps(unit, base) : []), ...links];
}

/** The chain so far; or, when that would be cut before its news, the last link alone. */
function labelOf(text: TextReader, label: string, node: t.Node, previous?: t.Node): string {
  const [, from] = (previous && text.range(previous)) ?? [];
  const [, to] = text.range(node) ?? [];
  if (!label.endsWith("…") || from === undefined || to === undefined) return label;
  return `…${text.between(from, to, LABEL_LIMIT - 1)}`;
}

export const dumpSteps: Macro = (call, unit) => {
  const [chain] = plainArguments(call, 1, 1, "dump.steps(xs.filter(f).map(g))");
  if (!chain || !isPrinted(call, unit)) return;
  const { source, editor } = unit;
  const { place } = call;
  const sink = sinkLoader(unit, "dumpSink", place);
  const site = siteLiteral(unit, place);
  const prefix = prefixOf(unit, place);
  let name: string | undefined;
  const steps = (): t.Identifier => b.id((name ??= editor.temporary(place, "steps")));

  checkDepth(unit, call, chain);
  const secret = holdersOfEnvironment(source.tree, chain);
  const shown = planSteps(unit, chain).filter(
    (node) => !secret.has(node) || node === unwrap(chain),
  );
  shown.forEach((node, i, all) => {
    const text = source.partText(node, place.node, LABEL_LIMIT);
    if (text === undefined) return;
    const label = isLiteral(node) ? "" : labelOf(source.text, text, node, all[i - 1]);
    // A sink gets each link as it happens, which is how it sees a value that a later link changes.
    editor.replace(source.tree.at(node), (value) => {
      const rest = [
        editor.quote(place, label),
        value,
        secret.has(node) ? b.literal(true) : undefined,
      ];
      return sink
        ? editor.callHelper("stepTo", sink(), site(), ...rest)
        : editor.callHelper("step", steps(), ...rest);
    });
  });
  editor.replace(place, (node: Call) => {
    const last = node.arguments[0] as t.Expression;
    if (sink) return last;
    const fresh = b.assign(steps(), b.array([]));
    const where = editor.located(place, b.literal(prefix));
    return editor.callHelper("dumpSteps", printer(unit, place), where, fresh, last);
  });
};
