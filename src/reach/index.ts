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
import { lookAgain, type Dependency } from "../project/answers";
import { Sources } from "../project/sources";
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
  /** What its answers rest on, for a host to watch. */
  readonly sources = new Sources();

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

  /** Call before each compilation. */
  begin(): void {
    if (!this.isTold) lookAgain();
  }

  /** Any file may have changed. `isNew` says that one may have appeared where only the host would find it. */
  refresh(isNew = false): void {
    lookAgain();
    for (const graph of this.#graphs.values()) {
      if (isNew) graph.links.retry();
      graph.recheck();
    }
  }

  /** Any import may lead elsewhere now, also by what only the host knows. */
  reset(): void {
    lookAgain();
    this.#graphs.clear();
  }

  /** Takes in the changes that have been found, which outdates the answers that they bear on. */
  catchUp(host: Host): Promise<void>[] {
    return [...this.#graphs.values()].flatMap((graph) => {
      graph.links.host = host;
      return graph.grow() ?? [];
    });
  }

  /** Adds what an answer has read to the `sources`. */
  note(answer: Dependency): void {
    if (this.isTold) this.sources.add(answer);
  }

  verdictOn(file: Question, host?: Host): Verdict {
    const { path, root, alias, purpose } = file;
    const key = JSON.stringify([root, alias]);
    const graph = remember(
      this.#graphs,
      key,
      () => new Graph(new Links(alias), (growth) => this.note(growth)),
    );
    graph.links.host = host;
    if (this.isTold) return new Verdict(graph, file);

    const rechecks = this.#rechecks.get(graph) ?? new Rechecks();
    this.#rechecks.set(graph, rechecks);
    if (rechecks.isDue(`${purpose} ${path}`, graph.size)) graph.recheck();
    const verdict = new Verdict(graph, file);
    rechecks.noteWork();
    return verdict;
  }
}
