import type { types as t } from "@babel/core";
import type { Changes } from "../emit/editor";

/**
 * Metro maps the functions of a file before any visitor runs, and fails on one with no position. But
 * with a position, coverage tools would count a function of ours as the user's. So ours are lent
 * one, of no length, and this gives what takes it back.
 */
export function lendPositions({ VISITOR_KEYS }: typeof t, { before }: Changes): () => void {
  const borrowers: t.Node[] = [];
  const visit = (node: t.Node, at: t.SourceLocation["start"] | undefined): void => {
    const position = node.loc?.start ?? at;
    if (!node.loc && position && /Function|Method/.test(node.type)) {
      node.loc = { start: position, end: position } as t.SourceLocation;
      // For a coverage plugin whose visitor comes before ours.
      node.leadingComments = [{ type: "CommentBlock", value: " istanbul ignore next " }];
      borrowers.push(node);
    }
    for (const child of generatedChildren(node)) visit(child, position);
  };
  const childrenOf = (node: t.Node): t.Node[] =>
    (VISITOR_KEYS[node.type] ?? []).flatMap((key) => (Reflect.get(node, key) as t.Node[]) ?? []);
  const generatedChildren = (node: t.Node): t.Node[] =>
    childrenOf(node).filter((child) => child && typeof child.start !== "number");

  for (const node of before.keys()) {
    let at = node.loc?.start;
    for (const child of childrenOf(node)) {
      if (child && typeof child.start !== "number") visit(child, at);
      at = child?.loc?.end ?? at;
    }
  }
  return () =>
    borrowers.forEach((node) => Object.assign(node, { loc: null, leadingComments: null }));
}
