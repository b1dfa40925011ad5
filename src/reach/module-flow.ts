// The flow of a module that others import, made from its summary. Loading this file loads the parser.
import type { Modules } from "../modules/modules";
import type { Script } from "../modules/scripts";
import { summaryOf, type Summary } from "../proof/describe/summarize";
import type { Shape } from "../proof/shapes";
import { WHOLE } from "../source/record";
import type { Facts } from "./facts";
import { Flow, gainOf } from "./flow";
import type { Routes } from "./routes";
import { targetFinder } from "./targets";

/** What a module's writes add to the shapes of other modules. */
export interface Patches {
  gains: [Shape, Routes][];
  /** The modules that those shapes are in, among others. */
  entered: Script[];
}

export class ModuleFlow extends Flow {
  #isRead = false;

  /** `undefined` if the file cannot be parsed. */
  static of(script: Script): ModuleFlow | undefined {
    const summary = summaryOf(script);
    return summary && new ModuleFlow(summary);
  }

  private constructor(private readonly summary: Summary) {
    super(new Map(), summary.writes, targetFinder(summary.writes).find);
  }

  get facts(): Facts {
    const { named, commonjs, writes, heirs } = this.summary;
    this.#isRead = true;
    const shapes: [string, Shape][] = commonjs ? [...named, [WHOLE, commonjs]] : [...named];
    const exports = shapes.map(([key, shape]): [string, Routes] => [key, this.routesOf(shape)]);
    const touched = [
      ...[...writes.values()].flat().map(({ target }) => target),
      ...heirs.flatMap(({ supertypes }) => supertypes),
    ];
    return {
      exports: exports.filter(([, routes]) => routes.length > 0),
      touches: touched.filter((shape) => this.routesOf(shape).length > 0).length > 0,
      patches: this.patches.size > 0,
    };
  }

  /** Whether the shape is this module's, and another could reach it. */
  owns(shape: Shape): boolean {
    if (!this.#isRead) void this.facts;
    return this.has(shape);
  }

  patchesThrough(modules: Modules): Patches {
    const { find, entered } = targetFinder(this.summary.writes, modules);
    const gains = [...this.patches].flatMap(([target, routes]) =>
      find(target).flatMap((thing) => {
        const gain = gainOf(thing, routes);
        return gain ? [gain] : [];
      }),
    );
    return { gains, entered: entered().flatMap(({ script }) => script ?? []) };
  }
}
