import type * as t from "@babel/types";
import { isPrinting, keysOf } from "../../source/macro-uses";
import { remember } from "../../project/maps";
import {
  argumentsOf,
  calledName,
  calleeOf,
  importedModule,
  isClass,
  isFunction,
  isLiteral,
  isMember,
  isMemberOf,
  isNamed,
  isWrapper,
  keyName,
  memberName,
  requiredModule,
  typeArgumentsOf,
  unwrap,
  type Call,
  type Callsite,
  type Invocation,
  type Member,
} from "../../source/syntax";
import { isVariable, outermost, thisOwner, type Place } from "../../source/tree";
import {
  builtinType,
  derive,
  eitherOf,
  ELEMENT,
  firstOf,
  FROM_CONSOLE,
  INDEX,
  isConsole,
  isInert,
  joined,
  memberOf,
  NOTHING,
  NUMBER,
  OPAQUE,
  UNKNOWN,
  type CallShape,
  type Members,
  type Shape,
} from "../shapes";
import { describeName } from "./bindings";
import { describeClass } from "./classes";
import type { Describer } from "./describer";
import { describeFunction, describeMethod } from "./functions";
import { describeNarrowed } from "./narrowing";
import { describeArguments, describeType } from "./types";

export function describeValue(d: Describer, node: t.Node | null | undefined): Shape {
  switch (node?.type) {
    case "Identifier":
      if (d.isGlobal(node, "exports")) return describeExports(d, node);
      return d.isGlobal(node, "undefined") ? NOTHING : describeName(d, node, node.name);
    case "JSXIdentifier":
      if (node.name === "this") return describeThis(d, d.tree.at(node));
      return isVariable(d.tree.at(node)) ? describeName(d, node, node.name) : OPAQUE;
    case "JSXMemberExpression":
      return memberOf(describeValue(d, node.object), node.property.name);
    case "MemberExpression":
    case "OptionalMemberExpression":
      return d.isModuleExports(node)
        ? describeExports(d, node)
        : d.once(node, () => describeMember(d, node));
    case "CallExpression":
    case "OptionalCallExpression":
    case "ImportExpression":
      return d.once(node, () => describeCall(d, node));
    case "NewExpression":
    case "TaggedTemplateExpression":
      return d.once(node, () => describeInvocation(d, node) ?? describeForeign(d, node));
    case "AwaitExpression":
      return derive("awaited", describeValue(d, node.argument));
    case "ThisExpression":
      return describeThis(d, d.tree.at(node));
    case "Super":
      return describeSuper(d, d.tree.at(node));
    case "SequenceExpression":
      return describeValue(d, node.expressions.at(-1));
    case "ConditionalExpression":
      return d.once(node, () =>
        eitherOf([node.consequent, node.alternate].map((part) => describeReceiver(d, part))),
      );
    case "LogicalExpression":
    case "AssignmentExpression": {
      const operator = node.operator.replace("=", "");
      const parts = /^(?:\|\||\?\?)$/.test(operator) ? [node.left, node.right] : [node.right];
      if (!/^(?:\|\||\?\?|&&|)$/.test(operator)) return OPAQUE;
      return d.once(node, () => eitherOf(parts.map((part) => describeValue(d, part))));
    }
    case "ObjectExpression":
      return d.once(node, () => describeObject(d, node));
    case "ArrayExpression":
      return d.once(node, () => describeList(d, node));
    case "TSAsExpression":
    case "TSTypeAssertion": {
      const type = describeType(d, node.typeAnnotation);
      return firstOf(describeValue(d, node.expression), type === OPAQUE ? undefined : type);
    }
    case "StringLiteral":
      return { kind: "opaque", text: node.value };
    case "JSXExpressionContainer":
      return describeValue(d, node.expression);
    case "NullLiteral":
    case "BooleanLiteral":
      return NOTHING;
    case "UnaryExpression":
      return node.operator === "void" ? NOTHING : OPAQUE;
  }
  if (isWrapper(node)) return describeValue(d, node.expression);
  if (isClass(node)) return d.once(node, () => describeClass(d, node));
  if (isFunction(node)) return d.once(node, () => describeFunction(d, [node]));
  return /Literal$|^Binary|^MetaProperty/.test(node?.type ?? "") ? OPAQUE : UNKNOWN;
}

/** A value, with what the tests before it have proven to fall back on. */
function describeReceiver(d: Describer, wrapped: t.Node): Shape {
  const shape = describeValue(d, wrapped);
  const node = unwrap(wrapped);
  const mayNarrow =
    (node.type === "Identifier" || isMember(node)) && shape.kind !== "opaque" && shape !== NOTHING;
  return mayNarrow
    ? joined(
        shape,
        d.later(() => describeNarrowed(d, node)),
      )
    : shape;
}

export function describeCallee(d: Describer, call: Callsite): Shape {
  const callee = calleeOf(call);
  if (callee.type !== "Super") return describeValue(d, callee);
  const holder = thisOwner(d.tree.at(callee))?.parent?.parent?.node;
  return isClass(holder) ? describeValue(d, holder.superClass) : UNKNOWN;
}

