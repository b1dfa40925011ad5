// One module of the import graph: where its imports lead, and which of its exports carry.
import type { Link } from "../modules/links";
import type { Script } from "../modules/scripts";
import type { Snapshot } from "../project/disk";
import { remember } from "../project/maps";
import { isInstalled, PACKAGE } from "../project/package";
import type { How } from "../project/resolve-module";
import { LOADED, WHOLE, type Reference } from "../source/record";
import { plainName, typeKey } from "../source/scope";
import {
  addRoutes,
  importedFrom,
  OUR_EXPORTS,
  routesOfModule,
  type Carrying,
  type Exported,
} from "./carrying";
import { factsOf, NO_FACTS, type Facts } from "./facts";
import { judge } from "./installed";
import type { ModuleFlow } from "./module-flow";
import type { Routes } from "./routes";

/** An import, and the modules that it may mean. */
export interface Edge {
  specifier: string;
  how: How;
  link: Link;
  targets: Module[];
}

/** The imports of one file. */
export class Edges {
  readonly #edges = new Map<string, Edge>();

  get all(): Edge[] {
    return [...this.#edges.values()];
  }

  /** Whether anything carries in any of the modules. If not, there is no need to know what is imported from each. */
  get leadToAny(): boolean {
    return this.all.some(
      ({ specifier, targets }) =>
        specifier === PACKAGE || targets.some(({ exports }) => exports.size > 0),
    );
  }

  has([specifier, how]: Reference): boolean {
    return this.#edges.has(`${how} ${specifier}`);
  }

  add(edge: Edge): void {
    this.#edges.set(`${edge.how} ${edge.specifier}`, edge);
  }

  /** What carries in each module that the reference may mean. */
  exportsBehind([specifier, how]: Reference): Exported[] {
    if (specifier === PACKAGE) return [OUR_EXPORTS];
    const { targets = [] } = this.#edges.get(`${how} ${specifier}`) ?? {};
    return targets.flatMap(({ exports }) => (exports.size > 0 ? [exports] : []));
  }

  carryingOf(imports: readonly Reference[]): Carrying {
    const carrying = new Map<string, Map<string, Routes>>();
    for (const reference of imports) {
      const [specifier, , name] = reference;
      for (const exported of name === LOADED ? [] : this.exportsBehind(reference))
        for (const [key, routes] of importedFrom(exported, name))
          addRoutes(
            remember(carrying, specifier, () => new Map<string, Routes>()),
            key,
            routes,
          );
    }
    return carrying;
  }
}

export class Module {
  edges = new Edges();
  readonly importers = new Set<Module>();
  /** It only grows. A module whose exports may have lost a route is dropped from the graph. */
  readonly exports = new Map<string, Routes>();
  facts = NO_FACTS;
  /** Set for an installed file that cannot carry, and so is not read. */
  isClosed: boolean;
  /** What that judgement rests on. */
  readonly grounds: readonly Snapshot[];
  /** Set once its shapes are known by their identity: as the target of a patch, or on the way to one. */
  isPinned = false;

  #flow: ModuleFlow | undefined;

  constructor(public script: Script) {
    const judgement = isInstalled(script.path) ? judge(script) : undefined;
    this.isClosed = judgement?.mayCarry === false;
    this.grounds = judgement?.grounds ?? [];
  }

  /** What it may import or re-export. */
  get references(): Reference[] {
    return this.isClosed ? [] : this.script.possibleImports;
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

  /** Takes a new text of the file. Gives whether the graph still holds, as after an edit to a body. */
  takeEdit(script: Script): boolean {
    const isSame = (a: object, b: object): boolean => JSON.stringify(a) === JSON.stringify(b);
    if (this.isClosed || this.isPinned || !isSame(script.possibleImports, this.references))
      return false;
    [this.script, this.#flow] = [script, undefined];
    return isSame(this.#currentFacts(), this.facts) && !this.facts.patches;
  }

  /** With its re-exports. */
  #currentFacts(): Facts {
    if (this.isClosed || !(this.isPinned || this.edges.leadToAny)) return NO_FACTS;
    const own = this.#ownFacts();
    return { ...own, exports: [...own.exports, ...this.#passedOn()] };
  }

  #ownFacts(): Facts {
    const carrying = this.edges.carryingOf(this.script.record.imports);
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
        return importedFrom(exported, from[2]).map(([key, routes]) => [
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
