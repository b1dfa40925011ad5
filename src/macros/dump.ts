import type * as t from "@babel/types";
import { UsageError, warnOnce } from "../diagnostics";
import * as b from "../emit/build";
import type { Build } from "../emit/editor";
import { isInstalled } from "../project/package";
import { plainArguments } from "../source/macro-arguments";
import { claimsPurity } from "../source/annotations";
import { keysOf, type MacroCall } from "../source/macro-uses";
import { argumentsOf, isAnonymous, isLiteral, isSpread, unwrap, type Call } from "../source/syntax";
import { LABEL_LIMIT } from "../source/text";
import { isUnused, outermost, type Place } from "../source/tree";
import { entryValue, handOver, readOnlyList } from "./hand-over";
import type { Macro, Unit } from "./macro";
import { expandToParameters, parametersAt, type Parameters } from "./parameters";
import { Report } from "./printing";

/** Whether evaluating an expression runs none of the program's code. */
const isPlainValue = (node: t.Node): boolean =>
  isLiteral(node) || /^(?:Identifier|ThisExpression)$/.test(unwrap(node).type);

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

function strip(call: MacroCall, { editor }: Unit): void {
  const { place } = call;
  const unused = isUnused(place);
  const { length } = place.node.arguments;
  if (length === 0 || (unused && place.node.arguments.every(isLiteral))) return editor.drop(place);
  const resultOf = (args: b.Argument[]): t.Expression => {
    const [only] = args;
    if (!only) return b.literal(undefined);
    if (args.length > 1 || isSpread(only)) return b.array(args);
    return needsBareValue(place, only) ? b.bare(only as t.Expression) : (only as t.Expression);
  };
  editor.replace(place, ({ arguments: args }: Call) => {
    if (unused) return resultOf(args.filter((arg) => !isLiteral(arg)));
    return keysOf(call) > 0
      ? b.sequence(args[0] as t.Expression, resultOf(args.slice(1)))
      : resultOf(args);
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

/** The labels of a dump's entries, and the function's parameters if it shows those for want of values. */
function planEntries(
  call: MacroCall,
  unit: Unit,
  report: Report,
): { labels: string[]; parameters?: Parameters } {
  const { source } = unit;
  const written = argumentsOf(source.written(call.place).place.node);
  // To a reader, a template says all that its text would.
  const speaks = (node: t.Node): boolean =>
    isLiteral(node) || (!report.hasSink && unwrap(node).type === "TemplateLiteral");
  const labels = source
    .argumentTexts(call.place, LABEL_LIMIT)
    .map((text, i) => (speaks(written[i] as t.Node) ? "" : text));
  if (written.length > keysOf(call)) return { labels };
  const parameters = parametersAt(call, unit);
  return { labels: [...labels, ...parameters.names], parameters };
}

/** `dump`, `dump.deep` and `dump.changed`. `extra` makes the last argument of the helper. */
function planDump(
  call: MacroCall,
  unit: Unit,
  helper: "dump" | "dumpChanged",
  extra?: Build,
): void {
  const { place } = call;
  const report = new Report(unit, place);
  const { labels, parameters } = planEntries(call, unit, report);
  // A tool that removes the console's calls may then remove it all, as nothing in it has an effect.
  const isOnlyPrinting =
    helper === "dump" &&
    !report.hasSink &&
    isUnused(place) &&
    place.node.arguments.every(isPlainValue);
  unit.editor.replace(place, (node: Call) => {
    const reported = (list: t.Expression): t.Expression =>
      isOnlyPrinting
        ? report.directly(labels, list, extra?.())
        : report.through(helper, labels, list, extra?.());
    if (!parameters)
      return handOver(unit, place, node.arguments, reported, {
        hidden: keysOf(call),
        isUsed: !isUnused(place),
      });
    const shown = parameters.read((values) => readOnlyList(unit, place, values));
    const key = node.arguments as t.Expression[];
    const list = key.length > 0 ? readOnlyList(unit, place, [...key, b.spread(shown)]) : shown;
    return isUnused(place) ? reported(list) : b.unary("void", reported(list));
  });
}

export const dump: Macro = (call, unit) => {
  if (isPrinted(call, unit))
    planDump(call, unit, "dump", call.name === "dump.deep" ? () => b.literal(true) : undefined);
};

/** `dump.changed` and `dump.changed.by`. */
export const dumpChanged: Macro = (call, unit) => {
  const isKeyed = keysOf(call) > 0;
  const [key] = call.place.node.arguments;
  if (isKeyed && (!key || isSpread(key))) {
    throw new UsageError(
      "dump.changed.by needs a key, written out as its first argument, as in dump.changed.by(props.id, props)",
      key ?? call.place.node,
    );
  }
  const memories = (): t.Expression =>
    unit.editor.constant("lastDump", b.record({ isKeyed: b.literal(isKeyed) }));
  if (isPrinted(call, unit)) planDump(call, unit, "dumpChanged", memories);
};

export const dumpTime: Macro = (call, unit) => {
  plainArguments(call, 1, 1, "dump.time(await query())");
  if (!isPrinted(call, unit)) return;
  const { source, editor } = unit;
  const { place } = call;
  const labels = source.argumentTexts(place, LABEL_LIMIT);
  const report = new Report(unit, place);
  editor.replace(place, (node: Call) => {
    // The values are evaluated in order, so the clock is read just before the expression.
    const values = [editor.callHelper("now"), ...node.arguments];
    const reported = (list: t.Expression): t.Expression => report.through("dumpTime", labels, list);
    return handOver(unit, place, values, reported, { hidden: 1, isUsed: !isUnused(place) });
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
      node.arguments.map(entryValue).map((value, i) => {
        const key = unit.editor.quote(call.place, keys[i] ?? "");
        const name = key.type === "StringLiteral" ? key.value : key;
        return b.property(name, isAnonymous(value) ? b.bare(value) : value);
      }),
    ),
  );
};
