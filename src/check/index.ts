// `callsite-macro check`: the calls that are left unfilled, and the tracked functions that are passed on.
import { relative } from "node:path";
import type * as t from "@babel/types";
import { withCodeFrames } from "../source/code-frames";
import { jobOf } from "../drivers/job";
import type { Job } from "../drivers/text";
import { prove, read, type ReadFile } from "../engine";
import { attempt } from "../project/attempt";
import { look } from "../project/disk";
import { NativeError } from "../project/native";
import { PACKAGE } from "../project/package";
import { forwardSlashes } from "../project/project-file";
import { describeContext } from "../proof/describe/contexts";
import { describeInvocation } from "../proof/describe/expressions";
import { describerOf } from "../proof/describe/summarize";
import type { Evaluator } from "../proof/resolve/evaluator";
import { scriptAt, scriptOf } from "../proof/resolve/scripts";
import { evaluatorFor, withinLimits } from "../proof/tracked-calls";
import { Index } from "../reach";
import { Inquiry, type Reach } from "../reach/inquiry";
import { callPosition } from "../source/position";
import { parsePrograms } from "../source/programs";
import { calledName, isInvocation, isMember, memberName } from "../source/syntax";
import { outermost, type Place } from "../source/tree";
import { declaredNames, isTracked, usesAsValue } from "./mentions";
import { Explainer, type Reason } from "./reasons";

export interface Finding extends Reason {
  file: string;
  line: number;
  column: number;
  kind: "call" | "value" | "error";
}

export interface Report {
  findings: Finding[];
  /** How many calls are filled, of those and the calls that are listed. */
  filled: number;
  total: number;
}

type Found = Omit<Finding, "file">;

/** On the line itself, or alone on the line above. */
const SILENCER = /(?:\/\/|\/\*)\s*callsite-ignore\b/;
const SILENCES_NEXT = new RegExp(`^\\s*\\{?${SILENCER.source}`);

/** Why a use as a value loses the site, unless whoever gets it is known to fill its calls. */
function explainValue(
  { source, describer: d }: ReadFile,
  evaluator: Evaluator,
  use: Place,
): Reason | undefined {
  const { node, parent, key } = use;
  const isFunction = node.type.includes("Function");
  const name = isFunction ? "a tracked function" : source.text.of(node, 60);
  const method = key === "object" && isMember(parent?.node) ? memberName(parent.node) : undefined;
  if (method === "call" || method === "apply") {
    return {
      reason: `${name} is called through .${method}`,
      cure: "call it directly, or pass here() as its site",
    };
  }
  const call = key === "arguments" && isInvocation(parent?.node) ? parent.node : undefined;
  if (!call && parent?.node.type !== "JSXExpressionContainer") return undefined;
  const result = call && !d.uses.calls.has(call) ? describeInvocation(d, call) : undefined;
  if ((call && d.uses.calls.has(call)) || (result && isTracked(evaluator, result)))
    return undefined;
  if (isTracked(evaluator, describeContext(d, use))) return undefined;
  const cure = isFunction
    ? "name it, and call it from an arrow"
    : `call it from an arrow, as in (x) => ${name}(x)`;
  return { reason: `${name} is passed as a value, so its calls get the unknown site`, cure };
}

/** The files of one run, and the names of the tracked functions that they may reach. */
interface Run {
  reach: Reach;
  names: Set<string>;
}

/** What a build would ask if it filled calls across files, as it does unless it is told not to. */
const inquire = ({ reach }: Run, job: Job): Inquiry =>
  new Inquiry(reach, { ...job, options: [{ values: { crossFile: true }, folder: job.root }] });

