import type * as t from "@babel/types";
import {
  importedModule,
  isClass,
  isFunction,
  isMember,
  isMemberOf,
  isNamed,
  isWrapper,
  keyName,
  memberName,
  requiredModule,
  unwrap,
  type Call,
  type Invocation,
  type Member,
} from "../../source/syntax";
import { outermost, thisOwner, type Place } from "../../source/tree";
import { derive, firstOf, memberOf, UNKNOWN, type Members, type Shape } from "../shapes";
import { describeName } from "./bindings";
import { describeClass } from "./classes";
import type { Describer } from "./describer";
import { describeFunction, describeMethod } from "./functions";
import { describeType } from "./types";

export function describeValue(d: Describer, node: t.Node | null | undefined): Shape {
  switch (node?.type) {
    case "Identifier":
      if (d.isGlobal(node, "exports")) return describeExports(d, node);
      return describeName(d, node, node.name);
    case "MemberExpression":
    case "OptionalMemberExpression":
      return d.isModuleExports(node) ? describeExports(d, node) : describeMember(d, node);
    case "CallExpression":
    case "OptionalCallExpression":
    case "ImportExpression":
      return d.once(node, () => describeCall(d, node));
    case "NewExpression":
      return derive("instance", describeValue(d, node.callee));
    case "AwaitExpression":
      return derive("awaited", describeValue(d, node.argument));
    case "ThisExpression":
      return describeThis(d, d.tree.at(node));
    case "Super":
      return describeSuper(d, d.tree.at(node));
    case "SequenceExpression":
      return describeValue(d, node.expressions.at(-1));
    case "AssignmentExpression":
      return node.operator === "=" ? describeValue(d, node.right) : UNKNOWN;
    case "ObjectExpression":
      return d.once(node, () => describeObject(d, node));
    case "TSAsExpression":
    case "TSTypeAssertion":
      return firstOf(describeValue(d, node.expression), describeType(d, node.typeAnnotation));
  }
  if (isWrapper(node)) return describeValue(d, node.expression);
  if (isClass(node)) return d.once(node, () => describeClass(d, node));
  return isFunction(node) ? d.once(node, () => describeFunction(d, [node])) : UNKNOWN;
}

export function describeCallee(d: Describer, { callee }: Invocation): Shape {
  if (callee.type !== "Super") return describeValue(d, callee);
  const holder = thisOwner(d.tree.at(callee))?.parent?.parent?.node;
  return isClass(holder) ? describeValue(d, holder.superClass) : UNKNOWN;
}

/** How many arguments a call has, unless a spread hides that. */
export function argumentCount({ arguments: args }: Invocation): number | undefined {
  return args.some(({ type }) => type === "SpreadElement") ? undefined : args.length;
}

/** The function, if `node` is `fn.bind(receiver)`: it takes its arguments just as `fn` does. */
export function boundFunction(wrapped: t.Node): t.Node | undefined {
  const node = unwrap(wrapped);
  if (node.type !== "CallExpression" || argumentCount(node) !== 1) return undefined;
  return isMember(node.callee) && memberName(node.callee) === "bind"
    ? node.callee.object
    : undefined;
}

function describeCall(d: Describer, node: Call | t.ImportExpression): Shape {
  const imported = importedModule(node);
  if (imported !== undefined) return derive("promise", d.module(imported, "import"));
  if (node.type === "ImportExpression") return UNKNOWN;
  const required = requiredModule(node);
  if (required !== undefined)
    return isRealRequire(d, node) ? d.module(required, "require") : UNKNOWN;

  const macro = d.uses.calls.get(node);
  if (macro) {
    return macro.name === "thisFunction" ? describeValue(d, macro.place.owner?.node) : UNKNOWN;
  }
  const { callee } = node;
  const freezes = isMemberOf(callee, "Object", "freeze") || isMemberOf(callee, "Object", "seal");
  const same = freezes ? node.arguments[0] : boundFunction(node);
  if (same) return describeValue(d, same);
  const of = describeValue(d, callee);
  return of === UNKNOWN ? of : { kind: "result", of, argumentCount: argumentCount(node) };
}

/** The global `require`, or one from `createRequire(import.meta.url)`. */
function isRealRequire(d: Describer, call: Call): boolean {
  const binding = d.tree.at(call).scope.lookup("require");
  const [id] = binding?.declarations ?? [];
  if (!id) return true;
  const holder = d.tree.at(id).parent?.node;
  const init = holder?.type === "VariableDeclarator" ? holder.init : undefined;
  if (init?.type !== "CallExpression" || !isNamed(init.callee, "createRequire")) return false;
  const [base] = init.arguments;
  return isMember(base) && base.object.type === "MetaProperty";
}

