import { findMacroUses } from "../../source/macro-uses";
import type { Tree } from "../../source/tree";
import { findTracked } from "../conventions";
import type { Summary } from "../resolve/scripts";
import { Describer } from "./describer";
import { describeFileExports } from "./exports";
import { describeHeirs } from "./heirs";
import { describeWrites } from "./writes";

export function describerOf(path: string | undefined, tree: Tree): Describer {
  const uses = findMacroUses(tree);
  return new Describer(path, tree, uses, findTracked(tree, uses));
}

/** All that another file can learn of this one. It holds no AST. */
export function summarize(path: string, tree: Tree): Summary {
  const d = describerOf(path, tree);
  return d.settle({
    path,
    ...describeFileExports(d),
    writes: describeWrites(d),
    heirs: describeHeirs(d),
  });
}
