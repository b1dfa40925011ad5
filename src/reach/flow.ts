// Works out the routes of one file's shapes, from those of its imports. A shape gets routes from its
// parts, and from whatever is written to it:
//
//   import { note } from "./note";        // suppose that this is tracked
//   export const log = { info: note };    // then this carries,
//   export const shelf = {};              // and so does this,
//   shelf.say = log.info;                 // by this write
//
// Routes only grow, so when an import gains one, only the shapes that it reaches are looked at again.
import { append, remember } from "../project/maps";
import type { Target } from "../proof/resolve/writes";
import { ANY_NAME, UNKNOWN, type Shape, type Write, type Writes } from "../proof/shapes";
import type { Carrying } from "./carrying";
import { asProperties, before, handedOn, NONE, union, type Routes } from "./routes";
import { routesFrom, type Parts } from "./rules";
import { ANY_PROPERTY, GIVES, property } from "./steps";

/** The things that a write to `target` may change. `UNKNOWN` is among them if there may be others. */
export type TargetFinder = (target: Shape) => Target[];

/** What the shape of a thing gains when something with `routes` is written to it. A type gains nothing. */
export function gainOf(target: Target, routes: Routes): [Shape, Routes] | undefined {
  if (target.kind === "instance") {
    // A proof takes `registry.add(value)` and `point[axis] = value` for data, which gives no class a member.
    const named = routes.filter((route) => !route.startsWith(`${ANY_PROPERTY}\0`));
    return named.length > 0 ? [target.of, before(GIVES, named)] : undefined;
  }
  if (target.kind === "object" || target.kind === "function") return [target, routes];
  return target.kind === "list" || target.kind === "result"
    ? [target, handedOn(routes)]
    : undefined;
}

export class Flow {
  /** The targets that may be another module's, with the routes that are written to them. */
  readonly patches = new Map<Shape, Routes>();

  readonly #routes = new Map<Shape, Routes>();
  readonly #holders = new Map<Shape, Shape[]>();
  /** The shapes whose rule has not been applied yet, and those to which it is due again. */
  readonly #unread = new Set<Shape>();
  readonly #due = new Set<Shape>();
  readonly #importers = new Set<Shape>();
  readonly #writesOf = new Map<Shape, [step: string, Write][]>();
  readonly #dueWrites = new Set<Shape>();
  readonly #targets = new Map<Shape, Target[]>();

  constructor(
    private carrying: Carrying,
    writes: Writes,
    private readonly findTargets: TargetFinder,
  ) {
    for (const [name, list] of writes) {
      for (const write of list) {
        append(this.#writesOf, write.value, [
          name === ANY_NAME ? ANY_PROPERTY : property(name),
          write,
        ]);
        this.#add(write.value);
      }
    }
  }

  routesOf(shape: Shape): Routes {
    this.#add(shape);
    this.#settle();
    return this.#routes.get(shape) ?? NONE;
  }

  /** Whether the shape is among those that have been asked for, or their parts. */
  has(shape: Shape): boolean {
    return this.#routes.has(shape);
  }

  /** `carrying` has all that the one before had. */
  update(carrying: Carrying): void {
    this.carrying = carrying;
    for (const shape of this.#importers) this.#due.add(shape);
  }

  /** Adds to a shape's routes. Gives whether any was new. */
  raise(shape: Shape, routes: Routes): boolean {
    this.#add(shape);
    const known = this.#routes.get(shape);
    const all = known && union([known, routes]);
    if (!all || all === known) return false;
    this.#routes.set(shape, all);
    for (const holder of this.#holders.get(shape) ?? []) this.#due.add(holder);
    if (this.#writesOf.has(shape)) this.#dueWrites.add(shape);
    // A class is also known by its own shape, as `this` in a static method.
    if (shape.kind === "merged") this.raise(shape.main, all);
    return true;
  }

  #add(shape: Shape): void {
    // The shapes that say nothing are shared by the whole file.
    const isBlank = shape.kind === "unknown" || shape.kind === "nothing" || shape.kind === "opaque";
    if (isBlank || this.#routes.has(shape)) return;
    this.#routes.set(shape, NONE);
    this.#unread.add(shape);
    this.#due.add(shape);
  }

  #settle(): void {
    while (this.#due.size + this.#dueWrites.size > 0) {
      for (const shape of this.#due) {
        this.#due.delete(shape);
        this.#applyRule(shape);
      }
      for (const value of this.#dueWrites) {
        this.#dueWrites.delete(value);
        for (const [step, write] of this.#writesOf.get(value) ?? []) this.#applyWrite(step, write);
      }
    }
  }

  #applyRule(shape: Shape): void {
    const isFirst = this.#unread.delete(shape);
    const parts: Parts = {
      routesOf: (part = UNKNOWN) => {
        if (isFirst) this.#add(part);
        const routes = this.#routes.get(part);
        if (isFirst && routes) append(this.#holders, part, shape);
        return routes ?? NONE;
      },
      exportsOf: (specifier) => {
        this.#importers.add(shape);
        return this.carrying.get(specifier);
      },
    };
    const routes = routesFrom(parts, shape);
    if (routes.length > 0) this.raise(shape, routes);
  }

  #applyWrite(step: string, { target, value, spreads }: Write): void {
    const written = this.#routes.get(value) ?? NONE;
    const routes = spreads ? asProperties(written) : before(step, written);
    this.raise(target, routes);
    for (const thing of remember(this.#targets, target, () => this.findTargets(target))) {
      const gain = gainOf(thing, routes);
      if (gain) this.raise(...gain);
      if (thing === UNKNOWN)
        this.patches.set(target, union([this.patches.get(target) ?? NONE, routes]));
    }
  }
}
