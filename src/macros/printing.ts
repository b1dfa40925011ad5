import type * as t from "@babel/types";
import * as b from "../emit/build";
import { DEFAULT_PREFIX } from "../project/options";
import { placeText } from "../runtime/sinks";
import type { Invocation } from "../source/syntax";
import type { Place } from "../source/tree";
import type { Unit } from "./macro";

/** `[src/cart.ts:12:5 Cart.total]` */
export function prefixOf({ source }: Unit, call: Place<Invocation>): string {
  const site = source.site(call);
  const { settings, file, module } = source.project;
  if (site.line > 0) return placeText(settings.prefix ?? DEFAULT_PREFIX, site);
  return placeText(settings.prefix ?? "[{file}]", { ...site, file, module });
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
  const isSvelte = /\.svelte(?:\.[jt]s)?$/.test(unit.source.project.relative);
  const shown = isSvelte ? unit.editor.callHelper("snapshots", args) : args;
  return consoleCall(unit, call, method, b.spread(shown));
}

/** `(args) => console.log(...args)`. With a rest parameter, React Compiler would skip the component. */
export const printer = (unit: Unit, call: Place): t.Expression =>
  b.arrow([b.id("args")], printDump(unit, call, b.id("args")));
