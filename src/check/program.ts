// What `check` finds in one program: its calls, its uses of values, and its template.
import type * as t from "@babel/types";
import { prove, type ReadFile } from "../engine";
import { describeName } from "../proof/describe/bindings";
import { describeValue } from "../proof/describe/expressions";
import {
  calleeShape,
  Prover,
  withinLimits,
  type Suspects,
  type TrackedCalls,
} from "../proof/tracked-calls";
import { madeFrom, memberOf, peel, UNKNOWN, type Shape } from "../proof/shapes";
import { suspectsIn } from "../reach/callees";
import type { Inquiry } from "../reach/inquiry";
import { callPosition, type Position } from "../source/position";
import { nodeAt } from "../source/programs";
import { argumentsOf, calledName, unwrap } from "../source/syntax";
import { templateUses } from "../source/template-uses";
import { enclosingParam, outermost } from "../source/tree";
import { explainCall } from "./calls";
import type { Names } from "./names";
import type { CheckedFile } from "./checked-file";
import { anyTaker, explainValue, usesIn, type Loss } from "./values";

export interface Found extends Loss, Position {
  kind: "call" | "value" | "error";
}

export interface Checked {
  calls: TrackedCalls;
  found: Found[];
  /** The name of each call that is filled, and the body that it reaches. */
  reached: (string | undefined)[];
}

const NO_SUSPECTS: Suspects = { carries: () => false, mayBeTracked: () => false };

const startOf = ({ loc }: t.Node): Position => ({
  line: loc?.start.line ?? 1,
  column: (loc?.start.column ?? 0) + 1,
});

/** `const { at = caller() } = props` gives the line of that statement. */
function misplacedDefaults({ describer: d }: CheckedFile): Found[] {
  return [...d.uses.calls.values()].flatMap(({ name, place }): Found[] => {
    const { key, parent } = outermost(place);
    const declarator = parent?.parent?.parent?.parent?.node;
    const init =
      key === "right" &&
      declarator?.type === "VariableDeclarator" &&
      declarator.init &&
      unwrap(declarator.init);
    const [from] =
      (init && init.type === "Identifier" && d.tree.bindingOf(init)?.declarations) || [];
    if (name !== "caller" || !from || !enclosingParam(d.tree.at(from))) return [];
    const reason = "caller() in a function's body gives its own line, and not the caller's";
    return [
      {
        ...startOf(place.node),
        kind: "value",
        reason,
        cure: "move it to the parameters, as in ({ at = caller() })",
      },
    ];
  });
}

function inTemplate(context: CheckedFile): Found[] {
  const { source, describer: d, names, prover, carries } = context;
  if (!source.embedding) return [];
  const words = new Set([
    ...names.called.keys(),
    ...d.tree.identifiers.map(({ node }) => node.name),
  ]);
  return templateUses(source, words).flatMap(({ path: [root, ...keys], index }): Found[] => {
    const shape = keys.reduce(memberOf, describeName(d, d.tree.root.node, root));
    const text = [root, ...keys].join(".");
    const isCalled = /^[\w$?!.]+\s*\(/.test(source.code.slice(index));
    const isGlobal = !d.tree.root.scope.lookup(root);
    const isUnproven = (): boolean =>
      isGlobal
        ? names.exported.has(root) || names.ambient.has(root)
        : prover.evaluator.value(shape) === UNKNOWN;
    const isSuspect = isCalled && names.called.has(keys.at(-1) ?? root) && isUnproven();
    if (!isSuspect && !(carries([shape]) && anyTaker(context, shape))) return [];
    const reason = `${text} is used in the template, which is not compiled`;
    const cure = "call it from a function in the script";
    return [
      { ...startOf(nodeAt(source.code, index)), kind: isCalled ? "call" : "value", reason, cure },
    ];
  });
}

/** A callee, and if it is `logger[level]`, what it would be if the key were some name. */
function withAnyKey(callee: Shape): Shape[] {
  const key: Shape = { kind: "opaque", text: "some name" };
  const keyed = madeFrom(peel(callee)).filter((option) => option.kind === "keyed");
  return [callee, ...keyed.map((option) => ({ ...option, key }))];
}

export function checkProgram(file: ReadFile, inquiry: Inquiry, names: Names): Checked {
  const { source, describer: d } = file;
  const { verdict, isClear } = inquiry;
  const isConfined = source.project.settings.crossFile === false;
  const calls = prove(file, isConfined ? undefined : inquiry);
  const provable = isConfined ? prove(file, inquiry) : calls;
  const uses = isClear ? [] : usesIn(file);
  const suspects = isClear ? NO_SUSPECTS : suspectsIn(d, verdict);
  const mayBeTracked = (shape: Shape): boolean => suspects.mayBeTracked(shape);
  const carries = (shapes: Shape[]): boolean => shapes.some((shape) => suspects.carries(shape));
  const prover = new Prover(d, isClear ? verdict : verdict?.whole);
  const context: CheckedFile = { ...file, prover, names, carries };
  const checked: Checked = { calls, found: misplacedDefaults(context), reached: [] };
  prover.prepare([...calls.keys()]);
  const guarded = (action: () => unknown): unknown => withinLimits(d, prover.evaluator, action);

  for (const call of source.tree.callsites) {
    const { node } = call;
    const hasSite = argumentsOf(node).some((one) =>
      /^(?:here|asCaller)$/.test(d.uses.calls.get(unwrap(one))?.name ?? ""),
    );
    guarded(() => {
      if (calls.has(call))
        return checked.reached.push(calledName(node), prover.examine(call).taker?.signature.body);
      if (hasSite || d.uses.calls.has(node)) return;
      const why = provable.has(call)
        ? { reason: "it is declared in another file", cure: "leave the option crossFile on" }
        : explainCall(context, call, withAnyKey(calleeShape(d, call)).some(mayBeTracked));
      const position = callPosition(node, source.code);
      return why && position && checked.found.push({ ...position, kind: "call", ...why });
    });
  }
  for (const use of uses.filter(({ node }) => mayBeTracked(describeValue(d, node)))) {
    guarded(() => {
      const why = explainValue(context, use);
      if (why) checked.found.push({ ...startOf(use.node), kind: "value", ...why });
    });
  }
  guarded(() => checked.found.push(...inTemplate(context)));
  return checked;
}
