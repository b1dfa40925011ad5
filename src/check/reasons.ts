// Why a call is not filled, and what would fill it.
import type * as t from "@babel/types";
import type { ReadFile } from "../engine";
import { TYPESCRIPT } from "../project/kinds";
import { isInstalled } from "../project/package";
import { isPath } from "../project/resolve-module";
import { argumentCount, describeValue } from "../proof/describe/expressions";
import { signaturesOf, takerOf } from "../proof/resolve/signatures";
import type { Plain } from "../proof/resolve/values";
import { isConsole, NOTHING, UNKNOWN, type Heir, type Shape } from "../proof/shapes";
import { calleeShape, wayOf, type Prover } from "../proof/tracked-calls";
import {
  calledName,
  calleeOf,
  isInvocation,
  isMember,
  memberName,
  unwrap,
  type Callsite,
} from "../source/syntax";
import { plainName, typeKey } from "../source/scope";
import type { Place } from "../source/tree";
import { GLOBAL_OBJECT, type Names } from "./names";

export interface Reason {
  reason: string;
  cure: string;
}

/** A program that is being checked. */
export interface Subject extends ReadFile {
  prover: Prover;
  names: Names;
  /** Whether the index takes any of the shapes to carry. */
  carries: (shapes: Shape[]) => boolean;
}

const PASS_HERE = "pass here() as its site";

/** The names in `a.b().c`, the first of them last. */
function namesIn(wrapped: t.Node): t.Node[] {
  const node = unwrap(wrapped);
  if (isMember(node)) return [node.property, ...namesIn(node.object)];
  return isInvocation(node) ? namesIn(node.callee) : [node];
}

