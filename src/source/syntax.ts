import type * as t from "@babel/types";

export type Call = t.CallExpression | t.OptionalCallExpression;
export type Invocation = Call | t.NewExpression;
/** Whatever runs a function: a call, a tagged template or a JSX element. */
export type Callsite = Invocation | t.TaggedTemplateExpression | t.JSXOpeningElement;
export type Member = t.MemberExpression | t.OptionalMemberExpression;
export type Field = t.ClassProperty | t.ClassPrivateProperty | t.ClassAccessorProperty;
type Wrapper =
  | t.ParenthesizedExpression
  | t.TSAsExpression
  | t.TSSatisfiesExpression
  | t.TSNonNullExpression
  | t.TSTypeAssertion
  | t.TSInstantiationExpression
  | t.TypeCastExpression;

function kind<N extends t.Node>(...types: N["type"][]): (node?: t.Node | null) => node is N {
  const set = new Set<string | undefined>(types);
  return (node): node is N => set.has(node?.type);
}

export const isCall = kind<Call>("CallExpression", "OptionalCallExpression");
export const isSpread = kind<t.SpreadElement>("SpreadElement");
export const isInvocation = kind<Invocation>(
  "CallExpression",
  "OptionalCallExpression",
  "NewExpression",
);
export const isMember = kind<Member>("MemberExpression", "OptionalMemberExpression");
export const isClass = kind<t.Class>("ClassDeclaration", "ClassExpression");
export const isField = kind<Field>(
  "ClassProperty",
  "ClassPrivateProperty",
  "ClassAccessorProperty",
);
export const isMethod = kind<t.Method>("ObjectMethod", "ClassMethod", "ClassPrivateMethod");
export const isFunction = kind<t.Function>(
  "FunctionDeclaration",
  "FunctionExpression",
  "ArrowFunctionExpression",
  "ObjectMethod",
  "ClassMethod",
  "ClassPrivateMethod",
);
/** Parentheses and type syntax: nodes that have no effect at run time. */
export const isWrapper = kind<Wrapper>(
  "ParenthesizedExpression",
  "TSAsExpression",
  "TSSatisfiesExpression",
  "TSNonNullExpression",
  "TSTypeAssertion",
  "TSInstantiationExpression",
  "TypeCastExpression",
);
const isPlainLiteral = kind<t.Literal>(
  "StringLiteral",
  "NumericLiteral",
  "BigIntLiteral",
  "BooleanLiteral",
  "NullLiteral",
  "RegExpLiteral",
);

export function unwrap(node: t.Node): t.Node {
  while (isWrapper(node)) node = node.expression;
  return node;
}

export function isNamed(node: t.Node | null | undefined, name: string): boolean {
  return node?.type === "Identifier" && node.name === name;
}

/** The value of a string literal, or of a template with no substitution. */
export function stringValue(wrapped: t.Node | null | undefined): string | undefined {
  const node = wrapped && unwrap(wrapped);
  if (node?.type === "StringLiteral") return node.value;
  if (node?.type !== "TemplateLiteral" || node.expressions.length > 0) return undefined;
  return node.quasis[0]?.value.cooked ?? undefined;
}

/** Whether the expression's text already says all that its value would. */
export function isLiteral(wrapped: t.Node): boolean {
  const node = unwrap(wrapped);
  if (node.type === "UnaryExpression" && node.operator === "-") {
    return node.argument.type === "NumericLiteral" || node.argument.type === "BigIntLiteral";
  }
  return isPlainLiteral(node) || stringValue(node) !== undefined;
}

/** A function or class that takes its `.name` from where it stands. */
export function isAnonymous(wrapped: t.Node): boolean {
  const node = unwrap(wrapped);
  if (node.type === "ArrowFunctionExpression") return true;
  return (node.type === "FunctionExpression" || node.type === "ClassExpression") && !node.id;
}

/** A property's name, if the source fixes it. Private names keep their `#`. */
export function keyName(key: t.Node, computed?: boolean | null): string | undefined {
  if (key.type === "PrivateName") return `#${key.id.name}`;
  if (key.type === "Identifier") return computed ? undefined : key.name;
  if (key.type === "NumericLiteral") return String(key.value);
  if (key.type === "BigIntLiteral") return BigInt(key.value).toString();
  return stringValue(key);
}

