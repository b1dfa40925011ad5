import type * as t from "@babel/types";
import { boundIdentifiers, isFunction } from "./syntax";
import type { Place } from "./tree";

export interface Binding {
  scope: Scope;
  /** The nodes that name it. Overloads and merged declarations give several. */
  declarations: t.Node[];
  reassigned: boolean;
  /** Where the file assigns to it. */
  writes: Place[];
  /** Set if code that we do not see may assign to it too. */
  isExposed?: boolean;
}

/** Types live beside values, in scopes and among exports, under a key that no value can have. */
export const typeKey = (name: string): string => `type ${name}`;

export const plainName = (key: string): string => key.replace(/^type /, "");

export class Scope {
  #bindings: Map<string, Binding> | undefined;
  /** The scope that a `var` declared here belongs to. */
  readonly varScope: Scope;

  constructor(
    readonly node: t.Node,
    readonly parent?: Scope,
    holdsVars = false,
  ) {
    this.varScope = holdsVars || !parent ? this : parent.varScope;
  }

  own(name: string): Binding | undefined {
    return this.#bindings?.get(name);
  }

  lookup(name: string): Binding | undefined {
    return this.own(name) ?? this.parent?.lookup(name);
  }

  declare(name: string, node: t.Node): Binding {
    const binding = this.own(name) ?? {
      scope: this,
      declarations: [],
      reassigned: false,
      writes: [],
    };
    (this.#bindings ??= new Map()).set(name, binding);
    binding.declarations.push(node);
    return binding;
  }
}

function declareBoth(scope: Scope, id: t.Identifier): void {
  scope.declare(id.name, id);
  scope.declare(typeKey(id.name), id);
}

function declarePattern(scope: Scope, pattern: t.Node | null): void {
  for (const id of boundIdentifiers(pattern)) scope.declare(id.name, id);
}

function declareVar(scope: Scope, id: t.Identifier): void {
  // A `var` that repeats a parameter is, in effect, that parameter. So it is with `arguments`.
  const params = scope.varScope.parent;
  const hasArguments = isFunction(params?.node) && params.node.type !== "ArrowFunctionExpression";
  if (id.name === "arguments" && hasArguments) return;
  const repeats = params && isFunction(params.node) && params.own(id.name);
  (repeats ? params : scope.varScope).declare(id.name, id);
}

/** The names of `namespace A.B`, which Babel 8 gives as one qualified name. */
export function namespaceNames(id: t.Node): t.Identifier[] {
  if (id.type === "TSQualifiedName") return [...namespaceNames(id.left), id.right];
  return id.type === "Identifier" ? [id] : [];
}

/** Records what a node declares. `inner` is the scope that the node opens, or else its own. */
export function declareNames({ node, scope }: Place, inner: Scope, sloppy: boolean): void {
  switch (node.type) {
    case "VariableDeclaration":
      for (const { id } of node.declarations) {
        if (node.kind !== "var") declarePattern(scope, id);
        else for (const name of boundIdentifiers(id)) declareVar(scope, name);
      }
      break;
    case "FunctionDeclaration":
    case "TSDeclareFunction":
      if (!node.id) break;
      scope.declare(node.id.name, node.id);
      // In sloppy mode a function in a block is also assigned to a `var` of its name.
      if (sloppy && scope !== scope.varScope) {
        scope.varScope.declare(node.id.name, node.id).reassigned = true;
      }
      break;
    case "FunctionExpression":
      if (node.id) inner.parent?.declare(node.id.name, node.id);
      break;
    case "ClassDeclaration":
    case "TSEnumDeclaration":
    case "TSImportEqualsDeclaration":
      if (node.id) declareBoth(scope, node.id);
      break;
    case "ClassExpression":
      if (node.id) declareBoth(inner, node.id);
      break;
    case "ImportSpecifier":
    case "ImportDefaultSpecifier":
    case "ImportNamespaceSpecifier":
      declareBoth(scope, node.local);
      break;
    case "CatchClause":
      declarePattern(inner, node.param ?? null);
      break;
    case "TSModuleDeclaration":
      for (const id of namespaceNames(node.id).slice(0, 1)) scope.declare(id.name, id);
      break;
    case "TSInterfaceDeclaration":
    case "TSTypeAliasDeclaration":
      scope.declare(typeKey(node.id.name), node.id);
      break;
    case "TSTypeParameter": {
      const name = node.name as string | t.Identifier; // a node in Babel 8
      scope.declare(typeKey(typeof name === "string" ? name : name.name), node);
      break;
    }
  }
  if (isFunction(node)) for (const param of node.params) declarePattern(inner, param);
}

/** The scope that a node opens for its children, if it opens one. */
export function openScope({ node, scope, parent }: Place): Scope | undefined {
  switch (node.type) {
    case "BlockStatement":
      return new Scope(node, scope, isFunction(parent?.node));
    case "StaticBlock":
    case "TSModuleBlock":
      return new Scope(node, scope, true);
    case "FunctionExpression":
      return new Scope(node, node.id ? new Scope(node.id, scope) : scope);
    case "FunctionDeclaration":
    case "ArrowFunctionExpression":
    case "ObjectMethod":
    case "ClassMethod":
    case "ClassPrivateMethod":
    case "ClassDeclaration":
    case "ClassExpression":
    case "CatchClause":
    case "ForStatement":
    case "ForInStatement":
    case "ForOfStatement":
    case "SwitchStatement":
    case "TSInterfaceDeclaration":
    case "TSTypeAliasDeclaration":
    case "TSDeclareFunction":
    case "TSDeclareMethod":
    case "TSMethodSignature":
    case "TSCallSignatureDeclaration":
    case "TSConstructSignatureDeclaration":
    case "TSFunctionType":
    case "TSConstructorType":
    case "TSConditionalType":
    case "TSMappedType":
      return new Scope(node, scope);
    default:
      return undefined;
  }
}
