import type * as t from "@babel/types";
import { namespaceNames, typeKey, type Binding } from "../../source/scope";
import { isClass, isFunction, keyName } from "../../source/syntax";
import type { Place } from "../../source/tree";
import { GLOBAL_VALUES } from "../builtins";
import {
  BUILTINS,
  contractShape,
  derive,
  memberOf,
  OPAQUE,
  UNKNOWN,
  type Members,
  type Shape,
} from "../shapes";
import type { Describer } from "./describer";
import { describeExportList } from "./exports";
import { describeValue } from "./expressions";
import { describeFunction } from "./functions";
import { describeAssignable } from "./patterns";
import {
  describeContract,
  describeEntity,
  describeType,
  describeVariable,
  describeVariables,
} from "./types";

/** What `key`, a value's name or a `typeKey`, means where `node` stands. */
export function describeName(d: Describer, node: t.Node, key: string): Shape {
  const binding = d.tree.at(node).scope.lookup(key);
  if (!binding) {
    if (key === "React") return d.module("react", "import");
    return GLOBAL_VALUES.test(key) ? memberOf(BUILTINS, key) : memberOf(OPAQUE, key);
  }
  const isType = key.startsWith(typeKey(""));
  return d.once(binding, () => {
    const places = binding.declarations.map((id) => d.tree.at(id));
    const imported = places[0] && describeImport(d, places[0], isType ? typeKey : String);
    // One block of a component may declare a name that another imports.
    if (imported) return isType || places.length === 1 ? imported : UNKNOWN;
    if (!isType) return describeDeclared(d, binding, places);
    const bases = places.map((place) => describeTypeDeclaration(d, place));
    const of = bases.length > 1 ? contractShape({ bases }) : (bases[0] ?? UNKNOWN);
    const lists = places.map(({ parent }) =>
      parent?.node.type.startsWith("TS") && places[0]?.key === "id"
        ? describeVariables(d, parent.node)
        : [],
    );
    const variables = (lists[0] ?? []).map((_, i) => lists.flatMap((list) => list[i] ?? []));
    return variables.length > 0 ? { kind: "generic", variables, of } : of;
  });
}

function describeImport(d: Describer, id: Place, key: (name: string) => string): Shape | undefined {
  const node = id.parent?.node;
  if (node?.type === "TSImportEqualsDeclaration") {
    const from = node.moduleReference;
    if (from.type !== "TSExternalModuleReference") return describeEntity(d, from, key);
    const module = d.module(from.expression.value, "require");
    return key === typeKey ? derive("instance", module) : module;
  }
  const declaration = id.parent?.parent?.node;
  if (declaration?.type !== "ImportDeclaration") return undefined;
  const module = d.module(declaration.source.value, "import");
  if (node?.type === "ImportNamespaceSpecifier") return module;
  const name = node?.type === "ImportSpecifier" ? keyName(node.imported) : "default";
  return memberOf(module, key(name ?? ""));
}

function describeTypeDeclaration(d: Describer, { node: id, parent }: Place): Shape {
  if (id.type === "TSTypeParameter") return describeVariable(d, id);
  const node = parent?.node;
  if (node?.type === "TSTypeAliasDeclaration") return describeType(d, node.typeAnnotation);
  if (node?.type === "TSInterfaceDeclaration") {
    return describeContract(d, node.body.body, node.extends ?? []);
  }
  return isClass(node) ? derive("instance", describeValue(d, node)) : UNKNOWN;
}

/** The declaration that `id` is the name of; nothing for a variable or parameter. */
function declarationOf(id: Place): t.Node | undefined {
  let at = id;
  while (at.parent?.node.type === "TSQualifiedName") at = at.parent;
  const node = at.key === "id" ? at.parent?.node : undefined;
  return node?.type === "VariableDeclarator" ? undefined : node;
}

function describeDeclared(d: Describer, binding: Binding, places: Place[]): Shape {
  const declarations = places.flatMap((place) => declarationOf(place) ?? []);
  if (declarations.length === 0) return describeAssignable(d, binding, places);
  const namespaces = declarations.filter((node) => node.type === "TSModuleDeclaration");
  const others = declarations.filter((node) => node.type !== "TSModuleDeclaration");
  const redeclared = declarations.length < places.length || others.filter(isFunction).length > 1;
  if (binding.reassigned || redeclared) return UNKNOWN;

  const layers = namespaces.map((node) => describeNamespace(d, node));
  const [first] = others;
  if (!first) return { kind: "object", layers };
  const overloaded = others.some(({ type }) => type === "TSDeclareFunction");
  const main = overloaded ? describeFunction(d, others) : describeValue(d, first);
  return layers.length === 0
    ? main
    : { kind: "merged", main, namespace: { kind: "object", layers } };
}

/** In an ambient namespace, a declaration is exported whether or not it says so. */
function isAmbient(d: Describer, node: t.Node): boolean {
  for (let at: Place | undefined = d.tree.at(node); at; at = at.parent) {
    if (at.node.type === "TSModuleDeclaration" && at.node.declare) return true;
  }
  return d.isDeclaration;
}

function describeNamespace(d: Describer, node: t.TSModuleDeclaration): Members {
  const nest = (id: t.Identifier, inner: Members): Members =>
    new Map([[id.name, { value: { kind: "object", layers: [inner] } }]]);
  const body = node.body;
  let members: Members = new Map();
  if (body?.type === "TSModuleDeclaration") {
    members = nest(body.id as t.Identifier, describeNamespace(d, body));
  } else if (body) {
    const exported = describeExportList(d, body.body, isAmbient(d, node));
    members = new Map([...exported].map(([name, value]) => [name, { value }]));
  }
  return namespaceNames(node.id)
    .slice(1)
    .reduceRight((inner, id) => nest(id, inner), members);
}
