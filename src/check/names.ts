// The names by which a call that nothing proves is suspected of reaching a tracked function.
import type { Describer } from "../proof/describe/describer";
import { describeFileExports } from "../proof/describe/exports";
import { describeType } from "../proof/describe/types";
import type { Evaluator } from "../proof/resolve/evaluator";
import {
  calledName,
  declaredName,
  isCall,
  isField,
  isFunction,
  isMember,
  keyName,
  memberName,
  unwrap,
} from "../source/syntax";
import { outermost, type Place } from "../source/tree";

export interface Names {
  /** The tracked functions and methods, each with the types that have it. */
  called: Map<string, string[]>;
  /** What files that can reach a tracked function export, and so what a tool may import for them. */
  exported: Set<string>;
  /** What those files make global, or add to another module's types. */
  ambient: Set<string>;
}

export const GLOBAL_OBJECT = /^(?:globalThis|global|window|self)$/;

const KEEPS_FUNCTION = /^(?:memo|forwardRef|useCallback|useEffectEvent)$/;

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
export function namesOf(place: Place): (string | undefined)[] {
  const { node, parent } = place;
  if ("kind" in node && node.kind === "constructor") return namesOf(parent?.parent as Place);
  if ("key" in node) return [declaredName(node)];
  const own = "id" in node && node.id ? [keyName(node.id)] : [];
  const isDeclared =
    /Declar/.test(node.type) && own.length > 0 && parent?.node.type !== "ExportDefaultDeclaration";
  return isDeclared ? own : [...own, holderName(place)];
}

/** The signature that a mention of the type `Caller` or `CallerArgs` marks. */
function markedBy(type: Place): Place[] {
  let at = type;
  while (/^TS(?:Union|Parenthesized)Type$/.test(at.parent?.node.type ?? ""))
    at = at.parent as Place;
  const holder = at.parent?.node.type === "TSTypeAnnotation" ? at.parent.parent : undefined;
  if (!holder) return [];
  const param = holder.parent?.node.type === "TSParameterProperty" ? holder.parent : holder;
  const signature = /^param/.test(param.key) ? param.parent : undefined;
  return signature && !isFunction(signature.node) ? [signature] : [];
}

/** `Logger` for a method of that class or interface, and `typeof log` for one of that object. */
function typeHolding(method: Place): string | undefined {
  let at = method.parent;
  while (at && /Property|^TSTypeAnnotation$/.test(at.node.type)) at = at.parent;
  const owner = at && outermost(at).parent?.node;
  const name = owner && "id" in owner && owner.id ? keyName(owner.id) : undefined;
  if (at?.node.type === "ObjectExpression") return name && `typeof ${name}`;
  return /^(?:ClassBody|TSInterfaceBody|TSTypeLiteral)$/.test(at?.node.type ?? "")
    ? name
    : undefined;
}

function isAmbient(d: Describer, place: Place): boolean {
  for (let at = place.parent; at; at = at.parent) {
    if (at.node.type !== "TSModuleDeclaration") continue;
    if (at.node.id.type === "StringLiteral" || keyName(at.node.id) === "global") return true;
  }
  return (
    d.isDeclaration && !d.tree.root.node.body.some(({ type }) => /^(?:Import|Export)/.test(type))
  );
}

/** Adds those of one file that can reach a tracked function. */
export function learnNames(d: Describer, evaluator: Evaluator, names: Names): void {
  const signatures: Place[] = [...d.tracked.conventions.keys()].map((fn) => d.tree.at(fn));
  for (const place of d.tree.within(d.tree.root.node)) {
    const { node, key } = place;
    const isType = node.type === "TSTypeReference" || node.type === "TSImportType";
    if (
      isType &&
      markedBy(place).length > 0 &&
      evaluator.only(describeType(d, node)).kind === "mark"
    )
      signatures.push(...markedBy(place));
    if (node.type === "Identifier" && /^(?:id|key)$/.test(key) && isAmbient(d, place))
      names.ambient.add(node.name);
  }
  for (const signature of signatures) {
    for (const name of namesOf(signature))
      if (name !== undefined)
        names.called.set(name, [names.called.get(name) ?? [], typeHolding(signature) ?? []].flat());
  }
  for (const { node } of d.tree.memberWrites)
    if (GLOBAL_OBJECT.test(keyName(unwrap(node.object)) ?? ""))
      names.ambient.add(memberName(node) ?? "");
  for (const name of describeFileExports(d).named.keys()) names.exported.add(name);
}
