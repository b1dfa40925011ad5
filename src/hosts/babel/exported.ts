import { append } from "../../project/maps";
import type { Describer } from "../../proof/describe/describer";
import { describeFileExports } from "../../proof/describe/exports";
import { describeWrites } from "../../proof/describe/writes";
import { Evaluator } from "../../proof/resolve/evaluator";
import { PROOF } from "../../proof/resolve/modes";
import type { Plain, Value } from "../../proof/resolve/values";
import type { Members, Shape } from "../../proof/shapes";
import { withinLimits } from "../../proof/tracked-calls";

const valuesIn = (members: Members): (Shape | undefined)[] =>
  [...members].flatMap(([name, { value }]) => (name.startsWith("#") ? [] : [value]));

/** What a holder of `value` can get from it. */
function partsOf(value: Plain): (Shape | undefined)[] {
  switch (value.kind) {
    case "function": {
      const results = value.signatures.map(({ returns }) => returns);
      return [
        ...results,
        ...valuesIn(value.members),
        value.superclass,
        { kind: "instance", of: value },
      ];
    }
    case "instance":
      return [...valuesIn(value.of.prototype), value.of];
    case "object":
      return value.layers.flatMap((layer) => (layer instanceof Map ? valuesIn(layer) : [layer]));
    case "list":
      return value.items;
    default:
      return [];
  }
}

/** Whether another file could reach a tracked function through this one's exports. */
export function exportsTracked(d: Describer): boolean {
  if (d.tracked.conventions.size === 0) return false;
  const { named, commonjs } = describeFileExports(d);
  const writes = [...describeWrites(d).values()].flat();
  const evaluator = new Evaluator(undefined, PROOF);
  const search = (): boolean => {
    const assigned = new Map<Plain, Shape[]>();
    for (const { target, value } of writes) append(assigned, evaluator.only(target), value);
    const reached = new Set<Plain>();
    const seen = new Set<Value>();
    const reach = (value: Value): void => {
      if (seen.has(value)) return;
      seen.add(value);
      for (const plain of evaluator.plain(value)) reached.add(plain);
      // A promise or a collection gives what it is bound to.
      for (const read of value.kind === "bound" ? value.bindings.values() : []) reach(read());
    };
    for (const shape of [...named.values(), commonjs]) reach(evaluator.value(shape));
    for (const value of reached) {
      if (value.kind === "function" && value.signatures.some((s) => s.convention)) return true;
      const parts = [
        ...partsOf(value),
        ...(value.kind === "unknown" ? [] : (assigned.get(value) ?? [])),
      ];
      for (const part of parts) reach(evaluator.value(part));
    }
    return false;
  };
  return withinLimits(d, evaluator, search) ?? false;
}