/** For a call that is not filled. `undefined` if nothing suggests that it reaches a tracked function. */
export function explainCall(
  subject: Subject,
  call: Place<Callsite>,
  carries: boolean,
): Reason | undefined {
  const { source, describer: d, prover, names } = subject;
  const { evaluator } = prover;
  const { node } = call;
  const name = calledName(node);
  const isNamesake = names.called.has(name ?? "");
  if (!isNamesake && !carries) return undefined;
  const [way, callee, shape] = [wayOf(node), unwrap(calleeOf(node)), calleeShape(d, call)];
  const text = source.text.of(callee, 60);

  const [taker, [objection]] = carries ? prover.hear(call) : [undefined, []];
  if (taker && node.type === "TaggedTemplateExpression" && !objection)
    return {
      reason: `${text} takes its site where a template has its substitutions`,
      cure: "use callerOf in the tag",
    };
  const options = evaluator.plain(evaluator.value(shape));
  const signatures = options.flatMap((one) =>
    signaturesOf(evaluator, one, way === "new").map(({ signature }) => signature),
  );
  const seen = carries ? prover.witness.seen(shape) : [];
  const maySeeOne = [...options, ...seen].some((one) =>
    takerOf(evaluator, one, way, argumentCount(node)),
  );
  const isUnknown = options.includes(UNKNOWN) || options.includes(NOTHING);
  const isOverride = (heir: Heir): boolean =>
    heir.methods.includes(name ?? "") &&
    evaluator.plain(evaluator.members.get(evaluator.overrides.instanceOf(heir), name ?? ""))[0] ===
      objection?.to;
  if (objection && d.heirs?.some(isOverride))
    return {
      reason: `a subclass gives ${name} other parameters`,
      cure: `keep the site in the same position in each ${name}`,
    };
  if (
    taker ||
    (maySeeOne && !isUnknown) ||
    (!isUnknown && signatures.some(({ convention }) => convention) && way !== "element")
  ) {
    return {
      reason: `${text} may be one of several functions, which do not all take a site alike`,
      cure: "give them the same parameters",
    };
  }
  if (way === "element" && options.some((one) => takerOf(evaluator, one)))
    return {
      reason: `${text} takes its site as a parameter, which no element can pass`,
      cure: "take it as a prop, as in ({ at = caller() })",
    };
  if (name === undefined && isMember(callee) && isUnknown) {
    const holder = evaluator.value(describeValue(d, callee.object));
    const methods = [...names.called.keys()].filter((one) =>
      takerOf(evaluator, evaluator.member(holder, one)),
    );
    const union = methods.map((one) => `"${one}"`).join(" | ");
    const key = source.text.of(callee.property, 60);
    if (union)
      return {
        reason: `nothing proves which method ${key} names`,
        cure: `give ${key} a type such as ${union}`,
      };
  }
  const explainer = new Explainer(subject);
  if (isUnknown && maySeeOne && !isNamesake) {
    const holder = source.text.of(isMember(callee) ? callee.object : callee, 60);
    const cure = `annotate ${holder}, with a type in which ${name ?? "it"} has the parameter site?: Caller`;
    return { reason: `${text} may be a tracked function, but nothing proves it`, cure };
  }
  if (!isNamesake || options.some(isConsole)) return undefined;

  const path = namesIn(callee).flatMap((part) =>
    part.type === "Identifier" && !GLOBAL_OBJECT.test(part.name) ? part.name : [],
  );
  const [root = "", first] = [path.at(-1), namesIn(callee).at(-1)];
  if (first?.type === "Identifier" && !call.scope.lookup(first.name)) {
    const isOurs = names.ambient.has(root) || names.exported.has(root);
    return isOurs
      ? { reason: `${root} is a global here, which no proof follows`, cure: "import it" }
      : undefined;
  }
  if (isUnknown || path.slice(1).some((one) => names.ambient.has(one))) {
    const why = isUnknown
      ? explainer.whyUnknown(callee)
      : { reason: `what ${text} is rests on an augmented type`, cure: "" };
    return why && { ...why, cure: explainer.cureByVariable(callee) ?? why.cure };
  }
  if (signatures.some(({ isDecorated }) => isDecorated))
    return { reason: `${text} has a decorator, which may replace it`, cure: PASS_HERE };
  if (way === "new" && options.some((one) => one.kind === "function" && one.open))
    return { reason: `${text} may be a subclass, with another constructor`, cure: PASS_HERE };
  const declared = signatures.find(
    ({ marks, isBuiltin, path }) => marks && !isBuiltin && !isInstalled(path ?? ""),
  );
  if (!declared || declared.path?.endsWith(".d.ts")) return undefined;
  const member = [declared.owner, name].filter((part) => part).join(".");
  return {
    reason: `the type of ${member} marks no site`,
    cure: `add the parameter site?: Caller to ${member}`,
  };
}

/** Finds where the proof of a callee gives out. */
class Explainer {
  constructor(private readonly subject: Subject) {}

  /** For a receiver whose type, if it has one, is beyond the proof. Unset if it only lacks a type of its own. */
  cureByVariable(callee: t.Node): string | undefined {
    const { source, names } = this.subject;
    const isTypeScript =
      source.embedding?.isTypeScript ?? TYPESCRIPT.test(source.project.extension);
    if (!isTypeScript) return PASS_HERE;
    if (!isMember(callee)) return undefined;
    const receiver = unwrap(callee.object);
    const inner = receiver.type === "CallExpression" ? receiver.callee : receiver;
    const [id] = (inner.type === "Identifier" && source.tree.bindingOf(inner)?.declarations) || [];
    const place = id && source.tree.at(id);
    if (place?.key === "params") return undefined;
    const { scope } = source.tree.at(callee);
    const types = names.called.get(memberName(callee) ?? "") ?? [];
    const keyOf = (type: string): string =>
      type.startsWith("typeof ") ? type.slice(7) : typeKey(type);
    const near = types.find((one) => scope.lookup(keyOf(one)));
    const type = near ?? types.find((one) => names.exported.has(keyOf(one)));
    if (!type) return PASS_HERE;
    const first = near ? "" : `import ${plainName(keyOf(type))}, and `;
    const holder = inner === receiver ? place?.parent?.node : undefined;
    if (holder?.type === "VariableDeclarator" && holder.init)
      return `${first}give it a type, as in const ${this.#text(receiver)}: ${type} = ${source.text.of(holder.init)}`;
    const last = isMember(receiver) ? memberName(receiver) : undefined;
    const variable = [last, "log", "logger", "typed"].find((one) => one && !scope.lookup(one));
    return `${first}call it on a variable with a type, as in const ${variable}: ${type} = ${source.text.of(receiver)}`;
  }

