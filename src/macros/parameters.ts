import type * as t from "@babel/types";
import { UsageError } from "../diagnostics";
import * as b from "../emit/build";
import { plainArguments } from "../source/macro-arguments";
import type { MacroCall } from "../source/macro-uses";
import { boundIdentifiers, isFunction, realParams } from "../source/syntax";
import { enclosingParam, type Place } from "../source/tree";
import type { Macro, Unit } from "./macro";
import { rejectRewritten } from "./location";

const isGenerator = ({ owner }: Place): boolean =>
  isFunction(owner?.node) && !!owner.node.generator;

export function enclosingFunction(call: MacroCall, { source }: Unit): Place<t.Function> {
  const { name, place } = call;
  // For an old target, the body of an async function has become a generator inside it.
  if (isGenerator(place) !== isGenerator(source.written(place).place))
    rejectRewritten(call, source);
  if (isFunction(place.owner?.node)) return place.owner as Place<t.Function>;
  throw new UsageError(
    `${name}() describes the enclosing function, and there is none here; call it inside a function`,
    place.node,
  );
}

/** Inside the parameter list, the parameters from that one on are not bound yet. */
function namesAt(place: Place): string[] {
  const fn = place.owner?.node;
  const params = isFunction(fn) ? fn.params.slice(0, enclosingParam(place)?.index) : [];
  return realParams(params)
    .flatMap(boundIdentifiers)
    .map(({ name }) => name);
}

export interface Parameters {
  names: string[];
  /** Gives `make`'s expression of the parameters, even where a block's variable hides one. */
  read: (make: (values: t.Expression[]) => t.Expression) => t.Expression;
}

export function parametersAt(call: MacroCall, { source, editor }: Unit): Parameters {
  const { owner, scope } = call.place;
  const names = namesAt(call.place);
  if (names.join() !== namesAt(source.written(call.place).place).join())
    rejectRewritten(call, source);
  const hidden = names.some((name) => scope.lookup(name)?.scope.node !== owner?.node);
  const read: Parameters["read"] = (make) => {
    const value = make(names.map(b.id));
    if (!hidden || !owner) return value;
    const getter = editor.uniqueName("_parameters");
    editor.prepend(owner, b.declare("const", [b.id(getter), b.arrow([], value)]));
    return b.call(b.id(getter));
  };
  return { names, read };
}

export function expandToParameters(call: MacroCall, unit: Unit): void {
  const { names, read } = parametersAt(call, unit);
  unit.editor.replace(call.place, () =>
    read(() => b.object(names.map((name) => b.property(name, b.id(name))))),
  );
}

export const parameters: Macro = (call, unit) => {
  plainArguments(call, 0, 0, "parameters()");
  enclosingFunction(call, unit);
  expandToParameters(call, unit);
};
