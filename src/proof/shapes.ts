// What can be said of a value without running anything. `new Logger().info` has the shape "member
// `info` of the result of constructing `Logger`". Settled shapes hold no AST, so a file's exports
// can be kept as shapes after its AST is gone.
import { typeKey } from "../source/scope";
import type { Convention } from "./conventions";

/** What a variable or property is known to hold, and what it is declared to hold. */
export interface Slot {
  value?: Shape;
  type?: Shape;
  /** Set on a class field, which hides every method of its name. */
  field?: boolean;
  optional?: boolean;
}

export type Members = Map<string, Slot>;

/** Members that no program can name: `x[0]`, `x[key]`, `for (... of x)` and `await x`. */
export const NUMBER = "[number]";
export const INDEX = "[any key]";
export const ELEMENT = "[each element]";
export const AWAITED = "[once awaited]";

/** A type parameter. */
export interface VariableShape {
  kind: "variable";
  constraint: Shape;
  fallback: Shape | undefined;
}

export interface Parameter {
  name: string;
  type: Shape;
  rest: boolean;
  hasDefault?: boolean;
}

export interface Signature {
  /** Set on `new (...) => T` in a type. */
  constructs?: boolean;
  minArguments: number;
  maxArguments: number;
  variables: VariableShape[];
  parameters: Parameter[];
  /** Names the function's body, whose parameters get what a call passes. */
  body?: string | undefined;
  /** The rest of the arguments that a body keeps: by a rest parameter that is not for `super`, or by `arguments`. */
  keeps?: Parameter | undefined;
  /** Set if a body keeps all of its props but these. */
  keepsPropsBut?: string[] | undefined;
  /** The file that declares it, and the interface or class that does, if it has no body. */
  path?: string | undefined;
  owner?: string | undefined;
  /** Read from a body. */
  convention?: Convention;
  /** In a declaration without a body: the parameters whose type may be `Caller` or `CallerArgs`. */
  marks?: { index: number; rest: boolean; type: Shape }[];
  returns: Shape;
  /** `value is T`. */
  guard?: { index: number; type: Shape };
  /** Set on the body of an overloaded function, which a call means only if it fits no overload. */
  isLastResort?: boolean;
  /** Set where a decorator may have replaced the function. */
  isDecorated?: boolean;
  /** Set on a built-in, which gives back the very thing that it was given, never a wrapper of it. */
  isBuiltin?: boolean;
}

/** A function or class. */
export interface FunctionShape {
  kind: "function";
  /** Empty for a class that inherits its constructor. */
  signatures: Signature[];
  members: Members;
  prototype: Members;
  /** A class's type parameters, and the type arguments that it gives its superclass. */
  variables: VariableShape[];
  superArguments: Shape[];
  superclass?: Shape;
  /** Set on what stands for any subclass of `superclass`, whose constructor is therefore unknown. */
  open?: boolean;
}

/** An object literal or namespace. Later layers win; a layer that is a shape is a spread. */
export interface ObjectShape {
  kind: "object";
  layers: (Members | Shape)[];
}

/** An array literal or a tuple. Positions are known up to the first spread. */
export interface ListShape {
  kind: "list";
  items: Shape[];
  known: number;
}

/** An interface, type literal, function type or intersection. */
export interface ContractShape {
  kind: "contract";
  signatures: Signature[];
  members: Members;
  bases: Shape[];
}

