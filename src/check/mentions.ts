// The names under which a file's tracked functions are called, and the places where one is used as a
// value instead.
import type * as t from "@babel/types";
import type { Describer } from "../proof/describe/describer";
import { describeValue } from "../proof/describe/expressions";
import { describeType } from "../proof/describe/types";
import type { Evaluator } from "../proof/resolve/evaluator";
import { conventionOf } from "../proof/resolve/signatures";
import type { Shape } from "../proof/shapes";
import {
  calledName,
  declaredName,
  isCall,
  isField,
  isFunction,
  isMember,
  keyName,
  memberName,
} from "../source/syntax";
import { isAssigned, isVariable, outermost, type Place } from "../source/tree";

const KEEPS_FUNCTION = /^(?:memo|forwardRef|useCallback|useEffectEvent)$/;
const CALLED = new Set(["callee", "tag", "name"]);

/** The variable or property whose whole value, or whose type, stands at `place`. */
function holderName(place: Place): string | undefined {
  const { parent, key, index } = outermost(place);
  const node = parent?.node;
  if (!parent || !node) return undefined;
  if (node.type === "TSTypeAnnotation") return holderName(parent);
  if (node.type === "Identifier")
    return parent.parent?.node.type === "VariableDeclarator" ? node.name : undefined;
  if (node.type === "VariableDeclarator") return keyName(node.id);
  if (node.type === "ObjectProperty" || node.type === "TSPropertySignature" || isField(node))
    return declaredName(node);
  if (
    node.type === "AssignmentExpression" &&
    isMember(node.left) &&
    parent.parent?.node.type === "ExpressionStatement"
  ) {
    return memberName(node.left) === "exports" ? undefined : memberName(node.left);
  }
  const isKept =
    key === "arguments" &&
    index === 0 &&
    isCall(node) &&
    KEEPS_FUNCTION.test(calledName(node) ?? "");
  return isKept ? holderName(parent) : undefined;
}

/** What a function or a signature is called by. `undefined` stands for a name that is not fixed. */
function namesOf(place: Place): (string | undefined)[] {
  const { node, parent } = place;
  if ("kind" in node && node.kind === "constructor") return namesOf(parent?.parent as Place);
  if ("key" in node) return [declaredName(node)];
  const own = "id" in node && node.id ? [keyName(node.id)] : [];
  const isDeclared =
    /Declar/.test(node.type) && own.length > 0 && parent?.node.type !== "ExportDefaultDeclaration";
  return isDeclared ? own : [...own, holderName(place)];
}

/** The names that a mention of the type `Caller` or `CallerArgs` marks. */
function markedBy(type: Place): (string | undefined)[] {
  let at = type;
  while (/^TS(?:Union|Parenthesized)Type$/.test(at.parent?.node.type ?? ""))
    at = at.parent as Place;
  const holder = at.parent?.node.type === "TSTypeAnnotation" ? at.parent.parent : undefined;
  if (!holder) return [];
  const param = holder.parent?.node.type === "TSParameterProperty" ? holder.parent : holder;
  const signature = /^param/.test(param.key) ? param.parent : undefined;
  return signature && !isFunction(signature.node) ? namesOf(signature) : [];
}

/** The names of the tracked functions and marked signatures in a file that mentions this package. */
export function declaredNames(d: Describer, evaluator: Evaluator): string[] {
  const found = [...d.tracked.conventions.keys()].flatMap((fn) => namesOf(d.tree.at(fn)));
  for (const place of d.tree.within(d.tree.root.node)) {
    const { node } = place;
    const isType = node.type === "TSTypeReference" || node.type === "TSImportType";
    if (isType && evaluator.only(describeType(d, node)).kind === "mark")
      found.push(...markedBy(place));
  }
  return found.filter((name) => name !== undefined);
}

/** The expression or type that a mention of a name stands for, and its shape, unless it is no use of a value. */
function useOf(d: Describer, place: Place): [Place, Shape] | undefined {
  const { node, parent, key } = place;
  const holder = parent?.node;
  if (!parent || !holder) return undefined;
  if (holder.type === "ImportSpecifier" || holder.type === "ExportSpecifier") {
    const other = holder.type === "ImportSpecifier" ? holder.imported : holder.exported;
    if (keyName(other) === keyName(holder.local)) return undefined;
    const from = (parent.parent?.node as t.ExportNamedDeclaration).source;
    const name = keyName(holder.type === "ImportSpecifier" ? other : holder.local) ?? "";
    return [
      parent,
      from
        ? { kind: "member", of: d.module(from.value, "import"), name }
        : describeValue(d, holder.local),
    ];
  }
  if (holder.type === "ObjectProperty" && key === "key") {
    const isRenamed = parent.parent?.node.type === "ObjectPattern" && !holder.shorthand;
    const target = holder.value.type === "AssignmentPattern" ? holder.value.left : holder.value;
    return isRenamed ? [parent, describeValue(d, target)] : undefined;
  }
  for (
    let at = parent;
    /^TS(?:QualifiedName|LiteralType|ImportType|TypeQuery|IndexedAccessType|ImportEquals)/.test(
      at.node.type,
    );
    at = at.parent as Place
  ) {
    if (/Query|Indexed/.test(at.node.type)) return [at, describeType(d, at.node)];
    if (at.node.type === "TSImportEqualsDeclaration") return [at, describeValue(d, at.node.id)];
  }
  const isProperty =
    key === "property" && (isMember(holder) || holder.type === "JSXMemberExpression");
  if (!isProperty && !(node.type === "Identifier" && isVariable(place as Place<t.Identifier>)))
    return undefined;
  const use = outermost(isProperty ? parent : place);
  return CALLED.has(use.key) || isAssigned(use) ? undefined : [use, describeValue(d, use.node)];
}

export const isTracked = (evaluator: Evaluator, shape: Shape): boolean =>
  (["call", "new", "element"] as const).some((way) =>
    conventionOf(evaluator, evaluator.value(shape), way),
  );

/** The places where a tracked function with one of `names` is used and not called. */
export function usesAsValue(
  d: Describer,
  evaluator: Evaluator,
  names: ReadonlySet<string>,
): Place[] {
  const { tree } = d;
  const strings = tree.literals.filter(
    (node) => node.type === "StringLiteral" && names.has(node.value),
  );
  const mentions = [
    ...tree.identifiers.filter(({ node }) => names.has(node.name) || names.has(`#${node.name}`)),
    ...strings.map((node) => tree.at(node)),
  ];
  const uses = new Map(
    mentions.flatMap((mention) => {
      const use = useOf(d, mention.parent?.node.type === "PrivateName" ? mention.parent : mention);
      return use ? [use] : [];
    }),
  );
  return [...uses].flatMap(([place, shape]) => (isTracked(evaluator, shape) ? place : []));
}
