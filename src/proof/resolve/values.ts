import type { Field } from "../../api";
import type { ContractShape, FunctionShape, ObjectShape, Shape } from "../shapes";
import type { Summary } from "./summaries";

/** What a shape comes to once its imports, members and calls have been followed. */
export type Value =
  | { kind: "unknown" }
  | FunctionShape
  | ObjectShape
  | ContractShape
  /** If it is `open`, only its type is known, and it may be an instance of a subclass. */
  | { kind: "instance"; of: FunctionShape; open: boolean }
  | { kind: "promise"; of: Shape }
  /** One of several. What is proven of it is what holds of each. */
  | { kind: "either"; options: readonly Value[] }
  | { kind: "fields"; fields: Field[] }
  | { kind: "namespace"; module: Summary }
  /** This package, and one of its two types that mark a parameter, and `Site`, which does not. */
  | { kind: "package" | "site" }
  | { kind: "mark"; rest: boolean; fields: readonly Field[] };

export const optionsOf = (value: Value): readonly Value[] =>
  value.kind === "either" ? value.options : [value];
