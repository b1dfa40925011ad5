// Prints the nodes that we generate. A node of the user's is not printed but handed back, to stay
// where it is in the text: `_dump(print, [a + b])` is the pieces `_dump(print, [`, `a + b`, `])`.
import type * as t from "@babel/types";
import { unwrap } from "../source/syntax";

/** How tightly an expression holds together. One that is looser than its slot needs parentheses. */
export const enum Grip {
  Sequence,
  Assignment,
  Binary,
  Unary,
  Literal,
  Member,
  /** What `new` takes, which no call is. */
  Constructor,
}

export type Piece =
  | string
  /** One of the user's nodes. If it `leads` a statement, it must not be read as a declaration. */
  | { keep: t.Node; slot: Grip; leads: boolean }
  /** Where source maps should point the text that follows. */
  | { mapsTo: t.SourceLocation["start"] };

export function gripOf(node: t.Node): Grip {
  const { type } = node;
  if (type === "SequenceExpression") return Grip.Sequence;
  if (/^(?:Assignment|ArrowFunction|Yield|Conditional)Expression$/.test(type))
    return Grip.Assignment;
  if (/^(?:Binary|Logical|TSAs|TSSatisfies)Expression$/.test(type)) return Grip.Binary;
  if (/^(?:Unary|Await|Update)Expression$|^TSTypeAssertion$/.test(type)) return Grip.Unary;
  const isLoose = /^(?:New|Object|Function|Class|TSInstantiation)Expression$|^(?:Numeric|JSX)/;
  return isLoose.test(type) || unwrap(node).type.startsWith("Optional")
    ? Grip.Literal
    : Grip.Member;
}

const quote = (text: string): string =>
  JSON.stringify(text).replace(/[\u2028\u2029]|<(?=\/script|!--)/gi, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });

export class Printer {
  readonly pieces: Piece[] = [];

  /** `textOf` gives the whole text of a node that needs no printing. */
  constructor(
    private readonly isWritten: (node: t.Node) => boolean,
    private readonly textOf: (node: t.Node) => string | undefined,
  ) {}

  print(node: t.Node, slot: Grip = Grip.Assignment, leads = false): this {
    if (this.isWritten(node)) return this.#add({ keep: node, slot, leads });
    const wraps = gripOf(node) < slot || (leads && node.type === "ObjectExpression");
    if (node.loc) this.#add({ mapsTo: node.loc.start });
    if (wraps) this.#add("(");
    const text = this.textOf(node);
    if (text === undefined) this.#node(node, leads && !wraps);
    else this.#add(text);
    return wraps ? this.#add(")") : this;
  }

  list(nodes: readonly (t.Node | null)[], separator = ", "): this {
    nodes.forEach((node, i) => {
      if (i > 0) this.#add(separator);
      if (node) this.print(node);
      else if (i === nodes.length - 1) this.#add(",");
    });
    return this;
  }

  #add(piece: Piece): this {
    this.pieces.push(piece);
    return this;
  }

  #braces(nodes: readonly t.Node[], separator?: string): this {
    return nodes.length === 0 ? this.#add("{}") : this.#add("{ ").list(nodes, separator).#add(" }");
  }

  #node(node: t.Node, leads: boolean): this {
    switch (node.type) {
      case "Identifier":
        return this.#add(node.name);
      case "PrivateName":
        return this.#add(`#${node.id.name}`);
      case "ThisExpression":
        return this.#add("this");
      case "NullLiteral":
        return this.#add("null");
      case "StringLiteral":
        return this.#add(quote(node.value));
      case "NumericLiteral":
      case "BooleanLiteral":
        return this.#add(String(node.value));
      case "TemplateLiteral":
        node.quasis.forEach(({ value }, i) => {
          const expression = node.expressions[i];
          this.#add((i === 0 ? "`" : "}") + value.raw + (expression ? "${" : "`"));
          if (expression) this.print(expression);
        });
        return this;
      case "ArrayExpression":
      case "ArrayPattern":
        return this.#add("[").list(node.elements).#add("]");
      case "ObjectExpression":
      case "ObjectPattern":
        return this.#braces(node.properties);
      case "ObjectProperty":
        if (node.computed) return this.#add("[").print(node.key).#add("]: ").print(node.value);
        return this.print(node.key).#add(": ").print(node.value);
      case "SpreadElement":
      case "RestElement":
        return this.#add("...").print(node.argument);
      case "MemberExpression":
        this.print(node.object, Grip.Member, leads);
        if (node.computed) return this.#add("[").print(node.property).#add("]");
        return this.#add(".").print(node.property);
      case "CallExpression":
        return this.print(node.callee, Grip.Member, leads).#add("(").list(node.arguments).#add(")");
      case "TaggedTemplateExpression":
        return this.print(node.tag, Grip.Member, leads).print(node.quasi);
      case "JSXAttribute":
        this.#add(`${node.name.name as string}={`);
        return this.print((node.value as t.JSXExpressionContainer).expression).#add("}");
      case "UnaryExpression":
        return this.#add(node.operator.replace(/\w$/, "$& ")).print(node.argument, Grip.Unary);
      case "BinaryExpression":
      case "LogicalExpression": {
        const continues = "operator" in node.left && node.left.operator === node.operator;
        this.print(node.left, continues ? Grip.Binary : Grip.Unary, leads);
        return this.#add(` ${node.operator} `).print(node.right, Grip.Unary);
      }
      case "ConditionalExpression":
        this.print(node.test, Grip.Binary, leads).#add(" ? ").print(node.consequent);
        return this.#add(" : ").print(node.alternate);
      case "AssignmentExpression":
      case "AssignmentPattern":
        return this.print(node.left).#add(" = ").print(node.right);
      case "SequenceExpression":
        return this.list(node.expressions);
      case "ArrowFunctionExpression":
        return this.#add("(")
          .list(node.params)
          .#add(") => ")
          .print(node.body, Grip.Assignment, true);
      default:
        return this.#statement(node);
    }
  }

  #statement(node: t.Node): this {
    switch (node.type) {
      case "ExpressionStatement":
        return this.print(node.expression, Grip.Sequence, true).#add(";");
      case "BlockStatement":
        return this.#braces([...node.directives, ...node.body], " ");
      case "Directive":
        return this.#add(`${quote(node.value.value)};`);
      case "StaticBlock":
        return this.#add("static ").#braces(node.body, " ");
      case "ReturnStatement":
        return this.#add("return ")
          .print(node.argument as t.Node, Grip.Sequence)
          .#add(";");
      case "IfStatement":
        return this.#add("if (").print(node.test, Grip.Sequence).#add(") ").print(node.consequent);
      case "VariableDeclaration":
        return this.#add(`${node.kind} `).list(node.declarations).#add(";");
      case "VariableDeclarator":
        return node.init ? this.print(node.id).#add(" = ").print(node.init) : this.print(node.id);
      case "FunctionDeclaration":
        return this.#add(`function ${node.id?.name}() `).print(node.body);
      case "ImportDeclaration":
        if (node.importKind === "type") this.#add("import type ").#braces(node.specifiers);
        else this.#add("import ").list(node.specifiers);
        return this.#add(" from ").print(node.source).#add(";");
      case "ImportNamespaceSpecifier":
        return this.#add("* as ").print(node.local);
      case "ImportSpecifier":
        if ("name" in node.imported && node.imported.name === node.local.name)
          return this.print(node.local);
        return this.print(node.imported).#add(" as ").print(node.local);
      case "ExportNamedDeclaration":
        return this.#add("export {};");
      default:
        throw new Error(`callsite.macro: cannot print a ${node.type}`);
    }
  }
}
