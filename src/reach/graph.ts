// The import graph, as far as the files that were asked about lead. It grows in two steps. First each
// new module is expanded: whatever looks like an import in its text is resolved, which adds more modules. Then they are settled: each
// works out what its exports carry, and its importers do so again if that has grown. After that a
// file's verdict is read from the modules that it imports, however much lies behind them.
import { warnOnce } from "../diagnostics";
import { Barrels } from "../modules/barrels";
import { leadsNowhere, type Links } from "../modules/links";
import { Modules } from "../modules/modules";
import { MAX_FILE_SIZE, scriptAt, type Script } from "../modules/scripts";
import { importsMacros } from "../project/package";
import type { Reference } from "../source/record";
import { Edges, Module, type Edge } from "./module";

export class Graph {
  /** The paths of the modules that have changed, or lead to one whose exports may have. */
  readonly affected = new Set<string>();
  /** How many imports it holds. */
  size = 0;

  readonly #barrels: Barrels;
  readonly #modules = new Map<string, Module>();
  readonly #unexpanded = new Set<Module>();
  readonly #unsettled = new Set<Module>();
  /** Those of which an import has found a newer text. */
  readonly #outdated = new Set<Module>();
  /** Set while the host is being asked. Every file that waits shares it. */
  #growing: Promise<void> | undefined;

  constructor(readonly links: Links) {
    this.#barrels = new Barrels(links);
  }

  get scripts(): Script[] {
    return [...this.#modules.values()].flatMap((one) => (one.isClosed ? [] : one.script));
  }

  moduleAt(path: string): Module | undefined {
    return this.#modules.get(path);
  }

  modules(questions: Promise<unknown>[]): Modules {
    return new Modules(this.links, this.#barrels, questions);
  }

  /** Where the imports of a text lead. It is empty while the host has `questions` to answer. */
  edgesOf(path: string, imports: readonly Reference[], questions: Promise<unknown>[]): Edges {
    for (;;) {
      const edges = this.#resolve(path, imports, questions);
      const growing = this.#growing ?? this.#grow();
      if (growing) questions.push(growing);
      if (questions.length > 0) return new Edges();
      if (this.#outdated.size === 0) return edges;
      for (const module of this.#outdated) this.recheckText(module);
    }
  }

  /** Compares every module with the disk. With `retry`, imports that led nowhere are asked again. */
  recheck(retry: boolean): void {
    if (retry) this.links.retry();
    for (const module of this.#modules.values()) {
      this.recheckText(module);
      const holds =
        module.grounds.every(({ isCurrent }) => isCurrent) &&
        module.edges.all.every((edge) => this.#stillLeads(module, edge, retry));
      if (!holds) this.#drop(module);
    }
  }

  recheckText(module: Module): void {
    this.#outdated.delete(module);
    const script = scriptAt(module.script.path);
    if (script === module.script) return;
    this.affected.add(module.script.path);
    if (!script || !module.takeEdit(script)) this.#drop(module);
  }

  #stillLeads({ script }: Module, edge: Edge, retry: boolean): boolean {
    const { specifier, how, link } = edge;
    if (retry && leadsNowhere(link)) return false;
    if (this.links.holds(link)) return true;
    const again = this.links.unasked(specifier, script.path, how);
    if (again?.paths.join() !== link.paths.join()) return false;
    edge.link = again;
    return true;
  }

  /** Removes a module and all that lead to it. They are added again when they are next asked for. */
  #drop(first: Module): void {
    const dropped = new Set([first]);
    for (const module of dropped) {
      const { path } = module.script;
      if (this.#modules.get(path) !== module) continue;
      this.#modules.delete(path);
      this.affected.add(path);
      for (const queue of [this.#unexpanded, this.#unsettled, this.#outdated]) queue.delete(module);
      for (const importer of module.importers) dropped.add(importer);
      for (const { targets } of module.edges.all) {
        this.size--;
        for (const target of targets) target.importers.delete(module);
      }
    }
  }

  #moduleOf(script: Script): Module {
    let module = this.#modules.get(script.path);
    if (!module) {
      this.#modules.set(script.path, (module = new Module(script)));
      this.#unexpanded.add(module);
    }
    if (module.script !== script) this.#outdated.add(module);
    return module;
  }

  #resolve(path: string, references: readonly Reference[], questions: Promise<unknown>[]): Edges {
    const edges = new Edges();
    for (const reference of references) {
      if (edges.has(reference)) continue;
      const [specifier, how] = reference;
      const link = this.links.ask([specifier, path, how], questions);
      const targets = link.scripts.flatMap((script) => (script ? this.#moduleOf(script) : []));
      edges.add({ specifier, how, link, targets });
    }
    return edges;
  }

  /** Expands and settles all that is new. Gives a promise if that has to wait for the host. */
  #grow(): Promise<void> | undefined {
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
    const questions: Promise<unknown>[] = [];
    while (this.#unexpanded.size + this.#unsettled.size > 0 && questions.length === 0) {
      for (const module of this.#unexpanded) this.#expand(module, questions);
      if (questions.length === 0) this.#settle(questions);
    }
    return questions;
  }

  #expand(module: Module, questions: Promise<unknown>[]): void {
    const { script } = module;
    const asked = questions.length;
    const edges = this.#resolve(script.path, module.references, questions);
    if (questions.length > asked) return;
    this.#unexpanded.delete(module);
    this.#unsettled.add(module);
    module.edges = edges;
    for (const { targets } of edges.all) {
      this.size++;
      for (const target of targets) target.importers.add(module);
    }
    if (script.isOversize && !module.isClosed && importsMacros(script.snapshot.content))
      warnOnce(
        `${script.path} is over ${MAX_FILE_SIZE}, so calls into it get the unknown site; move the functions that ask for their caller to a smaller file`,
      );
  }

  #settle(questions: Promise<unknown>[]): void {
    const queue = this.#unsettled;
    const ordered = importsFirst(queue);
    queue.clear();
    for (const module of ordered) queue.add(module);
    for (const module of queue) {
      queue.delete(module);
      if (module.update()) for (const importer of module.importers) queue.add(importer);
      if (module.facts.patches && !this.#patch(module, questions)) return void queue.add(module);
    }
  }

  /**
   * Gives what `patcher` writes to other modules' values to the modules that own them, so that it carries
   * by whichever import it is reached. Gives false if more modules must be expanded first.
   */
  #patch(patcher: Module, questions: Promise<unknown>[]): boolean {
    const modules = this.modules(questions);
    const { gains = [], entered = [] } = patcher.flow?.patchesThrough(modules) ?? {};
    const passed = [...modules.followed.values()].flatMap(({ scripts }) => scripts);
    for (const script of passed) {
      const module =
        script && (gains.length > 0 ? this.#moduleOf(script) : this.moduleAt(script.path));
      if (!module) continue;
      module.isPinned = true;
      if (module.isClosed && gains.length > 0) this.#unexpanded.add(module);
      module.isClosed &&= gains.length === 0;
    }
    if (questions.length + this.#unexpanded.size > 0) return false;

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
    for (const { targets } of module.edges.all)
      for (const target of targets)
        if (modules.has(target) && !opened.has(target)) stack.push(target);
  }
  return ordered;
}
