// One pass over a file's AST, giving parents and scopes. Babel's own paths and scopes cost about as
// much as the rest of a compilation, know nothing of types, and go stale when other plugins edit.
import type * as t from "@babel/types";
import { append } from "../project/maps";
import { declareNames, openScope, Scope, type Binding } from "./scope";
import {
  isField,
  isFunction,
  isMember,
  isNamed,
  isWrapper,
  patternTargets,
  type Callsite,
  type Invocation,
  type Member,
} from "./syntax";

export type VisitorKeys = Readonly<Record<string, readonly string[] | undefined>>;

export type Children = t.Node | (t.Node | null)[] | null | undefined;

/** A node as it stood when the file was read. Edits do not change a place. */
export interface Place<N extends t.Node = t.Node> {
  readonly node: N;
  readonly parent: Place | undefined;
  /** The node is `parent.node[key]`, or `parent.node[key][index]` unless `index` is -1. */
  readonly key: string;
  readonly index: number;
  readonly scope: Scope;
  /** The function, class field or static block whose code this is. */
  readonly owner: Place | undefined;
  /** Ranks children before their parent, and otherwise in source order. */
  order: number;
}

/** Children that are evaluated outside the scope or function that their parent opens. */
const OUTSIDE = new Set(["key", "decorators", "discriminant"]);

/** A place's `order` before and while its children are visited. */
const [UNSEEN, OPEN] = [-2, -1];

export class Tree {
  readonly root: Place<t.Program>;
  readonly identifiers: Place<t.Identifier | t.JSXIdentifier>[] = [];
  readonly calls: Place<Invocation>[] = [];
  /** Tagged templates and JSX elements. */
  readonly tags: Place<t.TaggedTemplateExpression | t.JSXOpeningElement>[] = [];
  /** Functions, class fields and static blocks, in source order. */
  readonly owners: Place[] = [];
  readonly classes: t.Class[] = [];
  readonly returns = new Map<t.Node | undefined, t.ReturnStatement[]>();
  /** Members that are assigned to or deleted. */
  readonly memberWrites: Place<Member>[] = [];
  /** Strings, template text, regular expressions and JSX text. */
  readonly literals: t.Node[] = [];
  /** Whether some node has no position, which means that another plugin has been here. */
  edited = false;

  readonly #places = new Map<t.Node, Place>();
  readonly #bodyScopes = new Map<t.Node, Scope>();
  readonly #assigned: t.Node[] = [];
  readonly #sloppy: boolean;

  constructor(
    program: t.Program,
    private readonly keys: VisitorKeys,
  ) {
    this.#sloppy =
      program.sourceType === "script" &&
      !program.directives.some(({ value }) => value.value === "use strict");
    const scope = new Scope(program);
    this.root = {
      node: program,
      parent: undefined,
      key: "",
      index: -1,
      scope,
      owner: undefined,
      order: UNSEEN,
    };
    this.#walk();
    for (const target of this.#assigned) {
      if (isMember(target)) this.memberWrites.push(this.at(target));
      const binding = target.type === "Identifier" ? this.bindingOf(target) : undefined;
      if (binding) binding.reassigned = true;
      binding?.writes.push(this.at(target));
    }
  }

  at<N extends t.Node>(node: N): Place<N> {
    const place = this.#places.get(node);
    if (!place) throw new Error(`callsite.macro: this ${node.type} is not part of the file`);
    return place as Place<N>;
  }

  get callsites(): Place<Callsite>[] {
    return [...this.calls, ...this.tags];
  }

  has(node: t.Node): boolean {
    return this.#places.has(node);
  }

  /** A copy of what `node` holds now, by key. */
  childrenOf(node: t.Node): Map<string, Children> {
    const copy = (value: Children): Children => (Array.isArray(value) ? value.slice() : value);
    return new Map((this.keys[node.type] ?? []).map((key) => [key, copy(childrenOf(node, key))]));
  }

  /** `node` and everything in it. */
  within(node: t.Node): Place[] {
    const found: Place[] = [this.at(node)];
    for (const { node: parent } of found) {
      const children = (this.keys[parent.type] ?? []).flatMap(
        (key) => childrenOf(parent, key) ?? [],
      );
      for (const child of children) if (child) found.push(this.at(child));
    }
    return found;
  }

  /** The places in `node` where a variable is called `name`. */
  usesOf(name: string, node: t.Node): Place[] {
    return this.within(node).filter(
      (place) => isNamed(place.node, name) && isVariable(place as Place<t.Identifier>),
    );
  }

  /** Whether a function's body hides `name` from its first statement on, other than by a `var`. */
  bodyDeclares({ body }: t.Function, name: string): boolean {
    return this.#bodyScopes.get(body)?.own(name) !== undefined;
  }

  /** Whether the file leaves a name to its host. TypeScript's `declare const` does. */
  isGlobal(name: string, { scope }: Place): boolean {
    return (scope.lookup(name)?.declarations ?? []).every((declared) => {
      const { parent } = this.at(declared);
      return [parent?.node, parent?.parent?.node].some((n) => n && "declare" in n && n.declare);
    });
  }

  bindingOf(id: t.Identifier): Binding | undefined {
    return this.at(id).scope.lookup(id.name);
  }

