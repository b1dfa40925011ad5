import type * as t from "@babel/types";
import type { Editor } from "./emit/editor";
import type { MacroCall, MacroUses } from "./source/macro-uses";
import type { SourceFile } from "./source/source-file";
import type { Tracked } from "./proof/conventions";
import type { Receiver } from "./passing/receiver";

/** One file being compiled: what is known of it, and the edits planned for it. */
export interface Unit {
  source: SourceFile;
  uses: MacroUses;
  tracked: Tracked;
  /** By tracked function. */
  receivers: Map<t.Node | undefined, Receiver>;
  editor: Editor;
  production: boolean;
}

/** Checks one call of a macro, reads its facts, and plans its edits. */
export type Macro = (call: MacroCall, unit: Unit) => void;
