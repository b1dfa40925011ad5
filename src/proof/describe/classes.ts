import type * as t from "@babel/types";
import { append } from "../../project/maps";
import { boundIdentifiers, declaredName, isField } from "../../source/syntax";
import {
  functionShape,
  INDEX,
  NUMBER,
  type FunctionShape,
  type Members,
  type Slot,
} from "../shapes";
import { describeName } from "./bindings";
import type { Describer } from "./describer";
import { describeValue, symbolName } from "./expressions";
import { annotationOf, describeFunction, describeMethod } from "./functions";
import { describeArguments, describeType, describeVariables } from "./types";

function describeProperty(d: Describer, node: t.Node): Slot | undefined {
  if (node.type === "TSPropertySignature")
    return { type: describeType(d, node.typeAnnotation), optional: node.optional === true };
  if (!isField(node)) return undefined;
  const { declare, abstract } = node as t.ClassProperty;
  const known = node.value && !node.decorators?.length;
  return {
    value: known ? describeValue(d, node.value) : undefined,
    type: describeType(d, node.typeAnnotation),
    field: !declare && !abstract,
  };
}

/** The named members of a class or type. */
export function describeMembers(d: Describer, nodes: readonly t.Node[]): Members {
  const methods = new Map<string, t.Node[]>();
  const properties: Members = new Map();
  for (const node of nodes) {
    if (node.type === "TSIndexSignature") {
      const isNumber = annotationOf(node.parameters[0] as t.Node)?.type === "TSNumberKeyword";
      properties.set(isNumber ? NUMBER : INDEX, { type: describeType(d, node.typeAnnotation) });
    }
    const name = "key" in node && (declaredName(node) ?? symbolName(d, node.key));
    if (typeof name !== "string") continue;
    const property = describeProperty(d, node);
    if (property) properties.set(name, property);
    else append(methods, name, node);
  }
  const described = [...methods].map(([name, parts]) => [name, describeMethod(d, parts)] as const);
  return new Map([...described, ...properties]);
}

export function describeClass(d: Describer, node: t.Class): FunctionShape {
  const all = node.body.body;
  const isConstructor = (member: t.Node): member is t.ClassMethod | t.TSDeclareMethod =>
    "kind" in member && member.kind === "constructor";
  const isStatic = (member: t.Node): boolean => "static" in member && member.static === true;

  const constructors = all.filter(isConstructor);
  const shape = constructors.length > 0 ? describeFunction(d, constructors) : functionShape([]);
  if (node.superClass) shape.superclass = describeValue(d, node.superClass);
  const keys = node as { superTypeParameters?: t.Node; superTypeArguments?: t.Node }; // Babel 7 and 8
  shape.superArguments = describeArguments(d, keys.superTypeArguments ?? keys.superTypeParameters);
  shape.variables = describeVariables(d, node);
  shape.members = describeMembers(d, all.filter(isStatic));
  shape.prototype = describeMembers(
    d,
    all.filter((m) => !isStatic(m) && !isConstructor(m)),
  );

  const params = constructors.flatMap((constructor) => constructor.params);
  for (const id of params
    .filter((p) => p.type === "TSParameterProperty")
    .flatMap(boundIdentifiers)) {
    const value = describeName(d, id, id.name);
    shape.prototype.set(id.name, { value, type: value, field: true });
  }
  return shape;
}
