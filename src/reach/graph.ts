// The exports that have been asked for, each with what it may be got from. A re-export is got from
// one name in another module. A module's own export may be got from any of its imports, and only if
// one of those carries is the module parsed, to see whether it is.
import { warnOnce } from "../diagnostics";
import { cached } from "../project/cache";
import { Snapshot } from "../project/disk";
import { append, remember } from "../project/maps";
import { importsMacros, isInstalled, PACKAGE } from "../project/package";
import { Links, type Link } from "../proof/resolve/links";
import { MAX_FILE_BYTES, Script } from "../proof/resolve/scripts";
import { Barrel, wayTo } from "../proof/resolve/stars";
import { LOADED, WHOLE, type ModuleRecord, type Reference } from "../source/record";
import { carries, isTracking, type Carrying } from "./carrying";
import { effectsOf, type Effect } from "./flow";
import { judge } from "./installed";

/** An export, or a module's `WHOLE` or `LOADED`, or an import. */
export class Node {
  /** It carries if any of these does. */
  readonly sources: Node[] = [];
  /** What says that those are its sources. */
  readonly links: Link[] = [];
  grounds: readonly Snapshot[] = [];
  /** Set on `LOADED`. Own exports may be got from these. */
  readonly imports: [Reference, Node][] = [];
  /** Its module's `LOADED`. */
  readonly loaded: Node;
  isOwn = false;
  isExpanded = false;
  isSettled = false;
  carries = false;
  /** The last walk that came by. */
  visit = 0;

  constructor(
    readonly script?: Script,
    readonly name = LOADED,
    loaded?: Node,
  ) {
    this.loaded = loaded ?? this;
  }
}

const effects = new WeakMap<Script, Effect[]>();

function effectsIn(script: Script): Effect[] {
  const compute = (): Effect[] => (script.summary ? effectsOf(script.summary) : []);
  if (!effects.has(script))
    effects.set(script, cached(script.path, "effects", script.text, compute));
  return effects.get(script) as Effect[];
}

export function carryingOf({ imports }: Node): Carrying {
  const carrying = new Map<string, string[]>();
  for (const [[specifier, , name], node] of imports)
    if (node.carries) append(carrying, specifier, name);
  return carrying;
}

/** What follows in a module from those of its imports that carry. */
export function effectsFor(loaded: Node): Effect[] {
  const carrying = carryingOf(loaded);
  if (carrying.size === 0 || !loaded.script) return [];
  return effectsIn(loaded.script).filter(({ source }) => carries(carrying, source));
}

let visits = 0;

/** `start`, and each node that `next` leads to from there. */
export function walk(start: Node, next: (node: Node, go: (to: Node) => void) => void): Node[] {
  const visit = (start.visit = ++visits);
  const found = [start];
  const go = (node: Node): void => {
    if (node.visit === visit) return;
    node.visit = visit;
    found.push(node);
  };
  for (const node of found) next(node, go);
  return found;
}

/** All that a node's answer rests on. */
export const closureOf = (start: Node): Node[] =>
  walk(start, ({ sources, imports }, go) => {
    for (const source of sources) go(source);
    for (const [, node] of imports) go(node);
  });

const TRACKS = Object.assign(new Node(), { isExpanded: true, isSettled: true, carries: true });

export class Graph {
  readonly #nodes = new Map<Script, Map<string, Node>>();
  readonly #barrels = new Map<Script, Barrel>();
  #questions: Promise<unknown>[] = [];

  constructor(readonly links: Links) {}

  /** The `LOADED` of a text that need not be a file's. It is empty if the host has `questions` to answer. */
  rootOf(path: string, record: ModuleRecord, questions: Promise<unknown>[]): Node {
    const root = new Node();
    this.#questions = questions;
    this.#addImports(root, path, record);
    root.isExpanded = true;
    const unsettled = walk(root, (node, go) => {
      if (!node.isExpanded) this.#expand(node);
      for (const next of [...node.sources, ...node.imports.map(([, one]) => one)])
        if (!next.isSettled) go(next);
    });
    if (questions.length > 0) return new Node();
    this.#settle(unsettled.reverse());
    return root;
  }

  barrelOf(script: Script, stars: Iterable<string>): Barrel {
    const barrel = this.#barrels.get(script) ?? new Barrel(this.links, script, stars);
    if (barrel.questions.length === 0) this.#barrels.set(script, barrel);
    return barrel;
  }

