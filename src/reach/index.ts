// The index decides which files and calls need a proof, so that the rest cost next to nothing. Given
//
//   note.ts   export function note(text, site = caller()) {}
//   cart.ts   import { note } from "./note"; export function add() { note("added"); }
//   page.ts   import { add } from "./cart"; add();
//
// it says that cart.ts imports something that carries a tracked function, and that page.ts does not.
// It finds that out once for each module: graph.ts follows the imports, and flow.ts the values inside
// a module, which routes.ts describes. docs/architecture.md has its invariants.
import { Links, type Host } from "../modules/links";
import type { Script } from "../modules/scripts";
import { lookAgain } from "../project/disk";
import { isCompilable } from "../project/kinds";
import { remember } from "../project/maps";
import type { Options } from "../project/options";
import { Graph } from "./graph";
import { Rechecks } from "./rechecks";
import { Verdict, type Importer } from "./verdict";

export interface Question extends Importer {
  /** The host's root, and the option. Files that differ in these are in different graphs. */
  root: string;
  alias: Options["alias"];
  /** Tells apart the compilations of one file in one build, such as those for a server and a browser. */
  purpose: string;
}

/** One for each build, and for each way in which its host resolves. */
export class Index {
  /** The files outside `node_modules` that imports have led to, for a host to watch. */
  readonly files = new Set<string>();

  readonly #graphs = new Map<string, Graph>();
  readonly #rechecks = new WeakMap<Graph, Rechecks>();

  /** If it `isTold`, the host says whenever files may have changed. Otherwise `Rechecks` decides. */
  constructor(private readonly isTold = false) {
    lookAgain();
  }

  /** The modules that have been read. */
  get scripts(): Script[] {
    return [...this.#graphs.values()].flatMap(({ scripts }) => scripts);
  }

  /** Every file and folder that has a say in where an import leads. */
  get grounds(): string[] {
    return [...this.#graphs.values()].flatMap(({ links }) => [...links.grounds]);
  }

  /** Call before each compilation. */
  begin(): void {
    if (!this.isTold) lookAgain();
  }

  /** Any file may have changed. `isNew` says that one may have appeared where only the host would find it. */
  refresh(isNew = false): void {
    lookAgain();
    for (const graph of this.#graphs.values()) graph.recheck(isNew);
  }

  /** Any import may lead elsewhere now, also by what only the host knows. */
  reset(): void {
    lookAgain();
    this.#graphs.clear();
  }

  /**
   * The text of one file has changed. Gives the paths of the modules whose importers may now compile
   * differently, or `undefined` if the file bears on where imports lead.
   */
  edited(path: string): string[] | undefined {
    lookAgain();
    for (const graph of this.#graphs.values()) {
      const module = graph.moduleAt(path);
      const isRead = module !== undefined || graph.affected.has(path);
      const steers = isCompilable(path) || path.endsWith(".json");
      if (!isRead && steers && graph.links.grounds.has(path)) return undefined;
      if (module) graph.recheckText(module);
    }
    return this.takeAffected();
  }

  /** The paths of the modules that were found changed since this was last called, or that lead to one. */
  takeAffected(): string[] {
    const graphs = [...this.#graphs.values()];
    const paths = graphs.flatMap(({ affected }) => [...affected]);
    for (const { affected } of graphs) affected.clear();
    return paths;
  }

  verdictOn(file: Question, host?: Host): Verdict {
    const { path, root, alias, purpose } = file;
    const key = JSON.stringify([root, alias]);
    const graph = remember(this.#graphs, key, () => new Graph(new Links(alias, this.files)));
    graph.links.host = host;
    if (this.isTold) return new Verdict(graph, file);

    const rechecks = this.#rechecks.get(graph) ?? new Rechecks();
    this.#rechecks.set(graph, rechecks);
    if (rechecks.isDue(`${purpose} ${path}`, graph.size)) graph.recheck(false);
    const verdict = new Verdict(graph, file);
    rechecks.noteWork();
    return verdict;
  }
}
