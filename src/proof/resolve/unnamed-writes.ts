// A write such as `table[key] = value` or `list.push(value)` has no name to be found by, so any lookup
// would have to follow all of them, in every module that it has entered, and again for every file.
// So for proofs, what another module's unnamed writes change is worked out once, with only that module
// in view. A witness still follows them itself, since what the calling file passes may lead them elsewhere.
import type { Modules } from "../../modules/modules";
import { memo, type Answer } from "../../project/answers";
import { remember } from "../../project/maps";
import type { Summary } from "../describe/summarize";
import { ANY_NAME, ELEMENT, type Write } from "../shapes";
import type { Evaluator } from "./evaluator";
import type { Target } from "./writes";

export const UNNAMED = [ANY_NAME, ELEMENT];

type Targets = Map<Write, Target[]>;

const known = new WeakMap<Modules, WeakMap<Summary, Answer<Targets>>>();

/** `undefined` if `asker` must follow them itself. */
export function targetsOfUnnamed(asker: Evaluator, module: Summary): Targets | undefined {
  const { modules, mode, isApart } = asker;
  if (!modules || mode.followsUnnamedWrites || isApart) return undefined;
  const answers = remember(known, modules, () => new WeakMap<Summary, Answer<Targets>>());
  return memo(answers, module, () => {
    const evaluator = asker.apart(modules);
    evaluator.namespaces.enter(module, true);
    const writes = UNNAMED.flatMap((name) => module.writes.get(name) ?? []);
    return new Map(writes.map((write) => [write, evaluator.members.changedBy(write.target)]));
  });
}
