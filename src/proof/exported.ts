import { attempt } from "../project/file-cache";
import { append } from "../source/tree";
import type { Describer } from "./describe/describer";
import { describeFileExports } from "./describe/exports";
import { describeWrites } from "./describe/writes";
import { Evaluator } from "./resolve/evaluator";
import type { Value } from "./resolve/values";
import type { Members, Shape } from "./shapes";

const valuesIn = (members: Members): (Shape | undefined)[] =>
  [...members].flatMap(([name, { value }]) => (name.startsWith("#") ? [] : [value]));

/** What a holder of `value` can get from it. */
function partsOf(value: Value): (Shape | undefined)[] {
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
    case "promise":
      return [value.of];
    default:
      return [];
  }
}

/** Whether another file could reach a tracked function through this one's exports. */
export function exportsTracked(d: Describer): boolean {
  if (d.tracked.conventions.size === 0) return false;
  const { named, commonjs } = describeFileExports(d);
  const writes = [...describeWrites(d).values()].flat();
  const evaluator = new Evaluator(undefined);
  const search = (): boolean => {
    const assigned = new Map<Value, (Shape | undefined)[]>();
    for (const { target, defines } of writes) append(assigned, evaluator.value(target), defines);
    const reached = new Set([...named.values(), commonjs].map((shape) => evaluator.value(shape)));
    for (const value of reached) {
      if (value.kind === "function" && value.signatures.some((s) => s.convention)) return true;
      const parts = [
        ...partsOf(value),
        ...(value.kind === "unknown" ? [] : (assigned.get(value) ?? [])),
      ];
      for (const part of parts) reached.add(evaluator.value(part));
    }
    return false;
  };
  return attempt(search) ?? false;
}
