import type * as t from "@babel/types";
import { boundIdentifiers, isFunction, realParams, withoutModifiers } from "../../source/syntax";
import {
  derive,
  firstOf,
  functionShape,
  UNKNOWN,
  type FunctionShape,
  type Shape,
  type Signature,
  type Slot,
} from "../shapes";
import type { Describer } from "./describer";
import { describeValue } from "./expressions";
import { describeType } from "./types";

/** What every kind of signature has. Babel 7 and 8 name these differently in types. */
interface SignatureParts {
  params?: t.Node[];
  parameters?: t.Node[];
  returnType?: t.Node | null;
  typeAnnotation?: t.Node | null;
}

/** A pattern is shown as the names that it binds. */
export function nameOf(param: t.Node): string {
  return boundIdentifiers(param)
    .map(({ name }) => name)
    .join(", ");
}

export function annotationOf(param: t.Node): t.Node | undefined {
  const node = "typeAnnotation" in param ? param.typeAnnotation : undefined;
  return node?.type === "TSTypeAnnotation" ? node.typeAnnotation : undefined;
}

const isOptional = (param: t.Node): boolean =>
  param.type === "AssignmentPattern" ||
  param.type === "RestElement" ||
  ("optional" in param && param.optional === true);

/** tsc writes a defaulted parameter that precedes a required one as `site: Caller | undefined`. */
function takesUndefined(param: t.Node): boolean {
  const type = annotationOf(param);
  return (
    type?.type === "TSUnionType" && type.types.some((part) => part.type === "TSUndefinedKeyword")
  );
}

function describeReturns(d: Describer, fn: t.Function): Shape {
  if (fn.generator) return UNKNOWN;
  const returned: (t.Node | null | undefined)[] =
    fn.body.type === "BlockStatement"
      ? (d.tree.returns.get(fn) ?? []).map(({ argument }) => argument)
      : [fn.body];
  const options = returned.flatMap((node) => (node ? [describeValue(d, node)] : []));
  if (options.includes(UNKNOWN)) return UNKNOWN;
  const value: Shape = options.length > 1 ? { kind: "same", options } : (options[0] ?? UNKNOWN);
  return fn.async ? derive("promise", derive("awaited", value)) : value;
}

export function describeSignature(d: Describer, node: t.Node): Signature {
  const parts = node as SignatureParts;
  const params = realParams(parts.params ?? parts.parameters ?? []).map(withoutModifiers);
  const annotated = (): Shape => describeType(d, parts.returnType ?? parts.typeAnnotation);
  const origin = (): Signature["origin"] => ({ path: d.path, names: params.map(nameOf) });
  if (isFunction(node)) {
    const convention = d.tracked.conventions.get(node);
    return {
      minArguments: 0,
      maxArguments: Infinity,
      convention,
      origin: convention && origin(),
      returns: d.later(() => firstOf(describeReturns(d, node), annotated())),
    };
  }
  const marks = params.flatMap((param, index) => {
    const mayMark = isOptional(param) || takesUndefined(param);
    const type = mayMark ? describeType(d, annotationOf(param)) : UNKNOWN;
    return type === UNKNOWN ? [] : [{ index, rest: param.type === "RestElement", type }];
  });
  return {
    constructs:
      node.type === "TSConstructSignatureDeclaration" || node.type === "TSConstructorType",
    minArguments: params.findLastIndex((param) => !isOptional(param)) + 1,
    maxArguments: params.at(-1)?.type === "RestElement" ? Infinity : params.length,
    marks,
    origin: marks.length > 0 ? origin() : undefined,
    returns: d.later(annotated),
  };
}

/** A function from its overloads and its body. A tracked body has the last word on its convention. */
export function describeFunction(d: Describer, nodes: readonly t.Node[]): FunctionShape {
  const body = nodes.findLast(isFunction);
  const overloads = nodes.filter((node) => !isFunction(node));
  const decides = body && (overloads.length === 0 || d.tracked.conventions.has(body));
  return functionShape((decides ? [body] : overloads).map((node) => describeSignature(d, node)));
}

/** One name's methods, overloads or accessors, in an object, class or type. */
export function describeMethod(d: Describer, nodes: readonly t.Node[]): Slot {
  // A decorator may put any function in the method's place.
  if (nodes.some((node) => "decorators" in node && node.decorators?.length))
    return { value: UNKNOWN };
  const kindOf = (node: t.Node): unknown => "kind" in node && node.kind;
  const parts = nodes.filter((node) => kindOf(node) !== "set");
  const [first] = parts;
  if (!first) return { value: UNKNOWN };
  const method = d.once(first, () => describeFunction(d, parts));
  const shape: Shape = kindOf(first) === "get" ? { kind: "result", of: method } : method;
  return parts.some(isFunction) ? { value: shape } : { type: shape };
}
