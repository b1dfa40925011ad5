import type * as t from "@babel/types";
import { declaredNames } from "../../source/record";
import { plainName, typeKey } from "../../source/scope";
import { isClass, keyName } from "../../source/syntax";
import { derive, memberOf, type Shape } from "../shapes";
import { describeName } from "./bindings";
import type { Describer } from "./describer";
import { describeExports, describeValue } from "./expressions";
import { describeFunction } from "./functions";

export interface Exports {
  /** By name and by `typeKey`. */
  named: Map<string, Shape>;
  /** The specifiers of `export * from`. */
  stars: Set<string>;
  /** `module.exports`, in a file that is not an ES module. */
  commonjs?: Shape;
}

const BOTH_KEYS: ((name: string) => string)[] = [String, typeKey];

export function describeExportList(
  d: Describer,
  statements: readonly t.Statement[],
  ambient: boolean,
): Map<string, Shape> {
  const named = new Map<string, Shape>();
  const addLocal = (statement: t.Node, local: string, exported: string): void => {
    for (const key of BOTH_KEYS) {
      if (!d.tree.at(statement).scope.lookup(key(local))) continue;
      named.set(key(exported), describeName(d, statement, key(local)));
    }
  };
  const addDefault = (statement: t.Node, node: t.Node): void => {
    const isName = node.type === "Identifier";
    const [id] = isName ? [node] : node.type.endsWith("Expression") ? [] : declaredNames(node);
    if (id) return addLocal(statement, id.name, "default");
    const value =
      node.type === "TSDeclareFunction" ? describeFunction(d, [node]) : describeValue(d, node);
    named.set("default", value);
    if (isClass(node)) named.set(typeKey("default"), derive("instance", value));
  };

  for (const node of statements) {
    if (node.type === "ExportDefaultDeclaration") addDefault(node, node.declaration);
    const isExport = node.type === "ExportNamedDeclaration";
    const exportsItself = ambient || (node.type === "TSImportEqualsDeclaration" && node.isExport);
    for (const { name } of declaredNames(
      isExport ? node.declaration : exportsItself ? node : null,
    )) {
      addLocal(node, name, name);
    }
    if (!isExport) continue;

    const module = node.source && d.module(node.source.value, "import");
    for (const specifier of node.specifiers) {
      const exported = keyName(specifier.exported) ?? "";
      const local =
        specifier.type === "ExportSpecifier" ? (keyName(specifier.local) ?? "") : "default";
      if (!module) addLocal(node, local, exported);
      else if (specifier.type === "ExportNamespaceSpecifier") named.set(exported, module);
      else for (const key of BOTH_KEYS) named.set(key(exported), memberOf(module, key(local)));
    }
  }
  return named;
}

/** Unless it has one of these, a declaration file exports all that it declares. */
const listsExports = (node: t.Statement): boolean =>
  node.type === "TSExportAssignment" ||
  node.type === "ExportAllDeclaration" ||
  (node.type === "ExportNamedDeclaration" && !node.declaration) ||
  (node.type === "ExportDefaultDeclaration" && node.declaration.type === "Identifier");

export function describeFileExports(d: Describer): Exports {
  const { body } = d.tree.root.node;
  const named = describeExportList(d, body, d.isDeclaration && !body.some(listsExports));
  const stars = new Set(
    body.flatMap((n) => (n.type === "ExportAllDeclaration" ? n.source.value : [])),
  );
  const assignment = body.find((node) => node.type === "TSExportAssignment");
  if (assignment) return { named, stars, commonjs: describeValue(d, assignment.expression) };
  // Types may be exported beside `module.exports`.
  const isEsm = stars.size > 0 || [...named.keys()].some((key) => key === plainName(key));
  return isEsm ? { named, stars } : { named, stars, commonjs: describeExports(d) };
}
