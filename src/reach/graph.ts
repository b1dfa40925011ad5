// The import graph, as far as the files that were asked about lead. It grows in two steps. First each new
// module is expanded: whatever looks like an import in its text is resolved, which adds more modules. Then
// they are settled: each works out what its exports carry, and its importers do so again if that has grown.
// After that a file's verdict is read from the modules that it imports, however much lies behind them.
//
// An expansion is an answer like any other, and is made again when something that it read has changed. What a
// module carries is not: imports form cycles, so it is found by a fixpoint, which cannot take anything back.
// If the new expansion differs in what it carries or where it leads, the module and its importers are dropped.
import { warnOnce } from "../diagnostics";
import type { Links } from "../modules/links";
import { followedFor, Modules } from "../modules/modules";
import { MAX_FILE_SIZE, scriptAt, type Script } from "../modules/scripts";
import { Answer, dependOn, isWaiting, unrecorded, use, waitFor } from "../project/answers";
import { importsMacros } from "../project/package";
import type { Reference } from "../source/record";
import { isLibrary } from "./installed";
import { Edges, Module, NO_EDGES, type Expansion } from "./module";

export class Graph {
  readonly modules: Modules;
  /** How many imports it holds. */
  size = 0;

  readonly #byPath = new Map<string, Module>();
  readonly #unexpanded = new Set<Module>();
  readonly #unsettled = new Set<Module>();
  /** Set while the host is being asked. Every file that waits shares it. */
  #growing: Promise<void> | undefined;

  /** `onGrowth` is given all that the graph reads. */
  constructor(
    readonly links: Links,
    private readonly onGrowth: (growth: Answer<void>) => void,
  ) {
    this.modules = new Modules(links);
  }

