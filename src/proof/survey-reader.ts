// What the survey learns from a file's tree, for the few files whose text does not tell.
import { attempt } from "../project/file-cache";
import { parsePrograms } from "../source/programs";
import { describerOf } from "./describe/summarize";
import { declaredNames, usesAsValue, type TrackedNames } from "./mentions";
import type { Modules } from "./resolve/modules";
import { evaluatorFor } from "./tracked-calls";

export interface Reader {
  declared(): TrackedNames;
  letsEscape(names: ReadonlySet<string>): boolean;
}

/** Whatever cannot be read is taken to let everything escape. */
export function readerOf(path: string, text: string, modules: Modules): Reader {
  const programs = attempt(() =>
    parsePrograms(path, text, false).map(({ tree }) => {
      const d = describerOf(path, tree);
      return [d, evaluatorFor(d, modules, false)] as const;
    }),
  );
  return {
    declared() {
      const all = attempt(() => programs?.map((program) => declaredNames(...program)));
      return {
        names: new Set(all?.flatMap(({ names }) => [...names])),
        escapes: all?.some(({ escapes }) => escapes) ?? true,
      };
    },
    letsEscape: (names) =>
      attempt(() => programs?.some((program) => usesAsValue(...program, names).length > 0)) ?? true,
  };
}