/** How many arguments a call has, unless a spread hides that. */
export function argumentCount(call: Callsite): number | undefined {
  const args = argumentsOf(call);
  if (call.type === "JSXOpeningElement") return 1;
  if (call.type === "TaggedTemplateExpression") return args.length + 1;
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

/** `undefined` if nothing can be known of the callee. */
export function describeInvocation(d: Describer, node: Callsite): CallShape | undefined {
  return remember(d.invocations, node, () => {
    const of = describeCallee(d, node);
    if (isInert(of)) return undefined;
    if (node.type === "JSXOpeningElement")
      return { kind: "result", of, args: [describeProps(d, node)] };
    const given = node.type === "TaggedTemplateExpression" ? [] : node.arguments;
    const spread = given.findIndex(({ type }) => type === "SpreadElement");
    return {
      kind: "result",
      of,
      constructs: node.type === "NewExpression" || calleeOf(node).type === "Super",
      argumentCount: argumentCount(node),
      args: given.slice(0, spread < 0 ? undefined : spread).map((arg) => describeValue(d, arg)),
      typeArguments: describeArguments(d, typeArgumentsOf(node)),
    };
  });
}

function describeProps(d: Describer, { attributes }: t.JSXOpeningElement): Shape {
  const layers = attributes.map((one) =>
    one.type === "JSXSpreadAttribute"
      ? describeValue(d, one.argument)
      : new Map([[one.name.name as string, { value: describeValue(d, one.value) }]]),
  );
  return { kind: "object", layers };
}

/** What the host makes is its own, unless it was given something that it may hand back. */
function describeForeign(d: Describer, node: Invocation | t.TaggedTemplateExpression): Shape {
  const callee = calleeOf(node);
  const makes =
    node.type === "NewExpression" ? !isNamed(callee, "Proxy") : argumentsOf(node).every(isLiteral);
  const of = describeCallee(d, node);
  return isConsole(of) ? FROM_CONSOLE : makes && of.kind === "opaque" ? OPAQUE : UNKNOWN;
}

function describeCall(d: Describer, node: Call | t.ImportExpression): Shape {
  const imported = importedModule(node);
  if (imported !== undefined) return builtinType("Promise", d.module(imported, "import"));
  if (node.type === "ImportExpression") return UNKNOWN;
  const required = requiredModule(node);
  if (required !== undefined)
    return isRealRequire(d, node) ? d.module(required, "require") : UNKNOWN;

  const macro = d.uses.calls.get(node);
  if (macro) {
    const [first, second] = node.arguments.slice(keysOf(macro));
    if (macro.name === "enforce" || (isPrinting(macro) && !second)) return describeValue(d, first);
    return macro.name === "thisFunction" ? describeValue(d, macro.place.owner?.node) : OPAQUE;
  }
  const same = boundFunction(node);
  const result = same
    ? describeValue(d, same)
    : (describeInvocation(d, node) ?? describeForeign(d, node));
  const given = givenBack(d, node).map((part) => describeValue(d, part));
  return given.length > 0 ? joined(result, UNKNOWN, ...given) : result;
}

/** What `Object.assign(target, …)` gives, and what `provide(key, value)` may have left for `inject(key)`. */
function givenBack(d: Describer, { callee, arguments: args }: Call): (t.Node | undefined)[] {
  if (isMemberOf(callee, "Object", "assign")) return args;
  if (!isNamed(callee, "inject") || !args[0]) return [];
  const keyOf = (node?: t.Node): unknown => node && keyName(node);
  const provides = d.tree.calls.filter(
    ({ node }) => calledName(node) === "provide" && keyOf(node.arguments[0]) === keyOf(args[0]),
  );
  return provides.map(({ node }) => node.arguments[1]);
}

function describeList(d: Describer, { elements }: t.ArrayExpression): Shape {
  const items = elements.map((element) => {
    if (element?.type === "SpreadElement")
      return memberOf(describeValue(d, element.argument), ELEMENT);
    return element ? describeValue(d, element) : NOTHING;
  });
  const spread = elements.findIndex((element) => element?.type === "SpreadElement");
  return { kind: "list", items, known: spread < 0 ? items.length : spread };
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
  if (node.property.type !== "PrivateName") {
    const of = describeReceiver(d, node.object);
    if (name !== undefined || isInert(of)) return memberOf(of, name ?? INDEX);
    const symbol = symbolName(d, node.property);
    const keyed: Shape = { kind: "keyed", of, key: describeValue(d, node.property) };
    return firstOf(
      symbol ? memberOf(of, symbol) : undefined,
      memberOf(of, NUMBER),
      keyed,
      memberOf(of, INDEX),
    );
  }
  // A private name belongs to the nearest class that declares it, whatever the object is.
  for (let at = d.tree.at<t.Node>(node).parent; at; at = at.parent) {
    if (at.node.type !== "ClassBody") continue;
    const declared = at.node.body.find((m) => "key" in m && keyName(m.key, true) === name);
    if (declared) return memberOf(describeHolder(d, d.tree.at(declared)), name ?? "");
  }
  return UNKNOWN;
}

/** The instance, class or object that `member` is a member of; with `base`, that one's superclass's. */
export function describeHolder(d: Describer, member: Place, base = false): Shape {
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

/** The name of a member whose key is a constant, as in `[$admin]`. Only a type or a class declares one. */
export function symbolName(d: Describer, key: t.Node): string | undefined {
  const binding = key.type === "Identifier" ? d.tree.bindingOf(key) : undefined;
  const isConstant = binding?.scope === d.tree.root.scope && !binding.reassigned;
  return isConstant ? `[${(key as t.Identifier).name}] as a key` : undefined;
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
