// What one module does to another's values, by a write or a subclass, counts for a call only if that
// module is in the call's view. In view are:
//
// - the modules that the file imports from, and those that the imported names are re-exported from;
// - the modules that the callee comes through;
// - whatever one of those imports only for its effects, as in `import "./setup"`.
//
// So for `getApp().log.info()`, the modules of `getApp`, of the app and of its `log` are all in view.
// No other call and nothing that the index finds has a say in that.
import type { Modules } from "../modules/modules";
import type { Script } from "../modules/scripts";
import { remember } from "../project/maps";
import type { Describer } from "./describe/describer";
import { summaryOf, type Summary } from "./describe/summarize";
import { describeWrites } from "./describe/writes";
import { Evaluator, PROOF } from "./resolve/evaluator";
import { takerOf, type Way } from "./resolve/signatures";
import { isImported } from "./resolve/writes";
import type { Shape } from "./shapes";

/** What a file's proofs may know of other files. Modules that can have no bearing may be left out. */
export interface Surroundings {
  readonly modules: Modules;
  /** The modules that are in view for every call of the file. */
  readonly view: readonly Script[];
  /** Those that `script` imports for their effects. */
  loadedBy(script: Script): readonly Script[];
}

const bearsOnOthers = ({ heirs, writes }: Summary): boolean =>
  heirs.length > 0 || [...writes.values()].flat().some(({ target }) => isImported(target));

/** Follows callees with nothing in view, only to see which modules they come through. */
class Scout {
  readonly #evaluators: Evaluator[];

  constructor(d: Describer, modules: Modules) {
    this.#evaluators = [PROOF, { name: "witness" as const, passed: () => [] }].map((mode) => {
      const evaluator = new Evaluator(modules, mode);
      evaluator.members.addWrites((d.writes ??= describeWrites(d)), true);
      return evaluator;
    });
  }

  /** The modules that this callee, or any before it, came through. */
  follow(callee: Shape, way: Way): Summary[] {
    return this.#evaluators.flatMap((evaluator) => {
      takerOf(evaluator, evaluator.value(callee), way);
      return evaluator.namespaces.entered;
    });
  }
}

export class Views {
  /** What is in view for every call. */
  readonly common: Summary[];

  readonly #added = new Map<Summary, Summary[]>();
  /** It follows every callee, for as long as none has come through a module that adds to the view. */
  #shared: Scout | undefined;

  constructor(
    private readonly d: Describer,
    private readonly around: Surroundings | undefined,
  ) {
    this.common = (around?.view ?? []).flatMap((script) => summaryOf(script) ?? []);
    this.#shared = around && new Scout(d, around.modules);
  }

  /** What is in view for one call besides, in a fixed order. */
  addedFor(callee: Shape, way: Way): Summary[] {
    if (!this.around) return [];
    const shared = this.#shared;
    this.#shared = undefined;
    if (shared && this.#addedBy(shared.follow(callee, way)).length === 0) {
      this.#shared = shared;
      return [];
    }
    return this.#addedBy(new Scout(this.d, this.around.modules).follow(callee, way));
  }

  #addedBy(passed: readonly Summary[]): Summary[] {
    const added = passed.flatMap((module) =>
      remember(this.#added, module, () => {
        const loaded = (module.script && this.around?.loadedBy(module.script)) ?? [];
        const all = [module, ...loaded.flatMap((script) => summaryOf(script) ?? [])];
        return all.filter((one) => !this.common.includes(one) && bearsOnOthers(one));
      }),
    );
    return [...new Set(added)].sort((a, b) => (a.path < b.path ? -1 : 1));
  }
}
