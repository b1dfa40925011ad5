// The plugin decides from text whether a file needs the engine, which is loaded only when one does.
import type { BabelFile, PluginObj } from "@babel/core";
import { attempt } from "../project/file-cache";
import { checkOptions, type OptionSource } from "../project/options";
import { locateFile } from "../project/project-file";
import type { HostResolver } from "../proof/resolve/modules";
import { mayNeedWork } from "../proof/resolve/summaries";
import type { Suspects } from "../proof/survey";
import { LARGE } from "../source/pruning";
import { rootOf, withCodeFrames, type Babel } from "./babel-file";
import type { Job } from "./text";
import { surveyFor, Triage } from "./triage";

export type { Babel };

function suspectsIn(job: Job, triage: Triage): Suspects {
  if (job.code.length < LARGE) return job.production ? triage.suspectsIn(job) : "all";
  // Its tree would cost more than a survey of its own, which cannot be stale.
  const project = attempt(() => locateFile(job.filename, job.root, job.options));
  return project?.path
    ? surveyFor(project.settings.alias).suspectsIn(project.path, job.code)
    : "all";
}

/** What the proofs that were spared would have consulted. */
const dependenciesOf = (job: Job): readonly string[] =>
  attempt(() => (require("./text") as typeof import("./text")).inspect(job).dependencies) ?? [];

/** A `host` with a resolver of its own gets no survey. */
export function createPlugin(babel: Babel, source: OptionSource, host?: HostResolver): PluginObj {
  const options = [source];
  const triage = new Triage();
  const onEnter = new WeakMap<BabelFile, (() => void) | undefined>();

  function run(file: BabelFile): { readonly dependencies: readonly string[] } {
    const { code, opts } = file;
    if (code && !mayNeedWork(code)) return { dependencies: [] };
    const production = opts.envName === "production";
    const job = { code, filename: opts.filename ?? "", root: rootOf(file), options, production };
    const isAsWritten = !!code && !(file as { inputMap?: object }).inputMap;
    const suspects = isAsWritten && !host ? suspectsIn(job, triage) : "all";

    let dependencies: readonly string[] | undefined;
    if (suspects !== "none" || code.includes("callsite.macro")) {
      const { runPlugin } = require("./babel") as typeof import("./babel");
      const result = runPlugin(babel, file, { options, suspects, host });
      onEnter.set(file, result.onEnter);
      if (suspects === "all") dependencies = result.modules?.dependencies ?? [];
    }
    return dependencies ? { dependencies } : lazily(job);
  }

  return {
    name: "callsite.macro",
    // `pre` runs before every plugin's visitor, so the order of plugins does not matter.
    pre(file) {
      withCodeFrames(file, undefined, () => checkOptions(source.values));
      Object.assign(file.metadata, { callsite: run(file) });
    },
    visitor: { Program: (_, { file }) => onEnter.get(file)?.() },
  };
}

/** Apart from `run`, so that the getter holds on to no AST. */
function lazily(job: Job): { readonly dependencies: readonly string[] } {
  let known: readonly string[] | undefined;
  return {
    get dependencies() {
      return (known ??= dependenciesOf(job));
    },
  };
}
