import type * as t from "@babel/types";
import * as b from "../emit/build";
import type { Build } from "../emit/editor";
import { siteLiteral } from "../passing/site-literal";
import { DEFAULT_PREFIX } from "../project/options";
import { placeText } from "../runtime/sinks";
import type { Invocation } from "../source/syntax";
import type { Place } from "../source/tree";
import type { Unit } from "./macro";
import { sinkLoader } from "./sink-import";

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

/** The calls by which one dump reaches the console, or the sink. */
export class Report {
  readonly #sink: Build | undefined;
  /** The site for a sink, or else the prefix. */
  readonly #where: Build;

  constructor(
    private readonly unit: Unit,
    private readonly call: Place<Invocation>,
  ) {
    const prefix = prefixOf(unit, call);
    this.#sink = sinkLoader(unit, "dumpSink", call);
    this.#where = this.#sink
      ? siteLiteral(unit, call)
      : () => unit.editor.located(call, b.literal(prefix));
  }

  get hasSink(): boolean {
    return this.#sink !== undefined;
  }

  /** `console.log(..._formatDump(prefix, labels, values))` */
  directly(labels: string[], values: t.Expression, extra?: t.Expression): t.Expression {
    const { editor } = this.unit;
    return this.#print(
      editor.callHelper(
        "formatDump",
        this.#where(),
        editor.quote(this.call, labels),
        values,
        extra,
      ),
    );
  }

  /**
   * `_dump((args) => console.log(...args), prefix, labels, values)`. The values are outside the console's
   * call, which a minifier may remove. With a rest parameter, React Compiler would skip the component.
   */
  through(
    helper: "dump" | "dumpChanged" | "dumpStep" | "dumpTime",
    labels: string[],
    values: t.Expression,
    extra?: t.Expression,
  ): t.Expression {
    const { editor } = this.unit;
    const rest = [this.#where(), editor.quote(this.call, labels), values, extra];
    return this.#sink
      ? editor.callHelper(`${helper}To`, this.#sink(), ...rest)
      : editor.callHelper(helper, b.arrow([b.id("args")], this.#print(b.id("args"))), ...rest);
  }

  /** Prints where the option `dumpStream` says. */
  #print(args: t.Expression): t.Expression {
    const { editor, source } = this.unit;
    const method =
      source.project.settings.dumpStream === "stderr" ? editor.callHelper("toStderr") : "log";
    const isSvelte = /\.svelte(?:\.[jt]s)?$/.test(source.project.relative);
    return consoleCall(
      this.unit,
      this.call,
      method,
      b.spread(isSvelte ? editor.callHelper("snapshots", args) : args),
    );
  }
}
