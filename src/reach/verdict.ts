import type { Link } from "../proof/resolve/links";
import { Modules } from "../proof/resolve/modules";
import { Script } from "../proof/resolve/scripts";
import type { Surroundings } from "../proof/tracked-calls";
import type { ModuleRecord } from "../source/record";
import type { Carrying } from "./carrying";
import { carryingOf, closureOf, effectsFor, Graph, Node, walk } from "./graph";

/** What the index says of one file, for one compilation. */
export class Verdict implements Surroundings {
  readonly modules: Modules;
  readonly carrying: Carrying;
  readonly view: Script[] = [];
  /** Whether a module in view writes something tracked to another's value, so that any call may be. */
  readonly isPatched: boolean = false;

  readonly #root: Node;

  constructor(
    private readonly graph: Graph,
    path: string,
    record: ModuleRecord,
  ) {
    this.modules = new Modules(graph.links, (script, stars) => graph.barrelOf(script, stars));
    const root = (this.#root = graph.rootOf(path, record, this.modules.questions));
    this.carrying = carryingOf(root);
    if (this.isClear) return;
    // The modules that it imports from, and those that its carrying imports come through.
    const passed = walk(root, (node, go) => {
      for (const [, imported] of node === root || node.carries ? node.loaded.imports : [])
        if (node === root || imported.carries) go(imported);
      for (const source of node.sources) go(source);
    });
    for (const node of passed) {
      if (!node.script || !effectsFor(node).some(({ touches }) => touches)) continue;
      this.view.push(node.script);
      this.isPatched ||= node.carries;
    }
  }

  /** Whether no call in the file can be tracked. */
  get isClear(): boolean {
    return this.carrying.size === 0;
  }

  /** Whether all that it rests on is still so on disk. */
  get holds(): boolean {
    return this.graph.holds(closureOf(this.#root));
  }

  /** Every import that it, or the proof so far, rests on. */
  get links(): Link[] {
    const links = closureOf(this.#root).flatMap((node) => node.links);
    return [...new Set([...links, ...this.modules.followed.values()])];
  }
}
