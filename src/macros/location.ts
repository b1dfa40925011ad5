import type * as t from "@babel/types";
import { UsageError } from "../diagnostics";
import * as b from "../emit/build";
import type { Build } from "../emit/editor";
import { withCodeFrames } from "../source/code-frames";
import type { SourceFile } from "../source/source-file";
import { plainArguments, requestedFields, requestedForm } from "../source/macro-arguments";
import type { MacroCall } from "../source/macro-uses";
import { isInvocation, type Call } from "../source/syntax";
import { outermost } from "../source/tree";
import { defaultedParam } from "../proof/conventions";
import type { ReceivedSite } from "../passing/unit";
import { blanks, marked, siteLiteral, unknownSite } from "../passing/site-literal";
import type { Macro, Unit } from "./macro";

/** Throws for a function that another tool took apart before we could read it. */
export function rejectRewritten({ name, place }: MacroCall, file: SourceFile): never {
  const needs = `${name}() needs this function's parameters as they were written`;
  const { source, place: written } = file.written(place);
  if (!file.origins?.isTsc) {
    throw new UsageError(
      `${needs}, but another tool, such as React Compiler, has rewritten them; list "macros" before it, or use "callsite.macro/plugin". If tsc has, raise its "target"`,
      place.node,
    );
  }
  return withCodeFrames({ filename: source.project.path ?? "", code: source.code }, () => {
    throw new UsageError(
      `${needs}, but tsc has rewritten them for an older JavaScript; raise its "target" in tsconfig.json, to "ES2022" for example`,
      written.node,
    );
  });
}

/** The site that came as the function's extra argument, if this call of a macro reads that. */
function extraSite(call: MacroCall, { source, tracked, receivers }: Unit): Build | undefined {
  const { place } = call;
  const reading = tracked.readings.get(place.node);
  if (!reading && defaultedParam(source.written(place).place)) rejectRewritten(call, source);
  return reading && receivers.get(reading.fn.node)?.extraFrom(place);
}

export const here: Macro = (call, unit) => {
  unit.editor.replace(call.place, siteLiteral(unit, call.place, requestedFields(call)));
};

/** `caller` and `callerOf`. */
export const caller: Macro = (call, unit) => {
  const { editor, tracked } = unit;
  const reading = tracked.readings.get(call.place.node);
  if (reading?.kind === "slot" || reading?.kind === "prop") {
    const receiver = unit.receivers.get(reading.fn.node) as ReceivedSite;
    return editor.replace(call.place, () => {
      // Every call is filled, so coverage tools would count the default as a branch never taken.
      Object.assign(outermost(call.place).parent?.node ?? {}, { loc: null });
      return reading.kind === "prop"
        ? unknownSite(requestedFields(call))
        : receiver.slotDefault(reading.index, call.place);
    });
  }
  const site = extraSite(call, unit);
  if (!site || !reading) return here(call, unit);
  const passed = tracked.conventions.get(reading.fn.node)?.extra?.fields ?? [];
  const fields = requestedFields(call);
  editor.replace(call.place, () =>
    passed.length === 0 ? site() : editor.callHelper("withFields", site(), blanks(fields)),
  );
};

export const asCaller: Macro = (call, unit) => {
  plainArguments(call, 1, 1, "asCaller(site)");
  const { parent, node } = outermost(call.place);
  const isLast = isInvocation(parent?.node) && parent.node.arguments.at(-1) === node;
  if (!isLast || unit.uses.calls.has(parent.node)) {
    throw new UsageError(
      "asCaller must be the last argument to a function that uses callerOf, as in trace(...args, asCaller(site)), because that is where the function looks for it",
      call.place.node,
    );
  }
  unit.editor.replace(call.place, ({ arguments: [site] }: Call) =>
    marked(unit, call.place, site as t.Expression),
  );
};

/** `currentFunction` and `mangledName`. */
export const functionName: Macro = (call, unit) => {
  const { source, editor } = unit;
  const form = requestedForm(call);
  const site = extraSite(call, unit);
  if (!site) {
    const { module } = source.written(call.place).source.project;
    const name = source.functionName(call.place, form === "full" ? "name" : form);
    const text = form === "full" && name !== "" ? `${module}:${name}` : name;
    return editor.replace(call.place, () => editor.quote(call.place, text));
  }
  editor.replace(call.place, () => {
    if (form === "short") return editor.callHelper("shortName", site());
    if (form === "full") return editor.callHelper("fullName", site());
    return editor.callHelper("siteField", site(), b.literal(form === "name" ? "function" : form));
  });
};

export const sourceText: Macro = (call, { source, editor }) => {
  plainArguments(call, 1, 1, "sourceText(expression)");
  const [text = ""] = source.argumentTexts(call.place);
  editor.drop(call.place, () => editor.quote(call.place, text));
};
