// The index: which of a file's imports carry a tracked function, and so whether it needs a proof.
// docs/architecture.md has its invariants.
import { lookAgain } from "../project/disk";
import { remember } from "../project/maps";
import type { Options } from "../project/options";
import { PACKAGE } from "../project/package";
import { Links, type Host } from "../proof/resolve/links";
import { scriptOf } from "../proof/resolve/scripts";
import { loosely, recordOf, type ModuleRecord } from "../source/record";
import { Graph } from "./graph";
import { Verdict } from "./verdict";

/** A text with no name can import this package, and no other file. */
function ownRecord(code: string): ModuleRecord {
  const record = loosely(code);
  return { ...record, imports: record.imports.filter(([specifier]) => specifier === PACKAGE) };
}

/** One for each build, and for each way in which its host resolves. */
export class Index {
  /** Changes whenever something that an earlier verdict rested on is found to have. */
  generation = 0;
  /** The files outside `node_modules` that imports have led to, for a host to watch. */
  readonly files = new Set<string>();

  /** By the option `alias`, which may differ from package to package. */
  readonly #graphs = new Map<string, Graph>();

  /**
   * If it `isTold`, the host calls `refresh` whenever files may have changed. Otherwise each
   * compilation compares with the disk what its own verdict rests on.
   */
  constructor(private readonly isTold = false) {
    lookAgain();
  }

  /** Call before each compilation. */
  begin(): void {
    if (!this.isTold) lookAgain();
  }

  /** `isNew` says that a file may have appeared where only the host would find it. */
  refresh(isNew = false): void {
    lookAgain();
    for (const [key, graph] of this.#graphs) {
      if (isNew) graph.links.retry();
      if (isNew || !graph.holds()) this.#renew(key, graph);
    }
  }

  /** `code` need not be the file's text on disk. */
  verdictOn(path: string | undefined, code: string, { alias }: Options, host?: Host): Verdict {
    const key = JSON.stringify(alias);
    const graph = remember(this.#graphs, key, () => new Graph(new Links(alias, this.files)));
    graph.links.host = host;
    const record =
      path === undefined ? ownRecord(code) : (scriptOf(path, code)?.record ?? recordOf(path, code));
    const verdict = new Verdict(graph, path ?? "", record);
    return this.isTold || verdict.holds
      ? verdict
      : new Verdict(this.#renew(key, graph), path ?? "", record);
  }

  /** Records, summaries and links outlive a graph, so making it again is cheap. */
  #renew(key: string, { links }: Graph): Graph {
    const graph = new Graph(links);
    this.#graphs.set(key, graph);
    this.generation++;
    return graph;
  }
}
