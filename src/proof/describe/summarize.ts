// A summary is all that another file can learn of one: the shapes of its exports, its writes and its
// subclasses. It holds no tree.
import type { Script } from "../../modules/scripts";
import { attempt } from "../../project/attempt";
import { findMacroUses, type Naming } from "../../source/macro-uses";
import { parseMain, type Program } from "../../source/programs";
import type { Tree } from "../../source/tree";
import { BUILTIN_PATH, BUILTIN_TEXT } from "../builtins";
import { findTracked } from "../conventions";
import type { Heir, Writes } from "../shapes";
import { Describer } from "./describer";
import { describeFileExports, type Exports } from "./exports";
import { describeHeirs } from "./heirs";
import { describeWrites } from "./writes";

export interface Summary extends Exports {
  path: string;
  /** Unset for the built-ins. */
  script: Script | undefined;
  writes: Writes;
  heirs: Heir[];
}

export function describerOf(path: string | undefined, tree: Tree, naming?: Naming): Describer {
  const uses = findMacroUses(tree, naming);
  return new Describer(path, tree, uses, findTracked(tree, uses));
}

function summarize(path: string, tree: Tree, script?: Script): Summary {
  const d = describerOf(path, tree);
  return d.settle({
    path,
    script,
    ...describeFileExports(d),
    writes: describeWrites(d),
    heirs: describeHeirs(d),
  });
}

const summaries = new WeakMap<Script, Summary | undefined>();

/** Parses the file the first time, unless its `programs` are given. `undefined` if that fails. */
export function summaryOf(script: Script, programs?: Program[]): Summary | undefined {
  if (!summaries.has(script)) {
    const [main] = programs ?? (script.text === "" ? undefined : script.read()) ?? [];
    summaries.set(
      script,
      main && attempt(() => summarize(script.path, main.tree, script), "syntax"),
    );
  }
  return summaries.get(script);
}

let builtins: Record<"globals" | "react", Summary> | undefined;

export function builtinSummary(name: "globals" | "react"): Summary {
  if (!builtins) {
    const globals = summarize(BUILTIN_PATH, parseMain(BUILTIN_PATH, BUILTIN_TEXT));
    builtins = {
      globals,
      react: { ...globals, named: new Map(), commonjs: globals.named.get("React") },
    };
  }
  return builtins[name];
}
