import type * as t from "@babel/types";
import { UsageError, warnOnce } from "../diagnostics";
import * as b from "../emit/build";
import type { Build } from "../emit/editor";
import { isInstalled } from "../project/package";
import { plainArguments } from "../source/macro-arguments";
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
export function needsBareValue(call: Place, value: t.Node): boolean {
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
  const { settings, path = "" } = unit.source.project;
  if (settings.dump === "error") {
    throw new UsageError(
      `${call.name}() is not allowed in this build, because the option dump is "error"; remove the call, or set the option to "strip"`,
      call.place.node,
    );
  }
  if (settings.dump === undefined && unit.production && !isInstalled(path)) {
    const { file, line, column } = unit.source.site(call.place);
    warnOnce(
      `this production build contains a dump, at ${file}:${line}:${column}. ` +
        'Run "npx callsite-macro dumps" to list all dumps, and add --remove to take them out. ' +
        'Or set the option dump to "strip" or "error", or to "print" if they are meant to stay.',
      "dump in production",
    );
  }
  if (settings.dump === "strip") strip(call, unit);
  return settings.dump !== "strip";
}

/** What a dump of any number of values needs. */
interface Entries {
  sink: Build | undefined;
  /** Set if it has no argument, and so shows the function's parameters. */
  isOfParameters: boolean;
  /** The site or the prefix, the labels and the values. */
  argumentsFor(node: Call): t.Expression[];
}

/** The site for a sink, or else the prefix. */
function placeFor(unit: Unit, place: Place<Call>, sink: Build | undefined): Build {
  const prefix = prefixOf(unit, place);
  return sink ? siteLiteral(unit, place) : () => unit.editor.located(place, b.literal(prefix));
}

function planEntries(call: MacroCall, unit: Unit): Entries {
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
  const where = placeFor(unit, place, sink);
  return {
    sink,
    isOfParameters: parameters !== undefined,
    argumentsFor(node) {
      const values = parameters ? parameters.read(b.array) : b.array(entryValues(node));
      return [where(), editor.quote(place, labels), values];
    },
  };
}

export const dump: Macro = (call, unit) => {
  if (!isPrinted(call, unit)) return;
  const { editor } = unit;
  const { place } = call;
  const entries = planEntries(call, unit);
  const { sink, isOfParameters } = entries;
  editor.replace(place, (node: Call) => {
    const args = entries.argumentsFor(node);
    if (sink) {
      const written = editor.callHelper("dumpTo", sink(), ...args);
      return isOfParameters ? b.unary("void", written) : written;
    }
    if (!isOfParameters && !isUnused(place))
      return editor.callHelper("dump", printer(unit, place), ...args);
    const printed = printDump(unit, place, editor.callHelper("formatDump", ...args));
    return isUnused(place) ? printed : b.unary("void", printed);
  });
};

export const dumpChanged: Macro = (call, unit) => {
  if (!isPrinted(call, unit)) return;
  const { editor } = unit;
  const { place } = call;
  const entries = planEntries(call, unit);
  const { sink, isOfParameters } = entries;
  editor.replace(place, (node: Call) => {
    const args = [...entries.argumentsFor(node), editor.constant("lastDump", b.object([]))];
    const dumped = sink
      ? editor.callHelper("dumpChangedTo", sink(), ...args)
      : editor.callHelper("dumpChanged", printer(unit, place), ...args);
    return isOfParameters ? b.unary("void", dumped) : dumped;
  });
};

export const dumpTime: Macro = (call, unit) => {
  plainArguments(call, 1, 1, "dump.time(await query())");
  if (!isPrinted(call, unit)) return;
  const { source, editor } = unit;
  const { place } = call;
  const [label = ""] = source.argumentTexts(place, LABEL_LIMIT);
  const sink = sinkLoader(unit, "dumpSink", place);
  const where = placeFor(unit, place, sink);
  editor.replace(place, (node: Call) => {
    // Arguments are evaluated in order, so the clock is read just before the expression.
    const args = [where(), editor.quote(place, label), editor.callHelper("now"), ...node.arguments];
    return sink
      ? editor.callHelper("dumpTimeTo", sink(), ...args)
      : editor.callHelper("dumpTime", printer(unit, place), ...args);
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
