// What can be said of a value without running anything. Settled shapes hold no AST, so a file's
// exports can be kept as shapes after its AST is gone.
import type { Field } from "../api";
import type { Convention } from "./conventions";

/** What a variable or property is known to hold, and what it is declared to hold. */
export interface Slot {
  value?: Shape;
  type?: Shape;
  /** Set on a class field, which hides every method of its name. */
  field?: boolean;
}

export type Members = Map<string, Slot>;

export interface Signature {
  /** Set on `new (...) => T` in a type. */
  constructs?: boolean;
  minArguments: number;
  maxArguments: number;
  /** Where it is declared, and its parameters' names, if there may be a site among them. */
  origin?: { path: string | undefined; names: string[] };
  /** Read from a body. */
  convention?: Convention;
  /** In a declaration without a body: the parameters whose type may be `Caller` or `CallerArgs`. */
  marks?: { index: number; rest: boolean; type: Shape }[];
  returns: Shape;
}

/** A function or class. */
export interface FunctionShape {
  kind: "function";
  /** Empty for a class that inherits its constructor. */
  signatures: Signature[];
  members: Members;
  prototype: Members;
  superclass?: Shape;
  /** Set on what stands for any subclass of `superclass`, whose constructor is therefore unknown. */
  open?: boolean;
}

/** An object literal or namespace. Later layers win; a layer that is a shape is a spread. */
export interface ObjectShape {
  kind: "object";
  layers: (Members | Shape)[];
}

/** An interface, type literal, function type or intersection. */
export interface ContractShape {
  kind: "contract";
  signatures: Signature[];
  members: Members;
  bases: Shape[];
}

/** A function or class, and the TypeScript namespace of the same name. */
export interface MergedShape {
  kind: "merged";
  main: Shape;
  namespace: ObjectShape;
}

export interface ModuleShape {
  kind: "module";
  specifier: string;
  importer: string | undefined;
  how: "import" | "require";
}

/**
 * `self` is `this`, and `typed` is what an annotation names: each is the thing itself, or else a
 * subclass's version of it.
 */
type Derived = "instance" | "self" | "typed" | "promise" | "awaited";

/** A parameter of a method, as far as it tells whether a site would be taken for data. */
export interface Parameter {
  name: string;
  type: Shape;
  rest: boolean;
}

/** A class that extends or implements something, and so may stand in for it. */
export interface Heir {
  name: string;
  shape: Shape;
  supertypes: Shape[];
  /** By name. A rest parameter that is only passed on is left out. */
  methods: Map<string, Parameter[]>;
}

export type Shape =
  | { kind: "unknown" }
  | FunctionShape
  | ObjectShape
  | ContractShape
  | ModuleShape
  | MergedShape
  | { kind: "alias"; to: Shape }
  | { kind: "member"; of: Shape; name: string }
  | { kind: "result"; of: Shape; argumentCount?: number }
  | { kind: Derived; of: Shape }
  /** `first`: the first option that is known. `same`: the one thing that all options are. */
  | { kind: "first" | "same"; options: Shape[] }
  /** A generic type with its arguments, and a union of field names among those. */
  | { kind: "applied"; of: Shape; args: Shape[] }
  | { kind: "fields"; fields: Field[] };

/** An assignment to a property. One that `defines` always runs before the property is used. */
export interface Write {
  target: Shape;
  defines?: Shape;
}

/** By property name, or under `ANY_NAME` when the source does not fix one. */
export type Writes = Map<string, Write[]>;
export const ANY_NAME = "any name";

export const UNKNOWN = { kind: "unknown" } as const;

export const memberOf = (of: Shape, name: string): Shape =>
  of === UNKNOWN ? UNKNOWN : { kind: "member", of, name };

export const derive = (kind: Derived, of: Shape): Shape =>
  of === UNKNOWN ? UNKNOWN : { kind, of };

export function firstOf(...candidates: (Shape | undefined)[]): Shape {
  const options = candidates.filter((shape): shape is Shape => !!shape && shape !== UNKNOWN);
  return options.length > 1 ? { kind: "first", options } : (options[0] ?? UNKNOWN);
}

export function functionShape(signatures: Signature[]): FunctionShape {
  return { kind: "function", signatures, members: new Map(), prototype: new Map() };
}

export function contractShape(parts: Partial<ContractShape>): ContractShape {
  return { kind: "contract", signatures: [], members: new Map(), bases: [], ...parts };
}
