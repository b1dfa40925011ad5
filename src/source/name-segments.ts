// The part of a function's name that is its own: what stands between it and the enclosing function.
import type * as t from "@babel/types";
import type { NameSegment } from "../mangle/parts";
import { namespaceNames } from "./scope";
import {
  isClass,
  isField,
  isInvocation,
  isMember,
  isMethod,
  keyName,
  memberName,
  namesItsValue,
  unwrap,
} from "./syntax";
import { LABEL_LIMIT, type TextReader } from "./text";
import { outermost, type Place } from "./tree";

const ANONYMOUS: Readonly<NameSegment> = { name: "<anonymous>" };

type Path = Readonly<NameSegment>[];

function keyText(key: t.Node, computed: boolean | null | undefined, text: TextReader): string {
  return keyName(key, computed) ?? `[${text.of(key, LABEL_LIMIT)}]`;
}

/** `Cart.prototype.add` is `Cart`, then `add` on its instances. */
function assignedPath(target: t.Node, text: TextReader): Path {
  const node = unwrap(target);
  if (node.type === "Identifier") return [{ name: node.name }];
  if (!isMember(node)) return [];
  const path = assignedPath(node.object, text);
  if (memberName(node) === "prototype") return path;
  const instance = isMember(node.object) && memberName(node.object) === "prototype";
  return [...path, { name: keyText(node.property, node.computed, text), instance }];
}

/** The variable, property or export that an expression is the value of. */
function holderPath(place: Place, text: TextReader): Path | undefined {
  const { parent, key } = outermost(place);
  const node = parent?.node;
  if (!parent || !node) return undefined;
  if (node.type === "VariableDeclarator" && node.id.type === "Identifier") {
    return [{ name: node.id.name }];
  }
  if (node.type === "ExportDefaultDeclaration") return [{ name: "default" }];
  if (key === "value" && isField(node)) return []; // the field is a scope of its own
  if (key === "value" && node.type === "ObjectProperty" && parent.parent) {
    return [...objectPath(parent.parent, text), { name: keyText(node.key, node.computed, text) }];
  }
  const path = namesItsValue(node) && key === "right" ? assignedPath(node.left, text) : [];
  return path.length > 0 ? path : undefined;
}

/** `Row`, for an argument in `const Row = memo(forwardRef(argument))`. */
function variableOfCall(argument: Place): Path {
  let at = outermost(argument);
  if (at.key !== "arguments") return [];
  while (at.parent && (at.key === "arguments" || at.parent.node.type === "AwaitExpression")) {
    at = outermost(at.parent);
  }
  const node = at.parent?.node;
  return node?.type === "VariableDeclarator" && node.id.type === "Identifier"
    ? [{ name: node.id.name }]
    : [];
}

function objectPath(object: Place, text: TextReader): Path {
  return holderPath(object, text) ?? variableOfCall(object);
}

function calleeName(wrapped: t.Node): string | undefined {
  const callee = unwrap(wrapped);
  if (callee.type === "Identifier") return callee.name;
  if (callee.type === "Super") return "super";
  return isMember(callee) ? memberName(callee) : undefined;
}

function callbackPath(place: Place): Path {
  const { parent, key } = outermost(place);
  if (key === "arguments" && isInvocation(parent?.node)) {
    const name = calleeName(parent.node.callee);
    return [...variableOfCall(place), name === undefined ? ANONYMOUS : { name: `<${name}>` }];
  }
  const attribute =
    parent?.node.type === "JSXExpressionContainer" ? parent.parent?.node : undefined;
  if (attribute?.type !== "JSXAttribute") return [ANONYMOUS];
  const { name } = attribute;
  const label =
    name.type === "JSXIdentifier" ? name.name : `${name.namespace.name}:${name.name.name}`;
  return [{ name: `<${label}>` }];
}

/** A function or class, by its own name if it has one, as `fn.name` goes. */
function valuePath(place: Place, text: TextReader): Path {
  const { node } = place;
  const holder = holderPath(place, text);
  const id = "id" in node && node.id?.type === "Identifier" ? node.id : undefined;
  if (id) return [...(holder?.slice(0, -1) ?? []), { ...holder?.at(-1), name: id.name }];
  return holder ?? (isClass(node) ? [ANONYMOUS] : callbackPath(place));
}

function ownPath(place: Place, text: TextReader): Path {
  const { node, parent } = place;
  const holder = parent?.node.type === "ClassBody" ? parent.parent : undefined;
  if (node.type === "StaticBlock" && holder) {
    return [...valuePath(holder, text), { name: "<static>" }];
  }
  if (!parent || !(isMethod(node) || isField(node))) return valuePath(place, text);

  const accessor = "kind" in node && (node.kind === "get" || node.kind === "set");
  const key = keyText(node.key, "computed" in node && node.computed, text);
  const name = accessor ? `${node.kind} ${key}` : key;
  if (!holder) return [...objectPath(parent, text), { name }];
  return [...valuePath(holder, text), { name, instance: !("static" in node && node.static) }];
}

export function ownSegments(place: Place, text: TextReader): Path {
  const path = ownPath(place, text);
  for (let at = place.parent; at && at !== place.owner; at = at.parent) {
    if (at.node.type !== "TSModuleDeclaration") continue;
    path.unshift(...namespaceNames(at.node.id).map(({ name }) => ({ name })));
  }
  return path;
}