/** Whether an assignment is a top-level statement or initialiser, and not a branch of one. */
function alwaysRunsAtLoad(assignment: Place): boolean {
  let at: Place | undefined = assignment;
  while (at?.node.type === "AssignmentExpression") at = at.parent;
  if (at?.node.type === "VariableDeclarator") at = at.parent;
  else if (at?.node.type !== "ExpressionStatement") return false;
  return at?.parent?.node.type === "Program";
}

/** What `exports` or `module.exports` is at `node`, or once the file has run if there is no node. */
export function describeExports(d: Describer, node?: t.Node): Shape {
  const [target, another] = d.exportAssignments;
  if (!target) return d.initialExports;
  const assignment = d.tree.at(target).parent;
  if (another || assignment?.node.type !== "AssignmentExpression") return UNKNOWN;
  if (!alwaysRunsAtLoad(assignment)) return UNKNOWN;

  const { right } = assignment.node;
  const assignsExports = (part?: t.Node): boolean =>
    part?.type === "AssignmentExpression" && isNamed(part.left, "exports");
  const follows = assignsExports(assignment.parent?.node) || assignsExports(right);
  const place = node && d.tree.at(node);
  const tooEarly = place && !place.owner && place.order < assignment.order;
  if (tooEarly || (node?.type === "Identifier" && !follows)) return d.initialExports;
  return d.once(assignment, () => describeValue(d, right));
}

function describeMember(d: Describer, node: Member): Shape {
  const name = memberName(node);
  if (name === undefined) return UNKNOWN;
  if (node.property.type !== "PrivateName") return memberOf(describeValue(d, node.object), name);
  // A private name belongs to the nearest class that declares it, whatever the object is.
  for (let at = d.tree.at<t.Node>(node).parent; at; at = at.parent) {
    if (at.node.type !== "ClassBody") continue;
    const declared = at.node.body.find((m) => "key" in m && keyName(m.key, true) === name);
    if (declared) return memberOf(describeHolder(d, d.tree.at(declared)), name);
  }
  return UNKNOWN;
}

/** The instance, class or object that `member` is a member of; with `base`, that one's superclass's. */
function describeHolder(d: Describer, member: Place, base = false): Shape {
  const { node, parent } = outermost(member);
  const holder = parent?.node.type === "ObjectProperty" ? parent.parent : parent;
  if (holder?.node.type === "ObjectExpression") {
    return base ? UNKNOWN : describeValue(d, holder.node);
  }
  const assigned = parent?.node.type === "AssignmentExpression" ? parent.node.left : undefined;
  if (isMember(assigned)) return describeValue(d, assigned.object);
  const owner = holder?.node.type === "ClassBody" ? holder.parent?.node : undefined;
  if (!isClass(owner)) return UNKNOWN;
  const constructor = describeValue(d, base ? owner.superClass : owner);
  const isStatic = node.type === "StaticBlock" || ("static" in node && node.static);
  return isStatic ? constructor : derive("instance", constructor);
}

function describeThis(d: Describer, place: Place): Shape {
  const member = thisOwner(place);
  if (!member) return UNKNOWN;
  const [first] = isFunction(member.node) ? member.node.params : [];
  if (first?.type === "Identifier" && first.name === "this") {
    return describeType(d, first.typeAnnotation);
  }
  return derive("self", describeHolder(d, member));
}

function describeSuper(d: Describer, place: Place): Shape {
  const member = thisOwner(place);
  return member ? describeHolder(d, member, true) : UNKNOWN;
}

/** Whether a computed key is surely a symbol, and so hides no named property. */
function isSymbolKey(d: Describer, key: t.Node): boolean {
  const [id] = key.type === "Identifier" ? (d.tree.bindingOf(key)?.declarations ?? []) : [];
  const holder = id && d.tree.at(id).parent?.node;
  let node = holder?.type === "VariableDeclarator" ? holder.init : key;
  if (node?.type === "CallExpression") node = node.callee;
  return isNamed(isMember(node) ? node.object : node, "Symbol");
}

function describeObject(d: Describer, node: t.ObjectExpression): Shape {
  let members: Members = new Map();
  const layers: (Members | Shape)[] = [members];
  for (const part of node.properties) {
    const name = part.type === "SpreadElement" ? undefined : keyName(part.key, part.computed);
    if (part.type === "SpreadElement") {
      layers.push(describeValue(d, part.argument), (members = new Map()));
    } else if (name === undefined) {
      if (!isSymbolKey(d, part.key)) layers.push(UNKNOWN, (members = new Map()));
    } else if (part.type === "ObjectProperty") {
      members.set(name, { value: describeValue(d, part.value) });
    } else if (part.kind !== "set" || !members.has(name)) {
      members.set(name, describeMethod(d, [part]));
    }
  }
  return { kind: "object", layers };
}
