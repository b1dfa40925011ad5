import type { Modules } from "../modules/modules";
import type { Script } from "../modules/scripts";
import { isForEffect, modulesBehind } from "../modules/walk";
import { isInstalled } from "../project/package";
import type { Surroundings } from "../proof/view";
import type { Reference } from "../source/record";
import type { Carrying } from "./carrying";
import type { Graph } from "./graph";
import { isLibrary } from "./installed";

/** A text that need not be a file's on disk. */
export interface Importer {
  path: string;
  possibleImports: Reference[];
  /** Those of its record, which may take a parser to find. */
  imports(): Reference[];
}

/** What the index says of one file, for one compilation. */
export class Verdict implements Surroundings {
  readonly modules: Modules;
  readonly carrying: Carrying;
  /** Whether the file does nothing with what carries but call it, and so hands nothing on. */
  readonly onlyCalls: boolean;
  readonly isLibrary = isLibrary;

  #view: Script[] | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly file: Importer,
  ) {
    this.modules = graph.modules;
    const edges = graph.edgesOf(file.path, file.possibleImports);
    const imports = edges.carriesAny(file.possibleImports) ? file.imports() : [];
    this.carrying = edges.carryingOf(imports);
    this.onlyCalls = edges.onlyCalls(imports);
  }

  /** Whether no call in the file can be tracked. */
  get isClear(): boolean {
    return this.carrying.size === 0;
  }

  get view(): Script[] {
    return (this.#view ??= this.#sparing(this.#viewOf(this.file.path, this.file.imports())));
  }

  loadedBy(script: Script): Script[] {
    return this.#sparing(this.#loadedBy(script));
  }

  get whole(): Surroundings {
    const viewOf = (): Script[] => this.#viewOf(this.file.path, this.file.imports());
    return {
      modules: this.modules,
      get view(): Script[] {
        return viewOf();
      },
      loadedBy: (script) => this.#loadedBy(script),
      isLibrary,
    };
  }

  /** Follows every import that has a say in the verdict, however far away, so that the running work depends on them. */
  followAll(): void {
    const walk = { opens: (script: Script) => this.#isRead(script), follows: () => true };
    modulesBehind(this.modules, this.file.path, this.file.imports(), walk);
  }

  #isRead({ path }: Script): boolean {
    return !(this.graph.moduleAt(path)?.isClosed ?? isInstalled(path));
  }

  #loadedBy(script: Script): Script[] {
    if (!script.mayLeadOn) return [];
    return this.#viewOf(script.path, script.record.imports.filter(isForEffect));
  }

  #viewOf(path: string, imports: Reference[]): Script[] {
    const opens = (script: Script): boolean => this.#isRead(script) && script.mayLeadOn;
    const reached = modulesBehind(this.modules, path, imports, { opens, follows: isForEffect });
    return reached.filter((script) => this.#isRead(script));
  }

  /** A module whose writes and subclasses bear on nothing tracked is left out, which spares parsing it. */
  #sparing(scripts: Script[]): Script[] {
    return scripts.filter((script) => {
      const module = this.graph.moduleAt(script.path);
      return module?.script !== script || module.facts.touches;
    });
  }
}
