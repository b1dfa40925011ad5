// One module of the import graph: where its imports lead, and which of its exports carry.
import type { Script } from "../modules/scripts";
import { Dependency, type Answer } from "../project/answers";
import { remember } from "../project/maps";
import { PACKAGE } from "../project/package";
import { LOADED, WHOLE, type Reference } from "../source/record";
import { plainName, typeKey } from "../source/scope";
import {
  addRoutes,
  importedFrom,
  isOnlyCalled,
  OUR_EXPORTS,
  routesOfModule,
  type Carrying,
  type Exported,
} from "./carrying";
import { factsOf, NO_FACTS, type Facts } from "./facts";
import type { ModuleFlow } from "./module-flow";
import type { Routes } from "./routes";

const keyOf = ([specifier, how]: Reference): string => `${how} ${specifier}`;

/** The imports of one file, and the modules that each may mean. */
export class Edges {
  readonly targets: Module[];

  readonly #edges = new Map<string, Module[]>();

  constructor(references: readonly Reference[], resolve: (reference: Reference) => Module[]) {
    for (const reference of references)
      remember(this.#edges, keyOf(reference), () => resolve(reference));
    this.targets = [...this.#edges.values()].flat();
  }

  /** Whether any of the imports carries. If none that a pattern has found does, the file's record is not needed. */
  carriesAny(imports: readonly Reference[]): boolean {
    return imports.some((reference) =>
      this.exportsBehind(reference).some((all) => importedFrom(all, reference).length > 0),
    );
  }

  /** Whether the file does nothing with what carries among its imports but call tracked functions. */
  onlyCalls(imports: readonly Reference[]): boolean {
    return imports.every((reference) =>
      this.exportsBehind(reference).every((all) =>
        importedFrom(all, reference).every(([, routes]) => isOnlyCalled(reference, routes)),
      ),
    );
  }

  equals(other: Edges): boolean {
    const textOf = (edges: Edges): string =>
      JSON.stringify([...edges.#edges].map(([key, all]) => [key, all.map(({ path }) => path)]));
    return textOf(this) === textOf(other);
  }

  /** What carries in each module that the reference may mean. */
  exportsBehind(reference: Reference): Exported[] {
    if (reference[0] === PACKAGE) return [OUR_EXPORTS];
    const targets = this.#edges.get(keyOf(reference)) ?? [];
    return targets.flatMap(({ exports }) => (exports.size > 0 ? [exports] : []));
  }

  carryingOf(imports: readonly Reference[]): Carrying {
    const carrying = new Map<string, Map<string, Routes>>();
    for (const reference of imports) {
      const [specifier, , name] = reference;
      for (const exported of name === LOADED ? [] : this.exportsBehind(reference))
        for (const [key, routes] of importedFrom(exported, reference))
          addRoutes(
            remember(carrying, specifier, () => new Map<string, Routes>()),
            key,
            routes,
          );
    }
    return carrying;
  }
}

export const NO_EDGES = new Edges([], () => []);

/** What the graph reads of a module. */
export interface Expansion {
  script: Script | undefined;
  /** Set for an installed file that cannot carry, and so is not read. */
  isClosed: boolean;
  edges: Edges;
}

/** To depend on a module is to depend on what its exports carry. It is outdated when it leaves the graph. */
export class Module extends Dependency {
  readonly path: string;
  readonly importers = new Set<Module>();
  /** It only grows. A module whose exports may have lost a route is dropped from the graph. */
  readonly exports = new Map<string, Routes>();
  facts = NO_FACTS;
  /** Unset until it has been expanded. */
  expansion: Answer<Expansion> | undefined;
  /** Set once its shapes are known by their identity: as the target of a patch, or on the way to one. */
  isPinned = false;
  /** Set on an installed file that is read after all, since something tracked is written to it. */
  isOpened = false;

  #flow: ModuleFlow | undefined;

  constructor(public script: Script) {
    super();
    this.path = script.path;
  }

  get edges(): Edges {
    return this.expansion?.value.edges ?? NO_EDGES;
  }

  get isClosed(): boolean {
    return this.expansion?.value.isClosed ?? false;
  }

  /** Parses the module, the first time. */
  get flow(): ModuleFlow | undefined {
    const { ModuleFlow } = require("./module-flow") as typeof import("./module-flow");
    this.#flow ??= ModuleFlow.of(this.script);
    return this.#flow;
  }

  /** Works out its exports from those of the modules that it imports. Gives whether they have grown. */
  update(): boolean {
    this.facts = this.#currentFacts();
    return (
      this.facts.exports.filter(([key, routes]) => addRoutes(this.exports, key, routes)).length > 0
    );
  }

  /** Takes what has been read anew. Gives whether the graph still holds, as after an edit to a body. */
  takes({ script, isClosed, edges }: Expansion): boolean {
    if (!script || isClosed !== this.isClosed || !edges.equals(this.edges)) return false;
    if (script === this.script) return true;
    [this.script, this.#flow] = [script, undefined];
    if (this.isPinned || this.facts.patches) return false;
    return JSON.stringify(this.#currentFacts()) === JSON.stringify(this.facts);
  }

  /** With its re-exports. */
  #currentFacts(): Facts {
    if (this.isClosed) return NO_FACTS;
    if (!this.isPinned && !this.edges.carriesAny(this.script.possibleImports)) return NO_FACTS;
    const own = this.#ownFacts();
    return { ...own, exports: [...own.exports, ...this.#passedOn()] };
  }

  #ownFacts(): Facts {
    const { imports } = this.script.record;
    if (!this.isPinned && this.edges.onlyCalls(imports)) return NO_FACTS;
    const carrying = this.edges.carryingOf(imports);
    const flowFor = (): ModuleFlow | undefined => {
      this.flow?.update(carrying);
      return this.flow;
    };
    const facts = this.isPinned ? undefined : factsOf(this.script, carrying, flowFor);
    // Patches go to and from the very shapes, which no cache holds.
    return facts && !facts.patches ? facts : (flowFor()?.facts ?? NO_FACTS);
  }

  /** What carries among its re-exports. */
  #passedOn(): [string, Routes][] {
    const { forwards, stars } = this.script.record;
    const forwarded = forwards.flatMap(([name, from]) =>
      this.edges.exportsBehind(from).flatMap((exported): [string, Routes][] => {
        if (from[2] === WHOLE) return [[name, routesOfModule(exported)]];
        return importedFrom(exported, from).map(([key, routes]) => [
          key === from[2] ? name : typeKey(name),
          routes,
        ]);
      }),
    );
    const starred = stars
      .flatMap((star) => this.edges.exportsBehind([star, "import", WHOLE]))
      .flatMap((exported) => [...exported])
      .filter(([key]) => plainName(key) !== "default");
    return [...forwarded, ...starred];
  }
}