  #text(node: t.Node): string {
    return this.subject.source.text.of(node, 60);
  }

  #plain(node: t.Node): Plain[] {
    return this.subject.prover.evaluator.plain(
      this.subject.prover.evaluator.value(describeValue(this.subject.describer, node)),
    );
  }

  #isUnknown(node: t.Node): boolean {
    return this.#plain(node).some((one) => one === UNKNOWN || one === NOTHING);
  }

  /** Follows an expression back to its first link that nothing proves. */
  whyUnknown(wrapped: t.Node, depth = 0): Reason | undefined {
    const node = unwrap(wrapped);
    const text = this.#text(node);
    const follow = (inner: t.Node): Reason | undefined =>
      depth < 16 ? this.whyUnknown(inner, depth + 1) : undefined;
    if (node.type === "Identifier" || node.type === "JSXIdentifier")
      return this.#whyVariable(this.subject.source.tree.at(node), follow);
    if (isMember(node)) {
      if (this.#isUnknown(node.object)) return follow(node.object);
      const name = memberName(node);
      const what =
        name === undefined ? `the elements of ${this.#text(node.object)}` : `the property ${name}`;
      return { reason: `nothing proves what ${text} is`, cure: `annotate ${what}` };
    }
    if (node.type === "AwaitExpression") return follow(node.argument);
    if (isInvocation(node)) {
      const name = this.#text(node.callee);
      if (this.#isUnknown(node.callee)) return follow(node.callee);
      return {
        reason: `nothing proves what ${name}() gives`,
        cure: `annotate the result of ${name}, or a variable that holds it`,
      };
    }
    return { reason: `nothing proves what ${text} is`, cure: "keep it in an annotated variable" };
  }

  #whyVariable(
    { node, scope }: Place<t.Identifier | t.JSXIdentifier>,
    follow: (node: t.Node) => Reason | undefined,
  ): Reason | undefined {
    const { name } = node;
    const binding = scope.lookup(name);
    let at = binding && this.subject.source.tree.at(binding.declarations[0] as t.Node);
    const isAnnotated = (at?.node as t.Identifier | undefined)?.typeAnnotation;
    while (
      at?.parent &&
      at.key !== "params" &&
      !/^(?:VariableDeclarator|ImportDeclaration)$/.test(at.node.type)
    )
      at = at.parent;
    const holder = at?.node;
    if (isAnnotated)
      return {
        reason: `the type of ${name} names no class or interface`,
        cure: `give ${name} a type that does`,
      };
    if (at?.key === "params")
      return { reason: `the parameter ${name} has no type`, cure: `annotate ${name}` };
    if (binding?.reassigned)
      return { reason: `${name} is assigned again`, cure: `annotate ${name}, or make it a const` };
    if (holder?.type === "ImportDeclaration") {
      const from = holder.source.value;
      // What a package gives is marked in its types, or else is not tracked.
      if (
        !isPath(from) &&
        this.subject.prover.evaluator.only(this.subject.describer.module(from, "import")) !==
          UNKNOWN
      )
        return undefined;
      return {
        reason: `nothing proves what "${from}" exports as ${name}`,
        cure: "annotate it there; if the import is an alias, name that in the option alias",
      };
    }
    const init = holder?.type === "VariableDeclarator" ? holder.init : undefined;
    return init && this.#isUnknown(init)
      ? follow(init)
      : { reason: `nothing proves what ${name} is`, cure: `annotate ${name}` };
  }
}