/** A generic interface or alias. A merged interface has several variables for each position. */
export interface GenericShape {
  kind: "generic";
  variables: VariableShape[][];
  of: Shape;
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

export interface CallShape {
  kind: "result";
  of: Shape;
  constructs?: boolean;
  /** Unset if a spread hides it. */
  argumentCount?: number | undefined;
  /** Up to the first spread. */
  args?: Shape[];
  typeArguments?: Shape[];
}

/**
 * `self` is `this`, and `typed` is what an annotation names: each is the thing itself, or else a
 * subclass's version of it. `returned` is what a function of that type must return.
 */
type Derived = "instance" | "self" | "typed" | "awaited" | "returned";

/** A class that extends or implements something, and so may stand in for it. */
export interface Heir {
  name: string;
  shape: Shape;
  supertypes: Shape[];
  methods: string[];
}

/** A primitive or the host's, which has nothing tracked. */
export interface OpaqueShape {
  kind: "opaque";
  /** A string's value, if the source fixes it. */
  text?: string;
}

export type Shape =
  /** `nothing` is `null` or `undefined`. */
  | { kind: "unknown" | "nothing" }
  | OpaqueShape
  | FunctionShape
  | ObjectShape
  | ListShape
  | ContractShape
  | GenericShape
  | VariableShape
  | ModuleShape
  | MergedShape
  | CallShape
  | { kind: "alias"; to: Shape }
  | { kind: "member"; of: Shape; name: string }
  | { kind: Derived; of: Shape }
  /** `of[key]`. */
  | { kind: "keyed"; of: Shape; key: Shape }
  /**
   * `first`: the first option, with the others to fall back on. `either`: any one of them.
   * `joined`: as `first`, of what something is declared to hold and what flows into it.
   */
  | { kind: "first" | "either" | "joined"; options: Shape[] }
  /** What the calls of a function pass to a parameter. */
  | { kind: "passed"; to: string; rest: boolean }
  /** A generic type with its arguments. */
  | { kind: "applied"; of: Shape; args: Shape[] }
  /** The type that a call expects of an argument, and the type that it proves of one. */
  | { kind: "expected" | "guarded"; call: CallShape; index: number }
  /** What a function type gives a parameter, and what an object type wants of a property. */
  | { kind: "parameter"; of: Shape; index: number }
  | { kind: "wanted"; of: Shape; name: string };

/** An assignment to a property, or an addition to a collection. */
export interface Write {
  target: Shape;
  value: Shape;
  /** Whether it always runs before the property is used. */
  defines: boolean;
  /** Set if each property of `value` is written, as by `Object.assign`. */
  spreads?: boolean;
}

/** By property name, under `ANY_NAME` when the source does not fix one, or under `ELEMENT`. */
export type Writes = Map<string, Write[]>;
export const ANY_NAME = "any name";

export const UNKNOWN = { kind: "unknown" } as const;
export const NOTHING = { kind: "nothing" } as const;
export const OPAQUE: OpaqueShape = { kind: "opaque" };

/** The global `console`, and whatever is got from it. Its methods print all that they are given. */
export const CONSOLE: OpaqueShape = { kind: "opaque" };
export const FROM_CONSOLE: OpaqueShape = { kind: "opaque" };

export const isConsole = (shape: object): boolean => shape === CONSOLE || shape === FROM_CONSOLE;

/** Whether there is nothing to follow. */
export const isInert = (shape: Shape): boolean => shape === UNKNOWN || shape.kind === "opaque";

export const hostMember = (of: object, name?: string): OpaqueShape =>
  isConsole(of) ? FROM_CONSOLE : name === "console" ? CONSOLE : OPAQUE;

/** The module of the declarations in builtins.ts. No specifier can name it. */
export const BUILTINS: ModuleShape = {
  kind: "module",
  specifier: "\0",
  importer: undefined,
  how: "import",
};

export const memberOf = (of: Shape, name: string): Shape =>
  of === UNKNOWN ? of : of.kind === "opaque" ? hostMember(of, name) : { kind: "member", of, name };

export const derive = (kind: Derived, of: Shape): Shape => (isInert(of) ? of : { kind, of });

export const builtinType = (name: string, ...args: Shape[]): Shape => ({
  kind: "applied",
  of: memberOf(BUILTINS, typeKey(name)),
  args,
});

export function firstOf(...candidates: (Shape | undefined)[]): Shape {
  const options = candidates.filter((shape): shape is Shape => !!shape && shape !== UNKNOWN);
  return options.length > 1 ? { kind: "first", options } : (options[0] ?? UNKNOWN);
}

export function eitherOf(candidates: readonly Shape[]): Shape {
  const options = [...new Set(candidates)].filter((shape) => shape !== NOTHING);
  return options.length > 1 ? { kind: "either", options } : (options[0] ?? NOTHING);
}

/** Every way into a variable, a parameter or a property comes here. */
export const joined = (declared: Shape, ...flows: Shape[]): Shape => ({
  kind: "joined",
  options: [declared, eitherOf(flows)],
});

export function functionShape(signatures: Signature[]): FunctionShape {
  return {
    kind: "function",
    signatures,
    members: new Map(),
    prototype: new Map(),
    variables: [],
    superArguments: [],
  };
}

export function contractShape(parts: Partial<ContractShape>): ContractShape {
  return { kind: "contract", signatures: [], members: new Map(), bases: [], ...parts };
}

/** The shape behind any variables. A cycle of them ends at an alias. */
export function peel(shape: Shape): Shape {
  for (let i = 0; shape.kind === "alias" && i < 2000; i++) shape = shape.to;
  return shape;
}

/** The shapes that a shape is got from: the object of a member, the callee of a result, each option. */
export function madeFrom(shape: Shape): readonly Shape[] {
  if (shape.kind === "alias") return [shape.to];
  if (shape.kind === "merged") return [shape.main];
  if (shape.kind === "variable") return [shape.constraint];
  return "options" in shape
    ? shape.options
    : "of" in shape
      ? [shape.of]
      : "call" in shape
        ? [shape.call]
        : [];
}
