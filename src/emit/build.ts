// Builders for the few nodes that we generate. These are alike in Babel 7 and 8, so one set serves
// every host without loading a second copy of @babel/types into it.
import type * as t from "@babel/types";

export type Argument = t.CallExpression["arguments"][number];
type Data = string | number | boolean | null | undefined | readonly Data[];

export const id = (name: string): t.Identifier => ({ type: "Identifier", name });

export function literal(value: Data): t.Expression {
  if (typeof value === "string") return { type: "StringLiteral", value };
  if (typeof value === "number") return { type: "NumericLiteral", value };
  if (typeof value === "boolean") return { type: "BooleanLiteral", value };
  if (value === null) return { type: "NullLiteral" };
  return value === undefined ? unary("void", literal(0)) : array(value.map(literal));
}

/** One string, written as a template with an empty substitution between each two of its parts. */
export const joined = (parts: readonly string[]): t.TemplateLiteral => ({
  type: "TemplateLiteral",
  expressions: parts.slice(1).map(() => literal("")),
  quasis: parts.map((cooked, i) => ({
    type: "TemplateElement",
    tail: i === parts.length - 1,
    value: {
      cooked,
      raw: JSON.stringify(cooked)
        .slice(1, -1)
        .replace(/[`$]|(?<=<)[/!]/g, "\\$&"),
    },
  })),
});

/** The values as one string, written as a template with nothing between its substitutions. */
export const interpolated = (...values: t.Expression[]): t.TemplateLiteral => ({
  ...joined(["", ...values.map(() => "")]),
  expressions: values,
});

export const array = (elements: Argument[]): t.ArrayExpression => ({
  type: "ArrayExpression",
  elements: elements as t.Expression[],
});

export const spread = (argument: t.Expression): t.SpreadElement => ({
  type: "SpreadElement",
  argument,
});

const isPlainName = (name: string): boolean => /^[A-Za-z_$][\w$]*$/.test(name);

/** A key that is an expression, other than a number, is computed. So is `__proto__`, which would set the prototype. */
export function property(key: string | t.Expression, value: t.Expression): t.ObjectProperty {
  const computed = typeof key === "string" ? key === "__proto__" : key.type !== "NumericLiteral";
  const name =
    typeof key !== "string" ? key : !computed && isPlainName(key) ? id(key) : literal(key);
  return { type: "ObjectProperty", key: name, value, computed, shorthand: false };
}

export const object = (properties: t.ObjectProperty[]): t.ObjectExpression => ({
  type: "ObjectExpression",
  properties,
});

export const record = (values: Record<string, t.Expression>): t.ObjectExpression =>
  object(Object.entries(values).map(([key, value]) => property(key, value)));

export function member(of: t.Expression, key: string | t.Expression): t.MemberExpression {
  const computed = typeof key !== "string" || !isPlainName(key);
  const name = typeof key !== "string" ? key : computed ? literal(key) : id(key);
  return { type: "MemberExpression", object: of, property: name, computed };
}

export const call = (callee: t.Expression, ...args: Argument[]): t.CallExpression => ({
  type: "CallExpression",
  callee,
  arguments: args,
});

export const unary = (
  operator: "void" | "typeof" | "!" | "-",
  argument: t.Expression,
): t.UnaryExpression => ({
  type: "UnaryExpression",
  operator,
  argument,
  prefix: true,
});

export const binary = (
  left: t.Expression,
  operator: t.BinaryExpression["operator"],
  right: t.Expression,
): t.BinaryExpression => ({ type: "BinaryExpression", operator, left, right });

export const logical = (
  left: t.Expression,
  operator: t.LogicalExpression["operator"],
  right: t.Expression,
): t.LogicalExpression => ({ type: "LogicalExpression", operator, left, right });

export const conditional = (
  test: t.Expression,
  consequent: t.Expression,
  alternate: t.Expression,
): t.ConditionalExpression => ({ type: "ConditionalExpression", test, consequent, alternate });

export const assign = (
  left: t.Identifier | t.MemberExpression,
  right: t.Expression,
): t.AssignmentExpression => ({ type: "AssignmentExpression", operator: "=", left, right });

export const sequence = (...expressions: t.Expression[]): t.SequenceExpression => ({
  type: "SequenceExpression",
  expressions,
});

/** `(0, value)`: only the value, with no `this` for a call and no name for a function. */
export const bare = (value: t.Expression): t.SequenceExpression => sequence(literal(0), value);

export const thisValue = (): t.ThisExpression => ({ type: "ThisExpression" });

export const rest = (argument: t.Identifier | t.ObjectPattern): t.RestElement => ({
  type: "RestElement",
  argument,
});

export const arrow = (
  params: t.ArrowFunctionExpression["params"],
  body: t.Expression | t.BlockStatement,
): t.ArrowFunctionExpression => ({
  type: "ArrowFunctionExpression",
  params,
  body,
  async: false,
  expression: body.type !== "BlockStatement",
});

export const statement = (expression: t.Expression): t.ExpressionStatement => ({
  type: "ExpressionStatement",
  expression,
});

export const block = (...body: t.Statement[]): t.BlockStatement => ({
  type: "BlockStatement",
  body,
  directives: [],
});

export const returns = (argument: t.Expression): t.ReturnStatement => ({
  type: "ReturnStatement",
  argument,
});

export const when = (test: t.Expression, ...body: t.Statement[]): t.IfStatement => ({
  type: "IfStatement",
  test,
  consequent: block(...body),
});

export const attribute = (name: string, expression: t.Expression): t.JSXAttribute => ({
  type: "JSXAttribute",
  name: { type: "JSXIdentifier", name },
  value: { type: "JSXExpressionContainer", expression },
});

export const directive = (value: string): t.Directive => ({
  type: "Directive",
  value: { type: "DirectiveLiteral", value },
});

/** `function name() { return value; }` */
export const getter = (name: string, value: t.Expression): t.FunctionDeclaration => ({
  type: "FunctionDeclaration",
  id: id(name),
  params: [],
  body: block(returns(value)),
  async: false,
  generator: false,
});

export const declare = (
  kind: "let" | "const" | "var",
  ...declarations: [target: t.VariableDeclarator["id"], init?: t.Expression][]
): t.VariableDeclaration => ({
  type: "VariableDeclaration",
  kind,
  declarations: declarations.map(([target, init]) => ({
    type: "VariableDeclarator",
    id: target,
    init: init ?? null,
  })),
});

/** Makes source maps, and so stack traces and DevTools, point `node` at `mapsTo`. */
export function at<N extends t.Node>(mapsTo: t.Node, node: N): N {
  node.loc ??= mapsTo.loc;
  return node;
}
