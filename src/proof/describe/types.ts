import type * as t from "@babel/types";
import { FIELDS } from "../../source/macro-arguments";
import { DECLARATION } from "../../source/parse";
import { typeKey } from "../../source/scope";
import { isClass, isMember, memberName, stringValue, typeArgumentsOf } from "../../source/syntax";
import { contractShape, derive, memberOf, UNKNOWN, type Shape } from "../shapes";
import { describeName } from "./bindings";
import { describeMembers } from "./classes";
import type { Describer } from "./describer";
import { describeValue } from "./expressions";
import { describeSignature } from "./functions";

/** Built-in types whose methods, where they have any, are those of their first argument. */
const SEE_THROUGH = new Set(["Readonly", "Partial", "Required", "NonNullable", "Pick", "Omit"]);
const NOTHING = new Set(["TSUndefinedKeyword", "TSNullKeyword"]);

/** The shape of the values of a type. */
export function describeType(d: Describer, node: t.Node | null | undefined): Shape {
  switch (node?.type) {
    case "TSTypeAnnotation":
    case "TSParenthesizedType":
      return describeType(d, node.typeAnnotation);
    case "TSTypeReference":
      return describeReference(d, node, node.typeName);
    case "TSImportType":
      return derive("typed", apply(d, node, describeImport(d, node, typeKey)));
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
    case "TSIndexedAccessType": {
      const name = literalOf(node.indexType);
      return name === undefined ? UNKNOWN : memberOf(describeType(d, node.objectType), name);
    }
    case "TSThisType":
      return derive("self", describeEnclosingType(d, node));
    case "TSUnionType": {
      const parts = node.types.filter(({ type }) => !NOTHING.has(type));
      return parts.length === 1 ? describeType(d, parts[0]) : describeFields(parts);
    }
    case "TSLiteralType":
      return describeFields([node]);
    case "TSNeverKeyword":
      return describeFields([]);
    default:
      return UNKNOWN;
  }
}

/** `typeof Job` admits a subclass, except where tsc has written it for `const Alias = Job`. */
function describeQuery(d: Describer, node: t.TSTypeQuery): Shape {
  const named = describeEntity(d, node.exprName, String);
  let holder = d.tree.at<t.Node>(node).parent?.parent;
  while (holder && /^TS(?:PropertySignature|TypeLiteral|TypeAnnotation)$/.test(holder.node.type)) {
    holder = holder.parent;
  }
  const isVariable = holder?.parent?.node.type === "VariableDeclarator";
  return isVariable && DECLARATION.test(d.path ?? "") ? named : derive("typed", named);
}

function describeEnclosingType(d: Describer, node: t.Node): Shape {
  for (let at = d.tree.at(node).parent; at; at = at.parent) {
    if (isClass(at.node)) return derive("instance", describeValue(d, at.node));
    if (at.node.type === "TSInterfaceDeclaration") return describeEntity(d, at.node.id, typeKey);
  }
  return UNKNOWN;
}

function literalOf(type: t.Node): string | undefined {
  return type.type === "TSLiteralType" ? stringValue(type.literal) : undefined;
}

function describeFields(types: readonly t.Node[]): Shape {
  const names = types.map(literalOf);
  const fields = FIELDS.filter((field) => names.includes(field));
  return fields.length === names.length ? { kind: "fields", fields } : UNKNOWN;
}

function apply(d: Describer, node: t.Node, of: Shape): Shape {
  const args = typeArgumentsOf(node)?.params ?? [];
  if (of === UNKNOWN || args.length === 0) return of;
  return { kind: "applied", of, args: args.map((arg) => describeType(d, arg)) };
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
    return derive("typed", apply(d, node, describeEntity(d, name, typeKey)));
  }
  const first = (): Shape => describeType(d, typeArgumentsOf(node)?.params[0]);
  if (name.name === "Promise" || name.name === "PromiseLike") return derive("promise", first());
  if (name.name === "Awaited") return derive("awaited", first());
  if (name.name === "InstanceType") return derive("instance", first());
  if (name.name === "ReturnType") return { kind: "result", of: first() };
  return SEE_THROUGH.has(name.name) ? first() : UNKNOWN;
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
