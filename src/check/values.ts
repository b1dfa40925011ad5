// The places where a tracked function is used as a value, and goes where no proof follows it.
import type * as t from "@babel/types";
import { describeContext } from "../proof/describe/contexts";
import { describeCallee, describeValue } from "../proof/describe/expressions";
import { describeType } from "../proof/describe/types";
import { signaturesOf, takerAnyWay, type Taker } from "../proof/resolve/signatures";
import type { Shape } from "../proof/shapes";
import {
  calledName,
  declaredName,
  isCall,
  isFunction,
  isInvocation,
  isMember,
  memberName,
  typeArgumentsOf,
} from "../source/syntax";
import { isAssigned, isVariable, outermost, type Place } from "../source/tree";
import type { Reason, CheckedFile } from "./checked-file";

/** The built-ins that hold a function or give it back, and do not call it. */
const KEEPS =
  /^(?:memo|forwardRef|createContext|use(?:Callback|EffectEvent|Memo|Ref|State)|freeze|seal|Map|Set|push|unshift|add|set|has|delete|includes|indexOf)$/;

export interface Loss extends Reason {
  /** It is no loss if a call under this name, or of this body, is filled somewhere. */
  unlessFilled?: (string | undefined)[];
}

/** The expressions that may be a function, and are not called where they stand. */
export function usesIn({ describer: d }: Pick<CheckedFile, "describer">): Place[] {
  return d.tree.within(d.tree.root.node).filter((place) => {
    const { node } = place;
    if (isFunction(node)) return d.tracked.conventions.has(node);
    const isValue =
      node.type === "Identifier"
        ? isVariable(place as Place<t.Identifier>)
        : isMember(node) || isCall(node);
    return isValue && !isAssigned(place) && !/^(?:callee|tag|id|local)$/.test(outermost(place).key);
  });
}

export function anyTaker({ prover: { evaluator } }: CheckedFile, shape: Shape): Taker | undefined {
  return takerAnyWay(evaluator, evaluator.value(shape));
}

interface Journey {
  /** The call or element that is given it. */
  to?: t.Node;
  /** The property that it is first put in. `null` if the source does not fix the name. */
  name?: string | null;
}

/** Follows a value out through the choices, literals and callbacks around it. */
function journeyOf(use: Place): Journey {
  const journey: Journey = {};
  const putIn = (name: string | undefined): void => {
    if (journey.name === undefined) journey.name = name ?? null;
  };
  for (let at = outermost(use); at.parent;) {
    const { node, parent, key } = at;
    const holder = parent.node;
    if (node.type === "ObjectMethod") putIn(declaredName(node));
    else if (holder.type === "ObjectProperty" && key === "value") putIn(declaredName(holder));
    else if (holder.type === "AssignmentExpression" && isMember(holder.left))
      return (putIn(memberName(holder.left)), journey);
    else if (key === "arguments") return { ...journey, to: holder };
    else if (holder.type === "JSXExpressionContainer") return { ...journey, to: holder };
    else if (holder.type === "ReturnStatement" || (key === "body" && isFunction(holder))) {
      const callback = at.owner && outermost(at.owner);
      return callback?.key === "arguments"
        ? { name: null, ...journey, to: callback.parent?.node }
        : journey;
    } else if (
      key === "test" ||
      !/^(?:Conditional|Logical|Object|Array)Expression$/.test(holder.type)
    )
      break;
    at = outermost(parent);
  }
  return journey;
}

/** Whether an annotation or a cast around a value may be what its calls are filled by. */
function isTyped({ describer: d, carries }: CheckedFile, use: Place): boolean {
  const types: (t.Node | null | undefined)[] = [];
  for (let at = use.parent; at; at = at.parent) {
    const { id, typeAnnotation, returnType } = at.node as {
      id?: t.Identifier;
      typeAnnotation?: t.Node;
      returnType?: t.Node;
    };
    types.push(typeAnnotation, returnType, id?.typeAnnotation);
    if (isInvocation(at.node)) types.push(...(typeArgumentsOf(at.node)?.params ?? []));
  }
  return carries(types.map((type) => describeType(d, type)));
}

function isKept(
  { describer: d, prover: { evaluator } }: CheckedFile,
  use: Place,
  call: t.Node | undefined,
): boolean {
  if (!isInvocation(call)) return false;
  const name = calledName(call) ?? "";
  const isDependency =
    /^use[A-Z]/.test(name) && outermost(use).parent?.node.type === "ArrayExpression";
  if (d.uses.calls.has(call) || isDependency || name === "expect") return true;
  const callee = evaluator.only(describeCallee(d, call));
  const [first] = signaturesOf(evaluator, callee, call.type === "NewExpression");
  return KEEPS.test(name) && !!first?.signature.isBuiltin;
}

function cureForValue(name: string, { convention }: Taker): string {
  return convention.props && !convention.extra
    ? `render it from an arrow, as in (props) => <${name} {...props} />`
    : `call it from an arrow, as in (x) => ${name}(x)`;
}

/** Why a use as a value loses the site, unless whoever gets it is known to fill its calls. */
export function explainValue(context: CheckedFile, place: Place): Loss | undefined {
  const { source, describer: d, names } = context;
  const taker = anyTaker(context, describeValue(d, place.node));
  if (!taker) return undefined;
  const use = outermost(place);
  const { node } = place;
  const isBound = isCall(node) && isMember(node.callee) && calledName(node) === "bind";
  const text = source.text.of(isBound ? (node.callee as t.MemberExpression).object : node, 60);
  const { parent } = use;
  const method =
    use.key === "object" && isMember(parent?.node) ? memberName(parent.node) : undefined;
  const given = parent?.parent?.node;
  if (
    method === "call" ||
    method === "apply" ||
    (method === "bind" && isCall(given) && given.arguments.length > 1)
  ) {
    if (isCall(given) && given.arguments.some((one) => d.uses.calls.get(one)?.name === "here"))
      return undefined;
    return {
      reason: `${text} is called through .${method}`,
      cure: "call it directly, or pass here() as its site",
    };
  }

  const { to, name } = journeyOf(use);
  const isRenamed = name === null || (name !== undefined && !names.called.has(name));
  if (!to && !isRenamed) return undefined;
  // What is expected of a value that is stored, or is given to `map`, may be no more than the value itself.
  const expected = anyTaker(context, describeContext(d, use));
  if (isKept(context, use, to) || expected?.signature.marks || (expected && to && name !== null))
    return undefined;
  if (!(isFunction(node) || (isCall(node) && !isBound))) {
    const reason = `${text} is passed as a value, so its calls get the unknown site`;
    return { reason, cure: cureForValue(text, taker), unlessFilled: to ? [] : [name ?? undefined] };
  }
  if (name === undefined) {
    return {
      reason:
        "a function that asks for its caller is passed as a value, so its calls get the unknown site",
      cure: "name it, and call it from an arrow",
    };
  }
  if (isTyped(context, use)) return undefined;
  return {
    reason:
      "this function asks for its caller, but no call gets a site, since the type of what holds it is not known",
    cure: "annotate what holds it, with a type whose methods have the parameter site?: Caller",
    unlessFilled: [name ?? undefined, taker.signature.body],
  };
}