  /** Whether all that it was made from is as it was. */
  holds(nodes?: readonly Node[]): boolean {
    const all = nodes ?? [...this.#nodes.values()].flatMap((names) => closureOfModule(names));
    return all.every(
      ({ links, grounds }) =>
        links.every((link) => this.links.holds(link)) &&
        grounds.every(({ isCurrent }) => isCurrent),
    );
  }

  /** Goes on until nothing changes. No node that was settled before is got from one of these. */
  #settle(nodes: readonly Node[]): void {
    const isReached = (node: Node): boolean => {
      if (node.sources.some((source) => source.carries)) return true;
      const { name, loaded, isOwn } = node;
      if (!isOwn) return false;
      // What patches another module's value makes anything that is imported with it suspect.
      return effectsFor(loaded).some(({ exports, patches }) =>
        name === LOADED
          ? patches
          : exports.some((one) => one === name || one === WHOLE || name === WHOLE),
      );
    };
    for (let isChanged = true; isChanged;) {
      isChanged = false;
      for (const node of nodes)
        if (!node.carries && isReached(node)) isChanged = node.carries = true;
    }
    for (const node of nodes) node.isSettled = true;
  }

  #node(script: Script, name: string): Node {
    const names = remember(this.#nodes, script, () => new Map<string, Node>());
    return remember(
      names,
      name,
      () => new Node(script, name, name === LOADED ? undefined : this.#node(script, LOADED)),
    );
  }

  /** Makes an import a source of `node`. */
  #follow(node: Node, importer: string, [specifier, how, name]: Reference): void {
    if (specifier === PACKAGE && isTracking(name)) node.sources.push(TRACKS);
    const link = this.links.of(specifier, importer, how);
    if ("then" in link) return void this.#questions.push(link);
    node.links.push(link);
    for (const script of link.scripts) if (script) node.sources.push(this.#node(script, name));
  }

  #addImports(node: Node, path: string, { imports }: ModuleRecord): void {
    for (const reference of imports) {
      const imported = new Node();
      imported.isExpanded = true;
      this.#follow(imported, path, reference);
      node.imports.push([reference, imported]);
    }
  }

  #expand(node: Node): void {
    const { script, name } = node as Node & { script: Script };
    const asked = this.#questions.length;
    node.sources.length = node.links.length = node.imports.length = 0;
    if (name !== LOADED) node.sources.push(node.loaded);
    const judgement = isInstalled(script.path) ? judge(script) : undefined;
    if (name === LOADED) node.grounds = judgement?.grounds ?? [];
    if (judgement?.mayCarry !== false) this.#readRecord(node, script);
    node.isExpanded = this.#questions.length === asked;
  }

  #readRecord(node: Node, script: Script): void {
    const { name } = node;
    const { path, record } = script;
    const { own, forwards, stars, isOpen } = record;
    node.isOwn =
      name === LOADED || isOpen || (name === WHOLE ? own.length > 0 : own.includes(name));
    if (script.isOversize && importsMacros(script.snapshot.content))
      warnOnce(`${path} is over ${MAX_FILE_BYTES / 2 ** 20} MiB, so calls into it are not filled`);
    if (name === LOADED) return this.#addImports(node, path, record);
    for (const [exported, from] of forwards)
      if (name === exported || name === WHOLE) this.#follow(node, path, from);
    if (name === WHOLE) for (const star of stars) this.#follow(node, path, [star, "import", WHOLE]);
    if (name === WHOLE || name === "default" || stars.length === 0) return;

    const barrel = this.barrelOf(script, stars);
    const suppliers = barrel.suppliersOf(name);
    this.#questions.push(...barrel.questions);
    for (const step of suppliers) {
      node.sources.push(this.#node(step.script, name));
      for (const { link, script: passed } of wayTo(step)) {
        node.links.push(link);
        node.sources.push(this.#node(passed, LOADED));
      }
    }
    // A second supplier would be an error in the program, so only a name with none rests on them all.
    const isFound = node.isOwn || node.links.length > 0;
    if (!isFound || suppliers.some((step) => step.script.record.isOpen))
      for (const link of barrel.links) node.links.push(link);
  }
}

const closureOfModule = (names: Map<string, Node>): Node[] =>
  [...names.values()].flatMap((node) => [node, ...node.imports.map(([, one]) => one)]);
