import type * as t from "@babel/types";
import { remember } from "../../project/maps";
import { typeKey } from "../../source/scope";
import {
  isClass,
  isMember,
  keyName,
  memberName,
  stringValue,
  typeArgumentsOf,
} from "../../source/syntax";
import { GLOBAL_TYPES } from "../builtins";
import {
  builtinType,
  contractShape,
  derive,
  eitherOf,
  firstOf,
  FROM_CONSOLE,
  INDEX,
  isInert,
  memberOf,
  NOTHING,
  NUMBER,
  OPAQUE,
  UNKNOWN,
  type Shape,
  type VariableShape,
} from "../shapes";
import { describeName } from "./bindings";
import { describeMembers } from "./classes";
import type { Describer } from "./describer";
import { describeValue } from "./expressions";
import { describeSignature } from "./functions";

/** Built-in types whose methods, where they have any, are those of their first argument. */
const SEE_THROUGH = /^(?:Readonly|Partial|Required|NonNullable|Pick|Omit|Exclude|NoInfer)$/;

/** The shape of the values of a type. */
export function describeType(d: Describer, node: t.Node | null | undefined): Shape {
  switch (node?.type) {
    case "TSTypeAnnotation":
    case "TSParenthesizedType":
    case "TSOptionalType":
      return describeType(d, node.typeAnnotation);
    case "TSTypeOperator":
      return node.operator === "readonly" ? describeType(d, node.typeAnnotation) : OPAQUE;
    case "TSTypeReference":
      return describeReference(d, node, node.typeName);
    case "TSImportType":
      return apply(d, node, describeImport(d, node, typeKey));
    case "TSTypeQuery":
      return node.exprName.type === "TSImportType"
        ? describeImport(d, node.exprName, String)
        : describeQuery(d, node);
    case "TSTypeLiteral":
      return d.once(node, () => describeContract(d, node.members, []));
    case "TSFunctionType":
    case "TSConstructorType":
      return d.once(node, () => contractShape({ signatures: [describeSignature(d, node)] }));
    case "TSIntersectionType":
      return contractShape({ bases: node.types.map((part) => describeType(d, part)) });
    case "TSUnionType":
      return eitherOf(node.types.map((part) => describeType(d, part)));
    case "TSConditionalType":
      return eitherOf([describeType(d, node.trueType), describeType(d, node.falseType)]);
    case "TSArrayType":
      return builtinType("Array", describeType(d, node.elementType));
    case "TSTupleType":
      return describeTuple(d, node);
    case "TSMappedType":
      return describeMapped(d, node);
    case "TSIndexedAccessType": {
      const of = describeType(d, node.objectType);
      const name = literalOf(node.indexType);
      return name === undefined
        ? firstOf(memberOf(of, NUMBER), memberOf(of, INDEX))
        : memberOf(of, name);
    }
    case "TSThisType":
      return derive("self", describeEnclosingType(d, node));
    case "TSLiteralType":
      return describeValue(d, node.literal);
    case "TSUndefinedKeyword":
    case "TSNullKeyword":
    case "TSVoidKeyword":
    case "TSNeverKeyword":
      return NOTHING;
    default:
      return /^TS(?:String|Number|Boolean|BigInt|Symbol)Keyword$/.test(node?.type ?? "")
        ? OPAQUE
        : UNKNOWN;
  }
}

export function describeVariable(d: Describer, node: t.TSTypeParameter): VariableShape {
  return remember(d.variables, node, () => ({
    kind: "variable",
    constraint: d.later(() => describeType(d, node.constraint)),
    fallback: node.default ? d.later(() => describeType(d, node.default)) : undefined,
  }));
}

/** The type parameters of a declaration. */
export function describeVariables(d: Describer, node: t.Node): VariableShape[] {
  const { typeParameters: list } = node as { typeParameters?: t.Node | null };
  return list?.type === "TSTypeParameterDeclaration"
    ? list.params.map((one) => describeVariable(d, one))
    : [];
}

export const describeArguments = (d: Describer, list: t.Node | null | undefined): Shape[] =>
  list?.type === "TSTypeParameterInstantiation"
    ? list.params.map((type) => describeType(d, type))
    : [];

function describeTuple(d: Describer, { elementTypes }: t.TSTupleType): Shape {
  const items = elementTypes.map((element) => {
    const inner = element.type === "TSRestType" ? element.typeAnnotation : element;
    const type = describeType(
      d,
      (inner as t.Node).type === "TSNamedTupleMember"
        ? (inner as t.TSNamedTupleMember).elementType
        : inner,
    );
    return inner === element ? type : memberOf(type, NUMBER);
  });
  const rest = elementTypes.findIndex(({ type }) => type === "TSRestType");
  return { kind: "list", items, known: rest < 0 ? items.length : rest };
}

