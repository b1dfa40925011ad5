// `callsite-macro check`: the files that would fail a build, and the calls that may be left unfilled.
import { relative } from "node:path";
import { collectingInto, type UsageError } from "../diagnostics";
import { jobOf } from "../drivers/job";
import { programsOf } from "../drivers/parsed";
import type { Job } from "../drivers/text";
import { edit, read } from "../engine";
import { attempt, isExpected } from "../project/attempt";
import { look } from "../project/disk";
import { DECLARATION } from "../project/kinds";
import { isInstalled, PACKAGE } from "../project/package";
import { forwardSlashes } from "../project/slashes";
import { describerOf } from "../proof/describe/summarize";
import { expectEdits, scriptAt } from "../modules/scripts";
import { Prover, withinLimits } from "../proof/tracked-calls";
import { Index } from "../reach";
import { Inquiry, type Reach } from "../reach/inquiry";
import type { Verdict } from "../reach/verdict";
import { remember } from "../project/maps";
import { withCodeFrames } from "../source/code-frames";
import { ignoredLines } from "../source/ignoring";
import { learnNames, type Names } from "./names";
import { checkProgram, type Checked, type Found } from "./program";

export interface Finding extends Omit<Found, "unlessFilled"> {
  file: string;
}

export interface Report {
  findings: Finding[];
  /** How many calls are filled, of those and the calls that are listed. */
  filled: number;
  total: number;
}

interface Run {
  reach: Reach;
  names: Names;
}

/** What a build would ask if it filled calls across files, as it does unless it is told not to. */
const inquire = ({ reach }: Run, job: Job): Inquiry =>
  new Inquiry(reach, { ...job, options: [{ values: { crossFile: true }, folder: job.root }] });

function checkFile(path: string, run: Run): Checked[] {
  const job = jobOf(path, look(path).content, {});
  const inquiry = inquire(run, job);
  const errors: UsageError[] = [];
  const results = withCodeFrames(job, () =>
    programsOf(job, inquiry).map((program) => {
      const file = collectingInto(errors, () => read(program, job));
      const checked = checkProgram(file, inquiry, run.names);
      collectingInto(errors, () => edit(file, checked.calls, { production: false })); // for its errors
      return checked;
    }),
  );
  const isIgnored = ignoredLines(job.code);
  const kept = results.map((result) => ({
    ...result,
    found: result.found.filter(({ line }) => !isIgnored(line)),
  }));
  // One mistake may be met both when the file is read and when it is edited.
  const found = new Map(errors.map(findingOf).map((one) => [JSON.stringify(one), one]));
  kept[0]?.found.push(...found.values());
  return kept;
}

/** Our errors say what is wrong, and after a semicolon what to do. */
function findingOf({ message, node }: UsageError): Found {
  const { line = 1, column = 0 } = node?.loc?.start ?? {};
  const [, reason = message, cure = "mend it"] = /^(.*?); (.*)$/s.exec(message) ?? [];
  return { line, column: column + 1, kind: "error", reason, cure };
}

function errorIn(path: string, error: unknown): Found {
  const [first = ""] = (error as Error).message.split("\n");
  const [, line = 1, column = 1, reason = first] =
    /^:(\d+):(\d+): (.*)/.exec(first.slice(path.length)) ?? [];
  return {
    line: Number(line),
    column: Number(column),
    kind: "error",
    reason,
    cure: "fix it, so that the file can be checked",
  };
}

/** A call is suspect for bearing any tracked name, so all of those are learnt first. */
function learnAll(run: Run, paths: readonly string[]): void {
  const verdictOn = (path: string): Verdict | undefined =>
    inquire(run, jobOf(path, scriptAt(path)?.text ?? "", {})).verdict;
  const verdicts = new Map(paths.map((path) => [path, verdictOn(path)]));
  for (const { path } of run.reach.index.scripts) remember(verdicts, path, () => verdictOn(path));
  for (const [path, verdict] of verdicts) {
    const script = scriptAt(path);
    if (
      !script ||
      !verdict ||
      verdict.isClear ||
      (isInstalled(path) && !verdict.carrying.has(PACKAGE))
    )
      continue;
    const learn = (): void => {
      for (const { tree } of script.read() ?? []) {
        const d = describerOf(path, tree);
        const { evaluator } = new Prover(d, verdict);
        withinLimits(d, evaluator, () => learnNames(d, evaluator, run.names));
      }
    };
    attempt(learn, "syntax");
  }
}

/** `onFile` is told how many files are done. */
export function check(
  paths: readonly string[],
  onFile: (done: number) => void,
  reach: Reach = { index: new Index(true) },
): Report {
  const names: Names = { called: new Map(), exported: new Set(), ambient: new Set() };
  const run: Run = { reach, names };
  expectEdits();
  learnAll(run, paths);

  const all: (Found & { file: string })[] = [];
  const reached = new Set<string | undefined>();
  let filled = 0;
  paths.forEach((path, i) => {
    const found: Found[] = [];
    try {
      for (const result of DECLARATION.test(path) ? [] : checkFile(path, run)) {
        filled += result.calls.size;
        found.push(...result.found);
        for (const one of result.reached) reached.add(one);
      }
    } catch (error) {
      if (!isExpected(error, "syntax")) throw error;
      found.push(errorIn(path, error));
    }
    const file = forwardSlashes(relative(process.cwd(), path));
    for (const one of found.sort((a, b) => a.line - b.line || a.column - b.column))
      all.push({ file, ...one });
    onFile(i + 1);
  });
  const findings = all.flatMap(({ unlessFilled = [], ...one }) =>
    unlessFilled.some((key) => key && reached.has(key)) ? [] : one,
  );
  return {
    findings,
    filled,
    total: filled + findings.filter(({ kind }) => kind === "call").length,
  };
}
