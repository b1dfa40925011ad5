import type { Link } from "../modules/links";
import type { Modules } from "../modules/modules";
import type { Script } from "../modules/scripts";
import { isForEffect, modulesBehind } from "../modules/walk";
import { isInstalled } from "../project/package";
import type { Surroundings } from "../proof/view";
import type { Reference } from "../source/record";
import type { Carrying } from "./carrying";
import type { Graph } from "./graph";
import { judge } from "./installed";
import type { Edges } from "./module";

/** A text that need not be a file's on disk. */
export interface Importer {
  path: string;
  possibleImports: Reference[];
  /** Those of its record, which may take a parser to find. */
  imports(): Reference[];
}

/** What the index says of one file, for one compilation. */
export class Verdict implements Surroundings {
  /** While the host has these to answer, the verdict is provisional. */
  readonly questions: Promise<unknown>[] = [];
  readonly modules: Modules;
  readonly carrying: Carrying;

  readonly #edges: Edges;
  /** Apart from `modules`, since no stored proof rests on all of these. */
  readonly #nearby: Modules;
  #view: Script[] | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly file: Importer,
  ) {
    this.modules = graph.modules(this.questions);
    this.#nearby = graph.modules(this.questions);
    this.#edges = graph.edgesOf(file.path, file.possibleImports, this.questions);
    this.carrying = this.#edges.leadToAny ? this.#edges.carryingOf(file.imports()) : new Map();
  }

  /** Whether no call in the file can be tracked. */
  get isClear(): boolean {
    return this.carrying.size === 0;
  }

  get view(): Script[] {
    const { path } = this.file;
    return (this.#view ??= this.#sparing(this.#viewOf(this.#nearby, path, this.file.imports())));
  }

  loadedBy(script: Script): Script[] {
    return this.#sparing(this.#loadedBy(script));
  }

  isLibrary(script: Script): boolean {
    return isInstalled(script.path) && !judge(script).mayCarry;
  }

  get whole(): Surroundings {
    const { modules, file } = this;
    const viewOf = (): Script[] => this.#viewOf(modules, file.path, file.imports());
    return {
      modules,
      get view(): Script[] {
        return viewOf();
      },
      loadedBy: (script) => this.#loadedBy(script),
      isLibrary: (script) => this.isLibrary(script),
    };
  }

  /** The imports that it, and the proof so far, have followed. */
  get consulted(): Link[] {
    const followed = [...this.modules.followed.values(), ...this.#nearby.followed.values()];
    return [...this.#edges.all.map(({ link }) => link), ...followed];
  }

  /** Every import that it rests on, however far away. This walks all that the file can reach. */
  get links(): Link[] {
    const modules = this.graph.modules([]);
    const walk = { opens: (script: Script) => this.#isRead(script), follows: () => true };
    modulesBehind(modules, this.file.path, this.file.imports(), walk);
    return [...new Set([...modules.followed.values(), ...this.consulted])];
  }

  #isRead({ path }: Script): boolean {
    return !(this.graph.moduleAt(path)?.isClosed ?? isInstalled(path));
  }

  #loadedBy({ path, record }: Script): Script[] {
    return this.#viewOf(this.modules, path, record.imports.filter(isForEffect));
  }

  #viewOf(modules: Modules, path: string, imports: Reference[]): Script[] {
    const opens = (script: Script): boolean => this.#isRead(script);
    return modulesBehind(modules, path, imports, { opens, follows: isForEffect }).filter(opens);
  }

  /** A module whose writes and subclasses bear on nothing tracked is left out, which spares parsing it. */
  #sparing(scripts: Script[]): Script[] {
    return scripts.filter((script) => {
      const module = this.graph.moduleAt(script.path);
      return module?.script !== script || module.facts.touches;
    });
  }
}