/** `{ [K in keyof T]: T[K] }` is as good as `T`, and `{ [K in Keys]: V }` is a record. */
function describeMapped(d: Describer, node: t.TSMappedType): Shape {
  const value = node.typeAnnotation;
  if (node.nameType) return UNKNOWN;
  const isSame =
    value?.type === "TSIndexedAccessType" && value.indexType.type === "TSTypeReference";
  return isSame
    ? describeType(d, value.objectType)
    : builtinType("Record", OPAQUE, describeType(d, value));
}

/** `typeof Job` admits a subclass, except where tsc has written it for `const Alias = Job`. */
function describeQuery(d: Describer, node: t.TSTypeQuery): Shape {
  const named = describeEntity(d, node.exprName, String);
  let holder = d.tree.at<t.Node>(node).parent?.parent;
  while (holder && /^TS(?:PropertySignature|TypeLiteral|TypeAnnotation)$/.test(holder.node.type)) {
    holder = holder.parent;
  }
  const isVariable = holder?.parent?.node.type === "VariableDeclarator";
  return isVariable && d.isDeclaration ? named : derive("typed", named);
}

function describeEnclosingType(d: Describer, node: t.Node): Shape {
  for (let at = d.tree.at(node).parent; at; at = at.parent) {
    if (isClass(at.node)) return derive("instance", describeValue(d, at.node));
    if (at.node.type === "TSInterfaceDeclaration") return describeEntity(d, at.node.id, typeKey);
  }
  return UNKNOWN;
}

function literalOf(type: t.Node): string | undefined {
  return type.type === "TSLiteralType" ? keyName(type.literal, true) : undefined;
}

function apply(d: Describer, node: t.Node, of: Shape): Shape {
  if (isInert(of)) return of;
  return derive("typed", {
    kind: "applied",
    of,
    args: describeArguments(d, typeArgumentsOf(node)),
  });
}

/** `a.b.C`, where `key` says whether the last name is a type's or a value's. `start` holds `a`. */
export function describeEntity(
  d: Describer,
  node: t.Node,
  key: (name: string) => string,
  start?: Shape,
): Shape {
  if (node.type === "Identifier") {
    return start ? memberOf(start, key(node.name)) : describeName(d, node, key(node.name));
  }
  const [left, right] =
    node.type === "TSQualifiedName"
      ? [node.left, node.right.name]
      : isMember(node)
        ? [node.object, memberName(node)]
        : [];
  return left && right ? memberOf(describeEntity(d, left, String, start), key(right)) : UNKNOWN;
}

function describeImport(d: Describer, node: t.TSImportType, key: (name: string) => string): Shape {
  const { argument, source = argument } = node as { argument: t.Node; source?: t.Node };
  const specifier = stringValue(source) ?? literalOf(source);
  if (specifier === undefined) return UNKNOWN;
  const module = d.module(specifier, "import");
  return node.qualifier ? describeEntity(d, node.qualifier, key, module) : module;
}

export function describeReference(d: Describer, node: t.Node, name: t.Node): Shape {
  if (name.type !== "Identifier" || d.tree.at(name).scope.lookup(typeKey(name.name))) {
    return apply(d, node, describeEntity(d, name, typeKey));
  }
  const args = describeArguments(d, typeArgumentsOf(node));
  const [first = UNKNOWN, second] = args;
  if (Object.hasOwn(GLOBAL_TYPES, name.name))
    return builtinType(GLOBAL_TYPES[name.name] ?? "", ...args);
  if (name.name === "Awaited") return derive("awaited", first);
  if (name.name === "InstanceType") return derive("typed", derive("instance", first));
  if (name.name === "ReturnType") return { kind: "result", of: first };
  if (name.name === "Extract") return firstOf(second, first);
  if (name.name === "Console") return FROM_CONSOLE;
  if (SEE_THROUGH.test(name.name)) return first;
  return args.length > 0 || /^(?:Function|Object)$/.test(name.name) ? UNKNOWN : OPAQUE;
}

export function describeContract(
  d: Describer,
  members: readonly t.Node[],
  heritage: readonly t.TSExpressionWithTypeArguments[],
): Shape {
  const callable = members.filter(({ type }) => /^TS(?:Call|Construct)Signature/.test(type));
  return contractShape({
    signatures: callable.map((node) => describeSignature(d, node)),
    members: describeMembers(d, members),
    bases: heritage.map((base) => describeReference(d, base, base.expression)),
  });
}