  /** With a stack of its own, since a long chain of operators is deeper than JavaScript's. */
  #walk(): void {
    const pending: Place[] = [this.root];
    let count = 0;
    for (let place = pending.at(-1); place; place = pending.at(-1)) {
      if (place.order === UNSEEN) this.#visit(place, pending);
      else pending.pop();
      place.order = place.order === UNSEEN ? OPEN : count++;
    }
  }

  /** Pushes the children, the last first. */
  #visit(place: Place, pending: Place[]): void {
    const { node, scope, owner } = place;
    this.#places.set(node, place);
    if (typeof node.start !== "number") this.edited = true;
    const { type } = node;
    let inner = scope;
    let owns = false;
    if (type === "Identifier" || type === "JSXIdentifier") {
      this.identifiers.push(place as Place<typeof node>); // nearly half of all nodes
    } else {
      inner = openScope(place) ?? scope;
      owns = inner === scope ? isField(node) : type === "StaticBlock" || isFunction(node);
      if (owns) this.owners.push(place);
      if (inner !== scope && place.parent === owner) this.#bodyScopes.set(node, inner);
      declareNames(place, inner, this.#sloppy);
      this.#collect(place);
    }

    const keys = this.keys[type] ?? [];
    for (let k = keys.length - 1; k >= 0; k--) {
      const key = keys[k] as string;
      const value = childrenOf(node, key);
      if (!value) continue;
      const outside = (inner !== scope || owns) && OUTSIDE.has(key);
      const childScope = outside ? scope : inner;
      const childOwner = owns && !outside ? place : owner;
      const list = Array.isArray(value);
      for (let i = list ? value.length - 1 : 0; i >= 0; i--) {
        const child = list ? value[i] : value;
        if (!child) continue;
        pending.push({
          node: child,
          parent: place,
          key,
          index: list ? i : -1,
          scope: childScope,
          owner: childOwner,
          order: UNSEEN,
        });
      }
    }
  }

  #collect(place: Place): void {
    const { node } = place;
    switch (node.type) {
      case "CallExpression":
      case "OptionalCallExpression":
      case "NewExpression":
        this.calls.push(place as Place<typeof node>);
        break;
      case "TaggedTemplateExpression":
      case "JSXOpeningElement":
        this.tags.push(place as Place<typeof node>);
        break;
      case "StringLiteral":
      case "DirectiveLiteral":
      case "TemplateElement":
      case "RegExpLiteral":
      case "JSXText":
        this.literals.push(node);
        break;
      case "ClassDeclaration":
      case "ClassExpression":
        this.classes.push(node);
        break;
      case "ReturnStatement":
        append(this.returns, place.owner?.node, node);
        break;
      case "AssignmentExpression":
      case "ForInStatement":
      case "ForOfStatement":
        patternTargets(node.left, this.#assigned);
        break;
      case "UpdateExpression":
      case "UnaryExpression":
        if (["++", "--", "delete"].includes(node.operator)) {
          patternTargets(node.argument, this.#assigned);
        }
        break;
    }
  }
}

function childrenOf(node: t.Node, key: string): Children {
  return node[key as keyof t.Node] as t.Node | undefined;
}

/** The expression together with the parentheses and type syntax around it. */
export function outermost(place: Place): Place {
  while (place.parent && place.key === "expression" && isWrapper(place.parent.node)) {
    place = place.parent;
  }
  return place;
}

/** Whether the expression is a statement by itself, so that nothing reads its value. */
export function isUnused(place: Place): boolean {
  return place.parent?.node.type === "ExpressionStatement";
}

/** Whether the expression is written to, or declared, rather than only read. */
export function isAssigned(place: Place): boolean {
  const { parent, key } = outermost(place);
  const type = parent?.node.type ?? "";
  if (type === "ObjectProperty")
    return key === "value" && parent?.parent?.node.type === "ObjectPattern";
  if (key === "left") return /^(?:Assignment|For)/.test(type);
  return key === "params" || /^(?:UpdateExpression|ArrayPattern|RestElement)$/.test(type);
}

/** The method, field or plain function that gives `this` and `arguments` their meaning at `place`. */
export function thisOwner(place: Place): Place | undefined {
  let { owner } = place;
  while (owner?.node.type === "ArrowFunctionExpression") owner = owner.owner;
  return owner;
}

/** The parameter of `place.owner` that `place` stands in, if it does. */
export function enclosingParam(place: Place): Place | undefined {
  let at = place;
  while (at.parent && at.parent !== place.owner) at = at.parent;
  return at.key === "params" ? at : undefined;
}

const TYPE_SYNTAX = /^TS|TypeAnnotation$|TypeIdentifier$|TypeParam$/;
const NAMING_KEYS = new Set(["label", "imported", "exported", "meta", "id"]);

/** Whether an identifier stands for a variable, rather than for a property, label or type. */
export function isVariable({ node, parent, key }: Place<t.Identifier | t.JSXIdentifier>): boolean {
  if (!parent || NAMING_KEYS.has(key)) return false;
  const holder = parent.node;
  if (key === "key" || key === "property") return "computed" in holder && holder.computed === true;
  if (node.type === "JSXIdentifier") {
    return key === "object" || (holder.type === "JSXOpeningElement" && !/^[a-z]/.test(node.name));
  }
  if (holder.type === "ExportSpecifier") {
    const from = parent.parent?.node;
    return from?.type === "ExportNamedDeclaration" && !from.source;
  }
  if (!TYPE_SYNTAX.test(holder.type)) return true;
  return key === "initializer" || isWrapper(holder) || holder.type === "TSExportAssignment";
}
