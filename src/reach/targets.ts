// What a write changes. Only the evaluator can tell that `outer.inner.note = note` changes `inner`.
import type { Modules } from "../modules/modules";
import type { Summary } from "../proof/describe/summarize";
import { isTooDeep } from "../modules/barrels";
import { Evaluator } from "../proof/resolve/evaluator";
import { PROOF } from "../proof/resolve/modes";
import { UNKNOWN, type Writes } from "../proof/shapes";
import type { TargetFinder } from "./flow";

export interface Targets {
  find: TargetFinder;
  /** The modules that finding has led into. */
  entered: () => Summary[];
}

/** For the file that has `writes`. Without `modules`, a target that is imported is unknown. */
export function targetFinder(writes: Writes, modules?: Modules): Targets {
  let evaluator: Evaluator | undefined;
  return {
    find(target) {
      if (!evaluator) {
        evaluator = new Evaluator(modules, PROOF);
        evaluator.members.addWrites(writes, true);
      }
      try {
        return evaluator.members.changedBy(target);
      } catch (error) {
        if (!isTooDeep(error)) throw error;
        evaluator.unwind();
        return [UNKNOWN];
      }
    },
    entered: () => evaluator?.namespaces.entered ?? [],
  };
}
