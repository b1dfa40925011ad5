// What one module does to another's values, by a write or a subclass, counts for a call only if that
// module is in the call's view. In view are:
//
// - the modules that the file imports from, and those that the imported names are re-exported from;
// - the modules that the callee comes through;
// - whatever one of those imports only for its effects, as in `import "./setup"`.
//
// So for `getApp().log.info()`, the modules of `getApp`, of the app and of its `log` are all in view.
// No other call and nothing that the index finds has a say in that.
//
// To parse all those modules is costly, so a file is first proven with only those that write to, or
// extend, something that holds a tracked function. That is the same proof, as long as it looks into
// nothing else. If it does, the file is proven again with the whole view.
import type { Modules } from "../modules/modules";
import type { Script } from "../modules/scripts";
import { remember } from "../project/maps";
import type { Describer } from "./describe/describer";
import { summaryOf, type Summary } from "./describe/summarize";
import { describeWrites } from "./describe/writes";
import { Evaluator } from "./resolve/evaluator";
import { PROOF, witnessMode, type Mode } from "./resolve/modes";
import { takerAnyWay, takerOf, type Way } from "./resolve/signatures";
import type { Value } from "./resolve/values";
import { isImported, type Target } from "./resolve/writes";
import type { Shape } from "./shapes";

/** What a file's proofs may know of other files. */
export interface Surroundings {
  readonly modules: Modules;
  /** The modules that are in view for every call of the file. */
  readonly view: readonly Script[];
  /** Those that `script` imports for their effects. */
  loadedBy(script: Script): readonly Script[];
  /** Whether it belongs to an installed package that makes no mention of this one. */
  isLibrary(script: Script): boolean;
  /** Set if modules have been left out that change nothing which holds a tracked function. This has them all. */
  readonly whole?: Surroundings;
}

/** Whether an evaluator has found a tracked function, however deep, in each thing that it has looked into. */
export function readOnlyHolders(evaluator: Evaluator): boolean {
  const { read } = evaluator.members;
  const known = new Map<Target, boolean>();
  const leadsToOne = (member: Value): boolean =>
    evaluator
      .plain(member)
      .some((one) => takerAnyWay(evaluator, one) || holds(evaluator.exact(one)));
  const holds = (thing: Target): boolean =>
    remember(known, thing, () => {
      known.set(thing, false); // what a cycle comes to
      return [...(read.get(thing) ?? [])].some(leadsToOne);
    });
  // A write to a superclass counts too, and that may hold nothing tracked.
  const inherits = (thing: Target): boolean => {
    const owner = thing.kind === "instance" ? thing.of : thing;
    return owner.kind === "function" && evaluator.only(owner.superclass).kind === "function";
  };
  return [...read.keys()].every((thing) => holds(thing) && !inherits(thing));
}

const bearsOnOthers = ({ heirs, writes }: Summary): boolean =>
  heirs.length > 0 || [...writes.values()].flat().some(({ target }) => isImported(target));

export class Views {
  /** What is in view for every call. */
  readonly common: Summary[];

  readonly #added = new Map<Summary, Summary[]>();

  constructor(
    private readonly d: Describer,
    private readonly around: Surroundings | undefined,
  ) {
    this.common = (around?.view ?? []).flatMap((script) => summaryOf(script) ?? []);
  }

  /** Whether the whole view has a write or a subclass that this one lacks, for callees that come through `modules`. */
  lacksAny(modules: readonly Summary[]): boolean {
    const whole = new Views(this.d, this.around?.whole ?? this.around);
    const own = new Set([...this.common, ...this.addedBy(modules)]);
    return [...whole.common, ...whole.addedBy(modules)].some(
      (module) => !own.has(module) && bearsOnOthers(module),
    );
  }

  /** An evaluator that has no other module in view. */
  evaluatorAlone(mode: Mode): Evaluator {
    const { d, around } = this;
    const evaluator = new Evaluator(around?.modules, mode);
    evaluator.members.addWrites((d.writes ??= describeWrites(d)), true);
    return evaluator;
  }

  /** What is in view for one call besides. It follows the callee afresh, with nothing in view. */
  addedFor(callee: Shape, way: Way): Summary[] {
    const [proof, witness] = [this.evaluatorAlone(PROOF), this.evaluatorAlone(witnessMode())];
    if (takerOf(proof, proof.value(callee), way)) witness.value(callee);
    return this.addedBy([...proof.namespaces.entered, ...witness.namespaces.entered]);
  }

  /** What comes into view for a callee that comes through `modules`, in a fixed order. */
  addedBy(modules: readonly Summary[]): Summary[] {
    const added = modules.flatMap((module) =>
      remember(this.#added, module, () => {
        const loaded = (module.script && this.around?.loadedBy(module.script)) ?? [];
        const all = [module, ...loaded.flatMap((script) => summaryOf(script) ?? [])];
        return all.filter((one) => !this.common.includes(one) && bearsOnOthers(one));
      }),
    );
    return [...new Set(added)].sort((a, b) => (a.path < b.path ? -1 : 1));
  }
}