  get scripts(): Script[] {
    return [...this.#byPath.values()].flatMap((one) => (one.isClosed ? [] : one.script));
  }

  /** The running work comes to depend on it. */
  moduleAt(path: string): Module | undefined {
    const module = this.#byPath.get(path);
    if (module) dependOn(module);
    return module;
  }

  /** Where the imports of a text lead. It is empty while the host has yet to answer. */
  edgesOf(path: string, imports: readonly Reference[]): Edges {
    for (;;) {
      const edges = this.#resolve(path, imports);
      const growing = this.grow();
      if (growing) waitFor(growing);
      if (isWaiting()) return NO_EDGES;
      if (!edges.targets.every(({ isCurrent }) => isCurrent)) continue;
      for (const target of edges.targets) dependOn(target);
      return edges;
    }
  }

  /** Compares every module with the disk. */
  recheck(): void {
    for (const { expansion } of this.#byPath.values()) void expansion?.isCurrent;
  }

  /** Expands and settles all that is new or has changed. Gives a promise if that has to wait for the host. */
  grow(): Promise<void> | undefined {
    if (this.#growing) return this.#growing;
    let questions = this.#advance();
    if (questions.length === 0) return undefined;
    // Some hosts answer only while a compilation lasts, and this one's will, since it waits.
    const { host } = this.links;
    const goOn = async (): Promise<void> => {
      while (questions.length > 0) {
        await Promise.all(questions);
        this.links.host = host;
        questions = this.#advance();
      }
    };
    return (this.#growing = goOn().finally(() => (this.#growing = undefined)));
  }

  /** Goes as far as it can, and gives what the host has yet to answer. */
  #advance(): Promise<unknown>[] {
    const growth = new Answer(() => {
      while (this.#unexpanded.size + this.#unsettled.size > 0 && !isWaiting()) {
        for (const module of this.#unexpanded) this.#expand(module);
        if (!isWaiting()) this.#settle();
      }
    });
    this.onGrowth(growth);
    return [...growth.questions];
  }

  #moduleAt(path: string): Module | [] {
    // The module's own expansion reads its text, so that an edit does not outdate those of its importers.
    const script = unrecorded(() => scriptAt(path));
    let module = this.#byPath.get(path);
    if (script && !module) {
      this.#byPath.set(path, (module = new Module(script)));
      this.#unexpanded.add(module);
    }
    return module ?? [];
  }

  #resolve(path: string, references: readonly Reference[]): Edges {
    return new Edges(references, ([specifier, how]) =>
      this.links.of(specifier, path, how).paths.flatMap((found) => this.#moduleAt(found)),
    );
  }

  #read({ path, isOpened }: Module): Expansion {
    const script = scriptAt(path);
    const isClosed = !!script && !isOpened && isLibrary(script);
    if (!script || isClosed) return { script, isClosed, edges: NO_EDGES };
    if (script.isOversize && importsMacros(script.snapshot.content))
      warnOnce(
        `${path} is over ${MAX_FILE_SIZE}, so calls into it get the unknown site; move the functions that ask for their caller to a smaller file`,
      );
    return { script, isClosed, edges: this.#resolve(path, script.possibleImports) };
  }

  #expand(module: Module): void {
    const expansion = new Answer(() => this.#read(module));
    const found = use(expansion);
    if (expansion.questions.size > 0) return;
    this.#unexpanded.delete(module);
    if (!found.script || (module.expansion && !module.takes(found))) return this.#drop(module);
    if (!module.expansion) {
      module.script = found.script;
      this.#unsettled.add(module);
      this.size += found.edges.targets.length;
      for (const target of found.edges.targets) target.importers.add(module);
    }
    module.expansion = expansion;
    expansion.watch(() => module.isCurrent && this.#unexpanded.add(module));
  }

  /** Removes a module and all that lead to it. They are added again when they are next asked for. */
  #drop(first: Module): void {
    const dropped = new Set([first]);
    for (const module of dropped) {
      module.outdate();
      this.#byPath.delete(module.path);
      for (const queue of [this.#unexpanded, this.#unsettled]) queue.delete(module);
      for (const importer of module.importers) dropped.add(importer);
      this.size -= module.edges.targets.length;
      for (const target of module.edges.targets) target.importers.delete(module);
    }
  }

  #settle(): void {
    const queue = this.#unsettled;
    const ordered = importsFirst(queue);
    queue.clear();
    for (const module of ordered) queue.add(module);
    for (const module of queue) {
      queue.delete(module);
      if (module.update()) for (const importer of module.importers) queue.add(importer);
      if (module.facts.patches && !this.#patch(module)) return void queue.add(module);
    }
  }

  /**
   * Gives what `patcher` writes to other modules' values to the modules that own them, so that it carries
   * by whichever import it is reached. Gives false if more modules must be expanded first.
   */
  #patch(patcher: Module): boolean {
    const patches = new Answer(() => patcher.flow?.patchesThrough(this.modules));
    const { gains = [], entered = [] } = use(patches) ?? {};
    const passed = followedFor(patches).flatMap(({ link }) => link.paths);
    const modules = passed.flatMap((path) =>
      gains.length > 0 ? this.#moduleAt(path) : (this.moduleAt(path) ?? []),
    );
    for (const module of modules) {
      module.isPinned = true;
      module.isOpened ||= gains.length > 0;
      if (!module.isClosed || !module.isOpened) continue;
      module.expansion = undefined;
      this.#unexpanded.add(module);
    }
    if (isWaiting() || this.#unexpanded.size > 0) return false;

    const owners = [patcher, ...entered.flatMap(({ path }) => this.moduleAt(path) ?? [])];
    for (const [shape, routes] of gains) {
      const owner = owners.find(({ flow }) => flow?.owns(shape));
      if (owner?.flow?.raise(shape, routes)) this.#unsettled.add(owner);
    }
    return true;
  }
}

/** The modules, each after those that it imports, as far as cycles allow. */
function importsFirst(modules: ReadonlySet<Module>): Set<Module> {
  const ordered = new Set<Module>();
  const opened = new Set<Module>();
  const stack = [...modules].reverse();
  for (let module = stack.at(-1); module; module = stack.at(-1)) {
    if (opened.has(module)) {
      ordered.add(module);
      stack.pop();
      continue;
    }
    opened.add(module);
    for (const target of module.edges.targets)
      if (modules.has(target) && !opened.has(target)) stack.push(target);
  }
  return ordered;
}
