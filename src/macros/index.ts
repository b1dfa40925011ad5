import { oneOf, report, UsageError } from "../diagnostics";
import type { MacroUses, Mention } from "../source/macro-uses";
import type { Macro } from "./macro";
import { assert, enforce } from "./checks";
import { dump, dumpChanged, dumpRecord, dumpTime } from "./dump";
import { dumpSteps } from "./dump-steps";
import { asCaller, caller, functionName, here, sourceText } from "./location";
import { log } from "./log";
import { parameters } from "./parameters";
import { thisFunction } from "./this-function";

/** Each macro, with the arguments that its errors show as an example. */
const MACROS = new Map<string, [expand: Macro, example: string]>([
  ["here", [here, ""]],
  ["caller", [caller, ""]],
  ["callerOf", [caller, "rest"]],
  ["asCaller", [asCaller, "site"]],
  ["currentFunction", [functionName, ""]],
  ["mangledName", [functionName, ""]],
  ["thisFunction", [thisFunction, ""]],
  ["parameters", [parameters, ""]],
  ["sourceText", [sourceText, "expression"]],
  ["dump", [dump, "value"]],
  ["dump.deep", [dump, "value"]],
  ["dump.changed", [dumpChanged, "value"]],
  ["dump.changed.by", [dumpChanged, "key, value"]],
  ["dump.time", [dumpTime, "expression"]],
  ["dump.record", [dumpRecord, "value"]],
  ["dump.steps", [dumpSteps, "chain"]],
  ["enforce", [enforce, "value"]],
  ["assert", [assert, "condition"]],
  ["log.trace", [log("trace"), "message"]],
  ["log.debug", [log("debug"), "message"]],
  ["log.info", [log("info"), "message"]],
  ["log.warn", [log("warn"), "message"]],
  ["log.error", [log("error"), "message"]],
  ["log.fatal", [log("fatal"), "message"]],
]);

const familyOf = (name: string): string => name.split(".")[0] ?? "";
const FAMILIES = [...new Set([...MACROS.keys()].map(familyOf))];

function notAMacro({ name, node }: Mention): UsageError {
  const family = [...MACROS.keys()].filter((known) => familyOf(known) === familyOf(name));
  const problem =
    name === ""
      ? "the macros exist only at compile time, so each must be named and called, as in callsite.dump(value)"
      : name === "log"
        ? "log needs a level, written out as in log.info(message)"
        : `callsite.macro has no macro "${name}"`;
  return new UsageError(`${problem}; use ${oneOf(family.length > 0 ? family : FAMILIES)}`, node);
}

export const isMacro = (name: string): boolean => MACROS.has(name);

export function macroNamed(mention: Mention): Macro {
  const [expand] = MACROS.get(mention.name) ?? [];
  if (!expand) throw notAMacro(mention);
  return expand;
}

function notCalled(mention: Mention): UsageError {
  const { name, node } = mention;
  const [, example] = MACROS.get(name) ?? [];
  if (example === undefined) return notAMacro(mention);
  const needs = example === "" ? "the place of its call" : "the text of its arguments";
  const wrapper = example === "" ? `() => ${name}()` : `(x) => ${name}(x)`;
  return new UsageError(
    `${name} must be called, as in ${name}(${example}); it cannot be passed around, because it needs ${needs}. For a callback, write ${wrapper}`,
    node,
  );
}

/** Reports an import that is no macro, and a macro that is mentioned but not called. */
export function checkMentions({ imported, uncalled }: MacroUses): void {
  for (const mention of imported) {
    const { name } = mention;
    if (name && !MACROS.has(name) && !FAMILIES.includes(name)) report(notAMacro(mention));
  }
  for (const mention of uncalled) report(notCalled(mention));
}
