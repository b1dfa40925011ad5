// Whether a source is the one that tsc compiled, where the map does not hold its text. tsc maps the start
// of each name, literal and operand. So the source agrees with the output if each of its own has a place
// in the map, and the output has the same thing there. Types leave no trace, and are not compared.
import type * as t from "@babel/types";
import type { SourceMapSegment } from "@jridgewell/trace-mapping";
import { append } from "../project/maps";
import { isField, isMember, isWrapper, memberName, unwrap } from "../source/syntax";
import { namesModule } from "../source/spelling";
import type { Place, Tree } from "../source/tree";

export type Mappings = readonly (readonly SourceMapSegment[])[];

/** A node's place in the source as `line:column`, if that is known. */
type StartOf = (node: t.Node) => string | undefined;

const ownStart = ({ loc }: t.Node): string => `${loc?.start.line}:${loc?.start.column}`;

/** The names that tsc makes up, for temporaries and modules. */
const MADE_UP = /^_|_\d+$/;

/** The operators that tsc spells out for an older target. */
const LOWERED = /^(?:\?\?=?|\*\*=?|\|\|=|&&=|in)$/;

/** These leave no code, or code of quite another form. */
const UNCOMPARED =
  /^(?:TS(?!Module|ParameterProperty)|Import|Export(?:All|Specifier|Namespace)|JSX(?:Identifier|Member|Namespaced)|MetaProperty|PrivateName|Directive|Decorator)/;

/** Where a name is declared or is a key, tsc may move it without a mapping. */
const MAY_BE_UNMAPPED = /^(?:id|key|property|params|parameter|left|value|elements|label)$/;

const LITERAL = '"';

/** What a name or a literal says. A literal's has a mark before it. */
function valueOf(node: t.Node): string | undefined {
  if (node.type === "Identifier") return node.name;
  if (node.type === "ThisExpression") return "this";
  if (node.type === "NullLiteral") return "null";
  if (node.type === "RegExpLiteral") return `/${node.pattern}/${node.flags}`;
  if (node.type === "TemplateLiteral")
    return LITERAL + node.quasis.map(({ value }) => value.cooked).join("\0");
  return node.type.endsWith("Literal") && "value" in node
    ? LITERAL + String((node as t.NumericLiteral).value)
    : undefined;
}

/** An operation is known by where its operands start. */
function operationOf(node: t.Node, startOf: StartOf): [key: string, operator: string] | undefined {
  if (!("operator" in node) || !node.operator) return undefined;
  const operands = "left" in node ? [node.left, node.right] : "argument" in node ? [node] : [];
  const starts = operands.map((operand) => startOf(unwrap(operand)));
  const kind = "left" in node ? "between" : node.type;
  return starts.includes(undefined) ? undefined : [`${kind} ${starts.join()}`, node.operator];
}

/** What the output has at each place of the source. */
function contentsOf(output: Tree, mappings: Mappings): Map<string, string[]> {
  const sourceAt = new Map<string, string>();
  mappings.forEach((segments, line) => {
    for (const [column, , toLine, toColumn] of segments)
      if (toLine !== undefined) sourceAt.set(`${line + 1}:${column}`, `${toLine + 1}:${toColumn}`);
  });
  const startOf: StartOf = (node) => sourceAt.get(ownStart(node));
  const contents = new Map<string, string[]>([...sourceAt.values()].map((place) => [place, []]));
  for (const { node } of output.within(output.root.node)) {
    const operation = operationOf(node, startOf);
    if (operation) append(contents, ...operation);
    // An imported or exported variable has become a property: `note_1.note`, `exports.limit`.
    const value = isMember(node) ? memberName(node) : valueOf(node);
    const start = startOf(node);
    if (start !== undefined && value !== undefined) append(contents, start, value);
  }
  return contents;
}

/** Whether tsc leaves code for a node and maps it, given that it does so for the node's parent. */
function isCompared({ node, parent, key }: Place): boolean {
  const isModuleName = key === "source" || (!!parent && namesModule(parent.node));
  const isAmbient = "declare" in node && node.declare === true;
  const isBareField = isField(node) && !node.value;
  const isThisParameter = key === "params" && valueOf(node) === "this";
  if (isModuleName || isAmbient || isBareField || isThisParameter) return false;
  return isWrapper(node) || !UNCOMPARED.test(node.type);
}

/** What a name or a literal may have become in the output: a key's string is a property's name there. */
function spellingsOf(source: Tree, node: t.Node, value: string): string[] {
  if (value.startsWith(LITERAL)) return [value, value.slice(LITERAL.length)];
  const [id] = (node.type === "Identifier" && source.bindingOf(node)?.declarations) || [];
  const specifier = id && source.at(id).parent?.node;
  if (specifier?.type === "ImportDefaultSpecifier") return [value, "default"];
  return specifier?.type === "ImportSpecifier"
    ? [value, valueOf(specifier.imported) ?? ""]
    : [value];
}

/** Whether tsc itself may have put `found` where the source has this name. */
function mayBeReplaced({ node, key }: Place, found: string[] | undefined): boolean {
  // A tag's strings may be made by a helper, and a decorated parameter starts at its decorator.
  if (key === "quasi" || (node as t.Identifier).decorators?.length) return true;
  // A member of a `const enum` has become its value.
  if (key === "object" && (found ?? []).every((one) => one.startsWith(LITERAL))) return true;
  return found ? found.some((one) => MADE_UP.test(one)) : MAY_BE_UNMAPPED.test(key);
}

/** The first node of the source that the output does not agree with. */
export function firstDifference(
  source: Tree,
  output: Tree,
  mappings: Mappings,
): t.Node | undefined {
  const contents = contentsOf(output, mappings);
  const differs = (place: Place): boolean => {
    const { node } = place;
    const [key = "", operator = ""] = operationOf(node, ownStart) ?? [];
    if (contents.get(key)?.includes(operator) === false && !LOWERED.test(operator)) return true;
    const value = valueOf(node);
    if (value === undefined) return false;
    const found = contents.get(ownStart(node));
    if (found?.some((one) => spellingsOf(source, node, value).includes(one))) return false;
    return !mayBeReplaced(place, found);
  };
  const skipped = new Set<Place | undefined>();
  const parentsFirst = source.within(source.root.node);
  for (const place of parentsFirst) {
    if (skipped.has(place.parent) || !isCompared(place)) skipped.add(place);
    else if (differs(place)) return place.node;
  }
  return undefined;
}
