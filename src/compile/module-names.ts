// Whether a source still imports the modules that tsc's output does. An import that has been pointed
// elsewhere moves no code, and would have a call filled for a function that it does not reach.
import type * as t from "@babel/types";
import { append } from "../project/maps";
import { isPath } from "../project/resolve-module";
import { lastBefore } from "../project/source-maps";
import { namesModule } from "../source/spelling";
import { isInvocation, stringValue } from "../source/syntax";
import type { Tree } from "../source/tree";
import type { Mappings } from "./agreement";

interface Mention {
  /** The whole statement or call. */
  loc: t.SourceLocation;
  literal: t.Node;
  name: string;
}

function literalOf(node: t.Node): t.Node | null | undefined {
  if (node.type === "TSExternalModuleReference") return node.expression;
  if (isInvocation(node)) return namesModule(node) ? node.arguments[0] : undefined;
  return "source" in node ? node.source : undefined;
}

const mentionsIn = (tree: Tree): Mention[] =>
  [...tree.within(tree.root.node)].flatMap(({ node }) => {
    const literal = literalOf(node);
    const name = stringValue(literal);
    return literal && name !== undefined && node.loc ? { loc: node.loc, literal, name } : [];
  });

/** tsc may change a path's extension, and tsc-alias may spell it out. */
const stemOf = (name: string): string => name.replace(/(?:\/index)?(?:\.[cm]?[jt]sx?)?$|\/$/, "");

/** An alias may have been rewritten to any path. */
const mayBecome = (written: string, emitted: string): boolean =>
  stemOf(written) === stemOf(emitted) || (!isPath(written) && isPath(emitted));

/** The first module's name in the source for which the output has another. */
export function firstOtherModule(
  source: Tree,
  output: Tree,
  mappings: Mappings,
): t.Node | undefined {
  const byLine = new Map<number, Mention[]>();
  for (const mention of mentionsIn(source)) {
    const { start, end } = mention.loc;
    for (let line = start.line; line <= end.line; line++) append(byLine, line, mention);
  }
  for (const { loc, name } of mentionsIn(output)) {
    // An import that tsc has added, such as that of its helpers, has no mapping.
    const [, , line = NaN] =
      lastBefore(mappings[loc.start.line - 1] ?? [], loc.start.column + 1) ?? [];
    const written = byLine.get(line + 1) ?? [];
    if (written[0] && !written.some((one) => mayBecome(one.name, name))) return written[0].literal;
  }
  return undefined;
}
