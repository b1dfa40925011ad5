// Finds the calls of one file that reach a tracked function, and how each must pass its site.
import { warnOnce } from "../diagnostics";
import type { How } from "../project/resolve-module";
import { PACKAGE } from "../source/macro-uses";
import {
  calledName,
  calleeOf,
  isInvocation,
  isMember,
  requiredModule,
  unwrap,
  type Callsite,
} from "../source/syntax";
import type { Place } from "../source/tree";
import { REACT } from "./builtins";
import { forwardsSite, type Convention } from "./conventions";
import type { Describer } from "./describe/describer";
import { argumentCount, describeCallee } from "./describe/expressions";
import { describeHeirs } from "./describe/heirs";
import { describeWrites } from "./describe/writes";
import { Evaluator } from "./resolve/evaluator";
import type { Modules } from "./resolve/modules";
import { conventionOf, type Way } from "./resolve/signatures";
import { MAX_CHAIN, TooDeep } from "./resolve/stars";
import { isInstalled, type Summary } from "./resolve/summaries";
import { anyOf, type Suspects } from "./survey";
import { OPAQUE, peel, UNKNOWN, type Heir } from "./shapes";

export type TrackedCalls = Map<Place<Callsite>, Convention>;

export function withinLimits(d: Describer, evaluator: Evaluator, action: () => void): void {
  try {
    action();
  } catch (error) {
    // Chains of objects and spreads take more stack for each step, and may run out of it first.
    if (!(error instanceof TooDeep || (error as Error).name === "RangeError")) throw error;
    const start = evaluator.namespaces.chain[0]?.path ?? d.path;
    warnOnce(
      `a chain of over ${MAX_CHAIN} re-exports or aliases starts in ${start}, so calls through it are not filled`,
    );
    evaluator.unwind();
  }
}

export function wayOf(node: Callsite): Way {
  if (node.type === "JSXOpeningElement") return "element";
  return node.type === "NewExpression" || calleeOf(node).type === "Super" ? "new" : "call";
}

function prove(
  d: Describer,
  evaluator: Evaluator,
  calls: readonly Place<Callsite>[],
): TrackedCalls {
  const found: TrackedCalls = new Map();
  for (const call of calls) {
    const { node } = call;
    const callee = d.uses.calls.has(node) ? UNKNOWN : describeCallee(d, node);
    const way = wayOf(node);
    // In a static method `new this()` may make a subclass, with some other constructor.
    if (callee === UNKNOWN || callee === OPAQUE || (way === "new" && peel(callee).kind === "self"))
      continue;
    withinLimits(d, evaluator, () => {
      if (evaluator.namespaces.endsInLeaf(callee)) return;
      const value = evaluator.value(callee);
      const convention = conventionOf(evaluator, value, way, argumentCount(node));
      // A template's substitutions are its own, so a site can only follow them.
      const fits =
        node.type !== "TaggedTemplateExpression" ||
        (!!convention?.extra && convention.slots.length === 0);
      if (convention && fits) found.set(call, convention);
      // So that `asCaller` is refused where the callee would take it for data.
      else if (
        isInvocation(node) &&
        forwardsSite(d.uses, node) &&
        evaluator.plain(value)[0]?.kind === "function"
      )
        found.set(call, { slots: [] });
    });
  }
  return found;
}

/** Whoever sees a method sees the overrides in its file, but need not see those in another. */
function warnOfMisreadings(
  d: Describer,
  evaluator: Evaluator,
  heir: Heir,
  mayBeTracked: (name: string) => boolean,
): void {
  for (const [name, parameters] of heir.methods) {
    for (const supertype of parameters.length > 0 && mayBeTracked(name) ? heir.supertypes : []) {
      const inherited = evaluator.member(evaluator.value(supertype), name);
      const found = evaluator.overrides.misreading(heir, name, inherited);
      if (!found || found.path === d.path) continue;
      warnOnce(
        `${heir.name}.${name} in ${d.path} has the parameter "${found.parameter.name}" where the method that it overrides ` +
          `takes its call site, "${found.site}". A call through that type would pass the site as "${found.parameter.name}". ` +
          "Keep a site parameter in that position.",
      );
    }
  }
}

/** An evaluator that has the file's own writes and classes in view. */
export function evaluatorFor(d: Describer, modules: Modules | undefined, isWary = true): Evaluator {
  const evaluator = new Evaluator(modules, isWary);
  evaluator.members.addWrites((d.writes ??= describeWrites(d)));
  evaluator.overrides.add((evaluator.overrides.local = d.heirs ??= describeHeirs(d)));
  return evaluator;
}

/** The files that this one imports and that mention one of `names`, where an override or a patch may be. */
function importsMentioning(
  d: Describer,
  modules: Modules,
  names: ReadonlySet<string | undefined>,
): Summary[] {
  const words = anyOf([...names].filter((name) => name !== undefined));
  const mentions = new RegExp(`(?<![\\w$])(?:${words})(?![\\w$])`);
  const imports = d.tree.literals.flatMap((literal): [string, How][] => {
    const holder = d.tree.at(literal).parent?.node;
    const required = holder && requiredModule(holder);
    if (required !== undefined) return [[required, "require"]];
    return holder?.type === "ImportDeclaration" ? [[holder.source.value, "import"]] : [];
  });
  return imports
    .filter(([specifier]) => specifier !== PACKAGE && !REACT.test(specifier) && words.length > 0)
    .flatMap(([specifier, how]) => modules.load(specifier, d.path ?? "", how))
    .flatMap(
      (file) =>
        (file &&
          file.kind !== "leaf" &&
          !isInstalled(file.path) &&
          mentions.test(file.text()) &&
          file.summary()) ||
        [],
    );
}

/**
 * The calls whose callee is proven to be tracked. With `modules`, proofs may cross files. Each call is
 * first proven by itself, and those that pass are proven again with all that they lead to in view. So
 * the result does not depend on the calls that fail, and the survey's `suspects` can spare them.
 */
export function findTrackedCalls(
  d: Describer,
  modules: Modules | undefined,
  suspects: Suspects = "all",
): TrackedCalls {
  const mayBeTracked = (name: string): boolean =>
    suspects === "all" || (suspects !== "none" && suspects.has(name));
  const isSuspect = (node: Callsite): boolean => {
    const name = calledName(node);
    if (name !== undefined || typeof suspects === "string") return mayBeTracked(name ?? "");
    const callee = unwrap(calleeOf(node));
    return isMember(callee) || callee.type === "SequenceExpression";
  };
  const calls = d.tree.callsites.filter(
    ({ node }) => isSuspect(node) || (isInvocation(node) && forwardsSite(d.uses, node)),
  );
  const lenient = evaluatorFor(d, modules, false);
  // From the inside out, so that each link of a long chain is already known to the next.
  const candidates = prove(
    d,
    lenient,
    calls.sort((a, b) => a.order - b.order),
  );
  for (const heir of modules ? lenient.overrides.local : []) {
    withinLimits(d, lenient, () => warnOfMisreadings(d, lenient, heir, mayBeTracked));
  }
  if (candidates.size === 0 || !modules || d.path === undefined) return candidates;

  const again = [...candidates.keys()];
  const scout = evaluatorFor(d, modules, false);
  prove(d, scout, again);
  const methods = again.filter(({ node }) => isMember(unwrap(calleeOf(node))));
  const names = new Set(methods.map(({ node }) => calledName(node)));
  const wary = evaluatorFor(d, modules);
  for (const module of [...scout.namespaces.entered, ...importsMentioning(d, modules, names)])
    wary.namespaces.enter(module);
  return prove(d, wary, again);
}
