// Why a call is not filled, and what would fill it.
import type * as t from "@babel/types";
import { isInstalled } from "../project/package";
import { argumentCount, describeValue } from "../proof/describe/expressions";
import { signaturesOf, takerOf, type Way } from "../proof/resolve/signatures";
import type { Plain } from "../proof/resolve/values";
import { isConsole, NOTHING, UNKNOWN, type Heir, type Signature } from "../proof/shapes";
import { calleeShape, wayOf } from "../proof/tracked-calls";
import {
  calledName,
  calleeOf,
  isInvocation,
  isMember,
  unwrap,
  type Callsite,
} from "../source/syntax";
import type { Place } from "../source/tree";
import { GLOBAL_OBJECT } from "./names";
import { PASS_HERE, type Reason, type CheckedFile } from "./checked-file";
import { Explainer } from "./unproven";

/** A call, and what the proof makes of its callee. */
interface Unfilled {
  call: Place<Callsite>;
  callee: t.Node;
  text: string;
  name: string | undefined;
  way: Way;
  options: Plain[];
  signatures: Signature[];
  isUnknown: boolean;
}

const because = (reason: string, cure: string): Reason => ({ reason, cure });

/** The names in `a.b().c`, the first of them last. */
function namesIn(wrapped: t.Node): t.Node[] {
  const node = unwrap(wrapped);
  if (isMember(node)) return [node.property, ...namesIn(node.object)];
  return isInvocation(node) ? namesIn(node.callee) : [node];
}

/** For a callee that is seen to take a site, or to be one of several of which some do. */
function whyRefused({ describer: d, prover }: CheckedFile, unfilled: Unfilled): Reason | undefined {
  const { call, text, name = "", way, options, signatures, isUnknown } = unfilled;
  const { evaluator } = prover;
  const { taker, objections } = prover.examine(call);
  const [objection] = objections;
  if (taker && !objection && call.node.type === "TaggedTemplateExpression")
    return because(
      `${text} has its site parameter where a template passes its substitutions`,
      "use callerOf in the tag",
    );
  const objects = (heir: Heir): boolean =>
    heir.methods.includes(name) &&
    evaluator.plain(evaluator.members.get(evaluator.overrides.instanceOf(heir), name))[0] ===
      objection?.to;
  if (objection && d.heirs?.some(objects))
    return because(
      `a subclass gives ${name} other parameters`,
      `keep the site in the same position in each ${name}`,
    );
  const isTracked =
    !isUnknown &&
    (options.some((one) => takerOf(evaluator, one, way)) ||
      signatures.some((one) => one.convention));
  if (!taker && !isTracked) return undefined;
  return way === "element" && !taker && !signatures.some((one) => one.convention?.props)
    ? because(
        `${text} takes its site as a parameter, which no element can pass`,
        "take it as a prop, as in ({ at = caller() })",
      )
    : because(
        `${text} may be one of several functions, which do not all have the same site parameter`,
        "give them the same parameters",
      );
}

/** For `log[level]()`. */
function whyKey(
  { source, describer: d, names, prover: { evaluator } }: CheckedFile,
  { callee, name, isUnknown }: Unfilled,
): Reason | undefined {
  if (name !== undefined || !isMember(callee) || !isUnknown) return undefined;
  const holder = evaluator.value(describeValue(d, callee.object));
  const methods = [...names.called.keys()].filter((one) =>
    takerOf(evaluator, evaluator.member(holder, one)),
  );
  const [key, union] = [
    source.text.of(callee.property, 60),
    methods.map((one) => `"${one}"`).join(" | "),
  ];
  return union
    ? because(
        `the source does not show which method ${key} names`,
        `give ${key} a type such as ${union}`,
      )
    : undefined;
}

/** For a call under any name, if a tracked function is among the values in view. */
function whySeen(
  { source, describer: d, prover }: CheckedFile,
  { call, callee, text, name = "it", way }: Unfilled,
): Reason | undefined {
  const seen = prover.witness.seen(calleeShape(d, call));
  if (!seen.some((one) => takerOf(prover.evaluator, one, way, argumentCount(call.node))))
    return undefined;
  const holder = source.text.of(isMember(callee) ? callee.object : callee, 60);
  return because(
    `${text} may ask for its caller, but the source does not show that it does`,
    `annotate ${holder}, with a type in which ${name} has the parameter site?: Caller`,
  );
}

/** For a call that bears the name of a tracked function. */
function whyNamesake(context: CheckedFile, unfilled: Unfilled): Reason | undefined {
  const { call, callee, text, name, way, options, signatures, isUnknown } = unfilled;
  const { ambient, exported } = context.names;
  if (options.some(isConsole)) return undefined;
  const parts = namesIn(callee);
  const path = parts.flatMap((part) =>
    part.type === "Identifier" && !GLOBAL_OBJECT.test(part.name) ? part.name : [],
  );
  const [root = "", first] = [path.at(-1), parts.at(-1)];
  if (first?.type === "Identifier" && !call.scope.lookup(first.name)) {
    const isOurs = ambient.has(root) || exported.has(root);
    return isOurs
      ? because(`${root} is a global here, and only imports are followed`, "import it")
      : undefined;
  }
  if (isUnknown || path.slice(1).some((one) => ambient.has(one))) {
    const explainer = new Explainer(context);
    const why = isUnknown
      ? explainer.whyUnknown(callee)
      : because(
          `the type of ${text} comes from a module augmentation, which is not followed`,
          PASS_HERE,
        );
    return why && because(why.reason, explainer.cureByVariable(callee) ?? why.cure);
  }
  if (signatures.some(({ isDecorated }) => isDecorated))
    return because(`${text} has a decorator, which may replace it`, PASS_HERE);
  if (way === "new" && options.some((one) => one.kind === "function" && one.open))
    return because(`${text} may be a subclass, with another constructor`, PASS_HERE);
  const declared = signatures.find(
    ({ marks, isBuiltin, path }) => marks && !isBuiltin && !isInstalled(path ?? ""),
  );
  if (!declared || declared.path?.endsWith(".d.ts")) return undefined;
  const member = [declared.owner, name].filter((part) => part).join(".");
  return because(
    `the type of ${member} has no site parameter`,
    `add the parameter site?: Caller to ${member}`,
  );
}

/** `undefined` if nothing suggests that the call reaches a tracked function. */
export function explainCall(
  context: CheckedFile,
  call: Place<Callsite>,
  carries: boolean,
): Reason | undefined {
  const {
    source,
    describer: d,
    prover: { evaluator },
    names,
  } = context;
  const name = calledName(call.node);
  const isNamesake = names.called.has(name ?? "");
  if (!isNamesake && !carries) return undefined;
  const [way, callee] = [wayOf(call.node), unwrap(calleeOf(call.node))];
  const options = evaluator.plain(evaluator.value(calleeShape(d, call)));
  const signatures = options.flatMap((one) =>
    signaturesOf(evaluator, one, way === "new").map(({ signature }) => signature),
  );
  const isUnknown = options.includes(UNKNOWN) || options.includes(NOTHING);
  const unfilled = {
    call,
    callee,
    text: source.text.of(callee, 60),
    name,
    way,
    options,
    signatures,
    isUnknown,
  };
  const steps = [
    ...(carries ? [whyRefused, whyKey] : []),
    ...(isNamesake ? [whyNamesake] : []),
    ...(carries ? [whySeen] : []),
  ];
  return steps.reduce<Reason | undefined>(
    (found, step) => found ?? step(context, unfilled),
    undefined,
  );
}
