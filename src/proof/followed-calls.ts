// The calls of a file whose arguments a witness follows. That is all of them, but for those that can
// only reach an installed package's own code, which would have to be parsed for nothing:
//
//   useForm({ mode: "all" }).setValue("a", other);   // left out
//   debounce(run)(other);                            // followed, since this may be `run`
import { isForeign } from "./builtins";
import type { Describer } from "./describe/describer";
import { describeInvocation } from "./describe/expressions";
import { describeWrites } from "./describe/writes";
import { isInert, madeFrom, NOTHING, type CallShape, type ModuleShape, type Shape } from "./shapes";
import type { Surroundings } from "./view";

/** What a shape is made of, or `undefined` if it is something in itself, as a function is. */
function partsOf(shape: Shape): readonly Shape[] | undefined {
  if (isInert(shape) || shape === NOTHING) return [];
  if (shape.kind === "result") return [shape.of, ...(shape.args ?? [])];
  if (shape.kind === "list") return shape.items;
  if (shape.kind === "object") {
    return shape.layers.flatMap((layer) =>
      layer instanceof Map ? [...layer.values()].flatMap(({ value }) => value ?? []) : layer,
    );
  }
  const parts = madeFrom(shape);
  return parts.length > 0 ? parts : undefined;
}

export function followedCalls(d: Describer, around: Surroundings | undefined): CallShape[] {
  const writes = (d.writes ??= describeWrites(d));
  const isLibrary = (module: ModuleShape): boolean => {
    const { specifier, importer, how } = module;
    if (!around || importer === undefined || !isForeign(module)) return false;
    const scripts = around.modules.load(specifier, importer, how);
    return scripts.length > 0 && scripts.every((script) => !script || around.isLibrary(script));
  };
  const staysInLibrary = (callee: Shape): boolean => {
    const shapes = new Set([callee]);
    let hasLibrary = false;
    for (const shape of shapes) {
      // The file may have put a function of its own there.
      if (shape.kind === "member" && writes.has(shape.name)) return false;
      const parts = shape.kind === "module" && isLibrary(shape) ? [] : partsOf(shape);
      if (!parts) return false;
      hasLibrary ||= shape.kind === "module";
      for (const part of parts) shapes.add(part);
    }
    return hasLibrary;
  };
  return d.tree.callsites.flatMap(({ node }) => {
    const call = d.uses.calls.has(node) ? undefined : describeInvocation(d, node);
    return call?.args?.length && !staysInLibrary(call.of) ? call : [];
  });
}
