import type * as t from "@babel/types";
import * as b from "../emit/build";
import type { Invocation } from "../source/syntax";
import type { Place } from "../source/tree";
import type { Unit } from "./macro";

/** `[src/cart.ts:12:5 Cart.total]` */
export function prefixOf({ source }: Unit, call: Place<Invocation>): string {
  const site = source.site(call);
  const place = site.line === 0 ? source.project.file : `${site.file}:${site.line}:${site.column}`;
  return site.function === "" ? `[${place}]` : `[${place} ${site.function}]`;
}

/** A call to the real console that source maps point at `call`. */
export function consoleCall(
  { editor }: Unit,
  call: Place,
  method: string | t.Expression,
  ...args: b.Argument[]
): t.Expression {
  return b.at(call.node, b.call(b.member(editor.global(call, "console"), method), ...args));
}

/** Prints a dump's `args` where the option `dumpStream` says. */
export function printDump(unit: Unit, call: Place, args: t.Expression): t.Expression {
  const method =
    unit.source.project.settings.dumpStream === "stderr"
      ? unit.editor.callHelper("toStderr")
      : "log";
  return consoleCall(unit, call, method, b.spread(args));
}

/** `(args) => console.log(...args)`. With a rest parameter, React Compiler would skip the component. */
export const printer = (unit: Unit, call: Place): t.Expression =>
  b.arrow([b.id("args")], printDump(unit, call, b.id("args")));

/** A helper's `Style`, if any of its options is set. */
export function styleOf({ source }: Unit): t.Expression | undefined {
  const { dumpStream, inspect = {} } = source.project.settings;
  const limits = Object.entries(inspect).map(([key, value]) =>
    b.property(key, b.literal(value as number | null)),
  );
  const properties = [
    ...(dumpStream === "stderr" ? [b.property("stream", b.literal(dumpStream))] : []),
    ...(limits.length > 0 ? [b.property("inspect", b.object(limits))] : []),
  ];
  return properties.length > 0 ? b.object(properties) : undefined;
}
