import type * as t from "@babel/types";
import { UsageError } from "../diagnostics";
import * as b from "../emit/build";
import { claimsPurity } from "../source/annotations";
import type { MacroCall } from "../source/macro-uses";
import { argumentsOf, isAnonymous, isLiteral, unwrap, type Call } from "../source/syntax";
import { LABEL_LIMIT } from "../source/text";
import { isUnused, outermost, type Place } from "../source/tree";
import { siteLiteral } from "../passing/site-literal";
import type { Macro, Unit } from "./macro";
import { expandToParameters, parametersAt } from "./parameters";
import { prefixOf, printDump, printer } from "./printing";
import { sinkLoader } from "./sink-import";

/** One value for each argument. A spread's is an array. */
function entryValues({ arguments: args }: Call): t.Expression[] {
  return args.map((arg) => (arg.type === "SpreadElement" ? b.array([arg]) : (arg as t.Expression)));
}

/** Whether an expression that took the call's place would be more than a value there. */
function needsBareValue(call: Place, value: t.Expression): boolean {
  const { parent, key } = outermost(call);
  const operator = parent?.node.type === "UnaryExpression" && parent.node.operator;
  return (
    isAnonymous(value) ||
    (key === "object" && !!value.leadingComments?.some(claimsPurity)) ||
    key === "callee" ||
    key === "tag" ||
    operator === "typeof" ||
    operator === "delete"
  );
}

function strip({ place }: MacroCall, { editor }: Unit): void {
  const unused = isUnused(place);
  const { length } = place.node.arguments;
  if (length === 0 || (unused && place.node.arguments.every(isLiteral))) return editor.drop(place);
  editor.replace(place, (node: Call) => {
    const args = unused ? node.arguments.filter((arg) => !isLiteral(arg)) : node.arguments;
    const [only] = args;
    if (args.length !== 1 || !only || only.type === "SpreadElement") return b.array(args);
    const value = only as t.Expression;
    return needsBareValue(place, value) ? b.bare(value) : value;
  });
}

/** Applies the `dump` option, and says whether the call is left to be printed. */
export function isPrinted(call: MacroCall, unit: Unit): boolean {
  const { dump: mode = "print" } = unit.source.project.settings;
  if (mode === "error") {
    throw new UsageError(
      `${call.name}() is not allowed in this build, because the option dump is "error"; remove the call, or set the option to "strip"`,
      call.place.node,
    );
  }
  if (mode === "strip") strip(call, unit);
  return mode === "print";
}

export const dump: Macro = (call, unit) => {
  if (!isPrinted(call, unit)) return;
  const { source, editor } = unit;
  const { place } = call;
  const written = argumentsOf(source.written(place).place.node);
  const parameters = written.length === 0 ? parametersAt(call, unit) : undefined;
  const sink = sinkLoader(unit, "dumpSink", place);
  // To a reader, a template says all that its text would.
  const speaks = (node: t.Node): boolean =>
    isLiteral(node) || (!sink && unwrap(node).type === "TemplateLiteral");
  const labels =
    parameters?.names ??
    source
      .argumentTexts(place, LABEL_LIMIT)
      .map((text, i) => (speaks(written[i] as t.Node) ? "" : text));
  const prefix = prefixOf(unit, place);
  const where = sink ? siteLiteral(unit, place) : () => editor.located(place, b.literal(prefix));

  editor.replace(place, (node: Call) => {
    const values = parameters ? parameters.read(b.array) : b.array(entryValues(node));
    const args = [where(), editor.quote(place, labels), values];
    if (sink) {
      const written = editor.callHelper("dumpTo", sink(), ...args);
      return parameters ? b.unary("void", written) : written;
    }
    if (!parameters && !isUnused(place))
      return editor.callHelper("dump", printer(unit, place), ...args);
    const printed = printDump(unit, place, editor.callHelper("formatDump", ...args));
    return isUnused(place) ? printed : b.unary("void", printed);
  });
};

export const dumpRecord: Macro = (call, unit) => {
  if (call.place.node.arguments.length === 0) return expandToParameters(call, unit);
  // Two arguments may read alike and differ in value, as `i++` and `i++` do.
  const seen = new Map<string, number>();
  const keys = unit.source.argumentTexts(call.place, LABEL_LIMIT).map((label) => {
    const count = (seen.get(label) ?? 0) + 1;
    seen.set(label, count);
    return count === 1 ? label : `${label} #${count}`;
  });
  unit.editor.replace(call.place, (node: Call) =>
    b.object(
      entryValues(node).map((value, i) => {
        const key = unit.editor.quote(call.place, keys[i] ?? "");
        const name = key.type === "StringLiteral" ? key.value : key;
        return b.property(name, isAnonymous(value) ? b.bare(value) : value);
      }),
    ),
  );
};
