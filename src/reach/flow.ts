// The index's one predicate. A shape carries if it holds a tracked signature or an import that
// carries, anywhere inside it, or if something that carries is written to it:
//
//   import { note } from "./note";        // suppose that this carries
//   export const log = { info: note };    // then so does this,
//   export const shelf = {};              // and this,
//   shelf.say = log.info;                 // by this write
import { append } from "../project/maps";
import { PACKAGE } from "../project/package";
import { isForeign } from "../proof/builtins";
import type { Summary } from "../proof/resolve/scripts";
import { originsOf, peel, type Shape, type Writes } from "../proof/shapes";
import { WHOLE } from "../source/record";
import { plainName } from "../source/scope";

/** An import, or with `TRACKED` for its name, the file's own tracked functions. */
export type Source = [specifier: string, name: string];

export const TRACKED = "a tracked function";

/** The shapes directly inside one, whatever its kind, so that a new kind needs no rule here. */
function partsOf(holder: object, found: Shape[] = []): Shape[] {
  if ((holder as Shape).kind === "alias") return [...originsOf(holder as Shape)];
  const values: Iterable<unknown> = holder instanceof Map ? holder.values() : Object.values(holder);
  for (const value of values) {
    if (typeof value !== "object" || value === null) continue;
    if ("kind" in value) found.push(value as Shape);
    else partsOf(value, found);
  }
  return found;
}

/** What a shape stands for by itself, and the parts that it has besides. */
function split(shape: Shape): [Source | undefined, Shape[]] {
  if (shape.kind === "module") return [isForeign(shape) ? [shape.specifier, WHOLE] : undefined, []];
  const of = shape.kind === "member" ? peel(shape.of) : shape;
  if (shape.kind === "member" && of.kind === "module")
    return [isForeign(of) ? [of.specifier, plainName(shape.name)] : undefined, []];
  const isTracked = shape.kind === "function" && shape.signatures.some((one) => one.convention);
  return [isTracked ? [PACKAGE, TRACKED] : undefined, partsOf(shape)];
}

/** The steps after which a target is still the thing itself, and not something that it holds or gives. */
const SAME_THING = /^(?:alias|self|instance|typed|applied|generic|first|either|merged)$/;

export interface Spread {
  shapes: Set<Shape>;
  /** Whether something that carries is written to what may be another module's. */
  patches: boolean;
}

/** The shapes of one file, linked so that what carries can be followed forward. */
export class Flow {
  /** By specifier and name, with a NUL between. */
  readonly sources = new Map<string, Shape[]>();

  readonly #holders = new Map<Shape, Shape[]>();
  readonly #parts = new Map<Shape, Shape[]>();
  readonly #targets = new Map<Shape, Shape[]>();
  readonly #written = new Map<Shape, Shape[]>();

  constructor(roots: readonly Shape[], writes: Writes) {
    const all = new Set(roots);
    for (const { target, value } of [...writes.values()].flat()) {
      append(this.#targets, value, target);
      append(this.#written, target, value);
      all.add(target).add(value);
    }
    for (const shape of all) {
      const [source, parts] = split(shape);
      if (source) append(this.sources, source.join("\0"), shape);
      this.#parts.set(shape, parts);
      for (const part of parts) {
        append(this.#holders, part, shape);
        all.add(part);
      }
    }
  }

  /** All that carries if `seeds` do. */
  spread(seeds: readonly Shape[]): Spread {
    const spread: Spread = { shapes: new Set(seeds), patches: false };
    const [same, inside] = [new Set<Shape>(), new Set<Shape>()];
    for (const shape of spread.shapes) {
      for (const holder of this.#holders.get(shape) ?? []) spread.shapes.add(holder);
      for (const target of this.#targets.get(shape) ?? [])
        this.#write(target, spread, same, inside);
    }
    return spread;
  }

  /** `a.b = x` changes `a`. `a.b.c = x` and `a().c = x` may change anything in `a`. */
  #write(target: Shape, spread: Spread, same: Set<Shape>, inside: Set<Shape>): void {
    const pending: [Shape, Set<Shape>][] = [[target, same]];
    for (const [shape, seen] of pending) {
      // The shapes that say nothing are shared by the whole file.
      if (seen.has(shape) || /^(?:unknown|nothing|opaque)$/.test(shape.kind)) continue;
      seen.add(shape);
      spread.shapes.add(shape);
      const [source] = split(shape);
      spread.patches ||= !!source && source[0] !== PACKAGE;
      const isWhole = SAME_THING.test(shape.kind) || originsOf(shape).length === 0;
      if (seen === same && isWhole) {
        for (const origin of originsOf(shape)) pending.push([origin, same]);
        continue;
      }
      const typeArguments = (shape.kind === "result" && shape.typeArguments) || [];
      for (const part of [...(this.#parts.get(shape) ?? []), ...(this.#written.get(shape) ?? [])])
        if (!typeArguments.includes(part)) pending.push([part, inside]);
    }
  }
}

/** What follows in a module if one of its sources carries. It depends on that module's text alone. */
export interface Effect {
  source: Source;
  /** Those that then carry. `WHOLE` stands for any name. */
  exports: string[];
  /** Whether it then has a write or a subclass that bears on something tracked. */
  touches: boolean;
  patches: boolean;
}

export function effectsOf({ named, commonjs, stars, writes, heirs }: Summary): Effect[] {
  const exported = [...named].map(([key, shape]): [string, Shape] => [plainName(key), shape]);
  if (commonjs) exported.push([WHOLE, commonjs]);
  const touched = [
    ...[...writes.values()].flat().map(({ target }) => target),
    ...heirs.flatMap(({ supertypes }) => supertypes),
  ];
  const flow = new Flow([...exported.map(([, shape]) => shape), ...touched], writes);
  const effects = [...flow.sources].map(([key, seeds]): Effect => {
    const { shapes, patches } = flow.spread(seeds);
    return {
      source: key.split("\0") as Source,
      exports: exported.flatMap(([name, shape]) => (shapes.has(shape) ? name : [])),
      touches: touched.some((shape) => shapes.has(shape)),
      patches,
    };
  });
  for (const specifier of stars)
    effects.push({ source: [specifier, WHOLE], exports: [WHOLE], touches: false, patches: false });
  return effects;
}