/** The name of a property, method or field that is being declared, if the source fixes it. */
export const declaredName = (node: {
  key: t.Node;
  computed?: boolean | null;
}): string | undefined => keyName(node.key, node.computed);

const NAMING_OPERATORS = new Set(["=", "||=", "&&=", "??="]);

/** An assignment or default that gives its name to an anonymous function on its right. */
export function namesItsValue(node: t.Node): node is t.AssignmentPattern | t.AssignmentExpression {
  return (
    node.type === "AssignmentPattern" ||
    (node.type === "AssignmentExpression" && NAMING_OPERATORS.has(node.operator))
  );
}

export const memberName = (node: Member): string | undefined =>
  keyName(node.property, node.computed);

export const calleeOf = (call: Callsite): t.Node =>
  "callee" in call ? call.callee : "tag" in call ? call.tag : call.name;

/** Those of a template are its substitutions, and an element has none. */
export const argumentsOf = (call: Callsite): readonly t.Node[] =>
  "callee" in call ? call.arguments : "tag" in call ? call.quasi.expressions : [];

export const attributeNamed = (
  { attributes }: t.JSXOpeningElement,
  name: string,
): t.JSXAttribute | undefined =>
  attributes.findLast(
    (one): one is t.JSXAttribute => one.type === "JSXAttribute" && one.name.name === name,
  );

/** The last name before a call's parenthesis: `info` in `log.info()`, and in `(0, log.info)()`. */
export function calledName(call: Callsite): string | undefined {
  const outer = unwrap(calleeOf(call));
  if (outer.type === "JSXIdentifier") return outer.name;
  if (outer.type === "JSXMemberExpression") return outer.property.name;
  const node = outer.type === "SequenceExpression" ? (outer.expressions.at(-1) as t.Node) : outer;
  return isMember(node) ? memberName(node) : node.type === "Identifier" ? node.name : undefined;
}

/** Whether `node` is `object.name`, such as `module.exports`. */
export function isMemberOf(node: t.Node, object: string, name: string): node is Member {
  return isMember(node) && isNamed(node.object, object) && memberName(node) === name;
}

/** The specifier, if `node` is `require("specifier")`. */
export function requiredModule(node: t.Node): string | undefined {
  const isRequire = node.type === "CallExpression" && isNamed(node.callee, "require");
  return isRequire ? stringValue(node.arguments[0]) : undefined;
}

/** The specifier, if `node` is `import("specifier")` in either of Babel's two forms. */
export function importedModule(node: t.Node): string | undefined {
  if (node.type === "ImportExpression") return stringValue(node.source);
  const isImport = node.type === "CallExpression" && node.callee.type === "Import";
  return isImport ? stringValue(node.arguments[0]) : undefined;
}

/** The identifiers that a pattern binds, and the members that it assigns to. */
export function patternTargets(node: t.Node | null, found: t.Node[] = []): t.Node[] {
  if (!node) return found;
  if (node.type === "ObjectPattern") node.properties.forEach((p) => patternTargets(p, found));
  else if (node.type === "ArrayPattern") node.elements.forEach((e) => patternTargets(e, found));
  else if (node.type === "ObjectProperty") patternTargets(node.value, found);
  else if (node.type === "AssignmentPattern") patternTargets(node.left, found);
  else if (node.type === "RestElement") patternTargets(node.argument, found);
  else if (node.type === "TSParameterProperty") patternTargets(node.parameter, found);
  else found.push(unwrap(node));
  return found;
}

export function boundIdentifiers(node: t.Node | null): t.Identifier[] {
  return patternTargets(node).filter((target) => target.type === "Identifier");
}

/** The parameters that take arguments: all but TypeScript's `this`. */
export function realParams<P extends t.Node>(params: P[]): P[] {
  return isNamed(params[0], "this") ? params.slice(1) : params;
}

export function withoutModifiers(param: t.Node): t.Node {
  return param.type === "TSParameterProperty" ? param.parameter : param;
}

/** The `<T>` of a call or type reference, which Babel 7 and 8 keep under different keys. */
export function typeArgumentsOf(node: t.Node): t.TSTypeParameterInstantiation | undefined {
  const keys = node as unknown as Record<string, t.TSTypeParameterInstantiation | null>;
  return keys.typeArguments ?? keys.typeParameters ?? undefined;
}