function checkProgram(
  file: ReadFile,
  inquiry: Inquiry,
  names: ReadonlySet<string>,
): { found: Found[]; filled: number } {
  const { source, describer: d } = file;
  const isConfined = source.project.settings.crossFile === false;
  const calls = prove(file, isConfined ? undefined : inquiry);
  const evaluator = evaluatorFor(d, inquiry.verdict);
  const explainer = new Explainer(source, d, evaluator);
  const found: Found[] = [];

  const unfilled = source.tree.callsites.filter(
    (call) => !calls.has(call) && !d.uses.calls.has(call.node),
  );
  const provable = isConfined ? prove(file, inquiry) : undefined;
  for (const call of unfilled.filter(({ node }) => names.has(calledName(node) ?? ""))) {
    withinLimits(d, evaluator, () => {
      const why = provable?.has(call)
        ? { reason: "it is declared in another file", cure: "leave the option crossFile on" }
        : explainer.explain(call);
      const position = callPosition(call.node, source.code);
      if (why && position) found.push({ ...position, kind: "call", ...why });
    });
  }
  withinLimits(d, evaluator, () => {
    const inline = [...d.tracked.conventions.keys()].map((fn) => outermost(source.tree.at(fn)));
    for (const use of [...usesAsValue(d, evaluator, names), ...inline]) {
      const why = explainValue(file, evaluator, use);
      const { line, column } = (use.node.loc as t.SourceLocation).start;
      if (why) found.push({ line, column: column + 1, kind: "value", ...why });
    }
  });
  return { found, filled: calls.size };
}

function checkFile(path: string, run: Run): { found: Found[]; filled: number } {
  const job = jobOf(path, look(path).content, {});
  const inquiry = inquire(run, job);
  const words = new Set(inquiry.isClear ? job.code.match(/#?[\p{ID_Continue}$]+/gu) : []);
  if (inquiry.isClear && ![...run.names].some((name) => words.has(name)))
    return { found: [], filled: 0 };
  const results = withCodeFrames(job, () =>
    (scriptOf(path, job.code)?.takePrograms(!inquiry.isClear) ?? parsePrograms(path, job.code)).map(
      (one) => checkProgram(read(one, job), inquiry, run.names),
    ),
  );
  const lines = job.code.split(/\r\n|[\n\r\u2028\u2029]/);
  const isSilenced = ({ line }: Found): boolean =>
    SILENCER.test(lines[line - 1] ?? "") || SILENCES_NEXT.test(lines[line - 2] ?? "");
  const found = results.flatMap((result) => result.found).filter((one) => !isSilenced(one));
  found.sort((a, b) => a.line - b.line || a.column - b.column);
  return { found, filled: results.reduce((sum, { filled }) => sum + filled, 0) };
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
    cure: "mend it, so that the file can be checked",
  };
}

/** A call is suspect for bearing any tracked name, so all of those are learnt first. */
function learnNames(run: Run, paths: readonly string[]): void {
  const files = new Set(paths);
  for (const path of files) {
    const script = scriptAt(path);
    const { verdict, dependencies } = inquire(run, jobOf(path, script?.text ?? "", {}));
    for (const other of dependencies) files.add(other);
    if (!script || !verdict?.carrying.has(PACKAGE)) continue;
    const learn = (): void => {
      for (const { tree } of script.programs) {
        const d = describerOf(path, tree);
        const evaluator = evaluatorFor(d, verdict);
        for (const name of withinLimits(d, evaluator, () => declaredNames(d, evaluator)) ?? [])
          run.names.add(name);
      }
    };
    attempt(learn, "syntax");
  }
}

/** `onFile` is told how many files are done. */
export function check(paths: readonly string[], onFile: (done: number) => void): Report {
  const run: Run = { reach: { index: new Index(true) }, names: new Set() };
  learnNames(run, paths);

  const report: Report = { findings: [], filled: 0, total: 0 };
  paths.forEach((path, i) => {
    const file = forwardSlashes(relative(process.cwd(), path));
    let found: Found[];
    try {
      const result = checkFile(path, run);
      report.filled += result.filled;
      found = result.found;
    } catch (error) {
      if (error instanceof NativeError) throw error;
      found = [errorIn(path, error)];
    }
    report.findings.push(...found.map((one) => ({ file, ...one })));
    onFile(i + 1);
  });
  report.total = report.filled + report.findings.filter(({ kind }) => kind === "call").length;
  return report;
}
