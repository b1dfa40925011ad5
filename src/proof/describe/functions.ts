import type * as t from "@babel/types";
import {
  boundIdentifiers,
  isFunction,
  isNamed,
  realParams,
  withoutModifiers,
} from "../../source/syntax";
import { BUILTIN_PATH } from "../builtins";
import {
  builtinType,
  derive,
  eitherOf,
  firstOf,
  functionShape,
  isInert,
  NOTHING,
  UNKNOWN,
  type FunctionShape,
  type Shape,
  type Signature,
  type Slot,
} from "../shapes";
import type { Describer } from "./describer";
import { describeValue } from "./expressions";
import { describeKeeping } from "./keeping";
import { describeType, describeVariables } from "./types";

/** What every kind of signature has. Babel 7 and 8 name these differently in types. */
interface SignatureParts {
  params?: t.Node[];
  parameters?: t.Node[];
  returnType?: t.Node | null;
  typeAnnotation?: t.Node | null;
}

/** A pattern is shown as the names that it binds. */
function nameOf(param: t.Node): string {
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
  const value = eitherOf(returned.map((node) => (node ? describeValue(d, node) : NOTHING)));
  return fn.async && value !== UNKNOWN ? builtinType("Promise", derive("awaited", value)) : value;
}

/** The interface, alias or class that a signature is part of. */
function ownerOf(d: Describer, node: t.Node): string | undefined {
  for (let at = d.tree.at(node).parent; at && !isFunction(at.node); at = at.parent) {
    if (/^(?:TSInterface|TSTypeAlias|Class)Declaration$/.test(at.node.type))
      return (at.node as t.ClassDeclaration).id?.name;
  }
  return undefined;
}

function describeGuard(
  d: Describer,
  annotation: t.Node | null | undefined,
  params: t.Node[],
): Signature["guard"] {
  const type = annotation?.type === "TSTypeAnnotation" ? annotation.typeAnnotation : undefined;
  if (type?.type !== "TSTypePredicate" || type.parameterName.type !== "Identifier")
    return undefined;
  const { name } = type.parameterName;
  return {
    index: params.findIndex((param) => isNamed(param, name)),
    type: describeType(d, type.typeAnnotation),
  };
}

export function describeSignature(d: Describer, node: t.Node): Signature {
  const parts = node as SignatureParts;
  const params = realParams(parts.params ?? parts.parameters ?? []).map(withoutModifiers);
  const result = parts.returnType ?? parts.typeAnnotation;
  const annotated = (): Shape => describeType(d, result);
  const parameters = params.map((param) => {
    const annotation = annotationOf(param.type === "AssignmentPattern" ? param.left : param);
    return {
      name: nameOf(param),
      type: describeType(d, annotation),
      rest: param.type === "RestElement",
      hasDefault: param.type === "AssignmentPattern",
    };
  });
  const common = {
    path: d.path,
    variables: describeVariables(d, node),
    parameters,
    guard: describeGuard(d, result, params),
  };
  if (isFunction(node)) {
    return {
      ...common,
      ...describeKeeping(d, node, common),
      body: d.bodyOf(node),
      minArguments: 0,
      maxArguments: Infinity,
      convention: d.tracked.conventions.get(node),
      returns: d.later(() => firstOf(describeReturns(d, node), annotated())),
    };
  }
  const marks = parameters.flatMap(({ type, rest }, index) => {
    const param = params[index] as t.Node;
    return (isOptional(param) || takesUndefined(param)) && !isInert(type)
      ? [{ index, rest, type }]
      : [];
  });
  return {
    ...common,
    constructs:
      node.type === "TSConstructSignatureDeclaration" || node.type === "TSConstructorType",
    minArguments: params.findLastIndex((param) => !isOptional(param)) + 1,
    maxArguments: params.at(-1)?.type === "RestElement" ? Infinity : params.length,
    marks,
    keeps: parameters.find(({ rest }) => rest),
    owner: ownerOf(d, node),
    returns: d.later(annotated),
    isBuiltin: d.path === BUILTIN_PATH,
  };
}

/** A function from its overloads and its body. A tracked body has the last word on its convention. */
export function describeFunction(d: Describer, nodes: readonly t.Node[]): FunctionShape {
  const body = nodes.findLast(isFunction);
  const overloads = nodes
    .filter((node) => !isFunction(node))
    .map((node) => describeSignature(d, node));
  if (!body || (overloads.length > 0 && !d.tracked.conventions.has(body)))
    return functionShape(overloads.map((one) => ({ ...one, body: body && d.bodyOf(body) })));
  const own = describeSignature(d, body);
  const others = overloads.map((overload) => ({
    ...overload,
    body: own.body,
    convention: own.convention,
    marks: undefined,
    returns: firstOf(overload.returns, own.returns),
  }));
  return functionShape([...others, { ...own, isLastResort: true }]);
}

/** One name's methods, overloads or accessors, in an object, class or type. */
export function describeMethod(d: Describer, nodes: readonly t.Node[]): Slot {
  const kindOf = (node: t.Node): unknown => "kind" in node && node.kind;
  const parts = nodes.filter((node) => kindOf(node) !== "set");
  const [first] = parts;
  if (!first) return { value: UNKNOWN };
  // A decorator may put any function in the method's place, so only its types are left to go by.
  const isDecorated = nodes.some((node) => "decorators" in node && node.decorators?.length);
  const method = d.once(first, () => {
    const shape = describeFunction(d, parts);
    const unmarked = (one: Signature): Signature => ({
      ...one,
      convention: undefined,
      marks: undefined,
      isDecorated,
    });
    return isDecorated ? functionShape(shape.signatures.map(unmarked)) : shape;
  });
  const shape: Shape = kindOf(first) === "get" ? { kind: "result", of: method } : method;
  return parts.some(isFunction) ? { value: shape } : { type: shape };
}
