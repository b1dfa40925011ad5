import type { Unit } from "../passing/unit";
import type { MacroCall } from "../source/macro-uses";

export type { Unit };

/** Checks one call of a macro, reads its facts, and plans its edits. */
export type Macro = (call: MacroCall, unit: Unit) => void;
