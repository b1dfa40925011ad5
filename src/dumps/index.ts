// `callsite-macro dumps`: finds the dumps that print, and takes them out of the sources.
import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import type * as t from "@babel/types";
import { UsageError } from "../diagnostics";
import { isOversize, MAX_FILE_SIZE } from "../modules/scripts";
import { isExpected } from "../project/attempt";
import { withoutBom } from "../project/disk";
import { forwardSlashes } from "../project/slashes";
import { saveSource } from "../project/save";
import { callPosition } from "../source/position";
import { nodeAt } from "../source/programs";
import { MENTIONS_DUMP } from "../source/record";
import { LABEL_LIMIT, TextReader } from "../source/text";
import { rangeOf } from "./edits";
import { SourceWithDumps, type Read } from "./source";

export interface Found {
  file: string;
  line: number;
  column: number;
  text: string;
}

export interface Report {
  dumps: Found[];
  /** What removing has left for the user to look at, at its place in the new text. */
  kept: (Found & { kind: "effect" | "template" })[];
  /** The files that could not be read or written, and are as they were. */
  errors: { file: string; reason: string }[];
}

function startOf({ loc }: t.Node): { line: number; column: number } {
  return { line: loc?.start.line ?? 1, column: (loc?.start.column ?? 0) + 1 };
}

function callsOf(file: string, { code, tree, dumps }: Read): Found[] {
  const reader = new TextReader(code, tree);
  return dumps.map(({ place: { node } }) => ({
    file,
    ...(callPosition(node, code) ?? startOf(node)),
    text: reader.between(...rangeOf(node), LABEL_LIMIT),
  }));
}

const templateCallsOf = (file: string, { code, inTemplate }: Read): Found[] =>
  inTemplate.map(({ path, index }) => ({
    file,
    ...startOf(nodeAt(code, index)),
    text: `${path.join(".")}(…)`,
  }));

function keptOf(file: string, program: Read): Report["kept"] {
  const reader = new TextReader(program.code, program.tree);
  const statements = program.kept
    .toSorted((a, b) => Number(a.start) - Number(b.start))
    .map((node) => ({
      file,
      ...startOf(node),
      text: reader.between(...rangeOf(node), LABEL_LIMIT),
    }));
  return [
    ...statements.map((found) => ({ ...found, kind: "effect" as const })),
    ...templateCallsOf(file, program).map((found) => ({ ...found, kind: "template" as const })),
  ];
}

function dumpsIn(path: string, file: string, remove: boolean): Omit<Report, "errors"> | undefined {
  const bytes = readFileSync(path);
  const whole = bytes.toString();
  const code = withoutBom(whole);
  if (!MENTIONS_DUMP.test(code.replaceAll("\0", ""))) return undefined;
  const source = new SourceWithDumps(path);
  if (!source.mayHaveDumps(code.replaceAll("\0", ""))) return undefined;
  if (!isUtf8(bytes) || bytes.includes(0)) throw new UsageError("it is not UTF-8 text");
  if (isOversize(code)) throw new UsageError(`it is over ${MAX_FILE_SIZE}`);

  const programs = source.read(code);
  const dumps = programs.flatMap((program) => callsOf(file, program));
  if (!remove)
    return {
      dumps: [...dumps, ...programs.flatMap((program) => templateCallsOf(file, program))],
      kept: [],
    };
  const results = dumps.length > 0 ? source.withoutDumps(programs) : programs;
  if (dumps.length > 0)
    saveSource(path, whole.slice(0, whole.length - code.length) + (results[0] as Read).code);
  return { dumps, kept: results.flatMap((program) => keptOf(file, program)) };
}

/** With `remove`, the dumps that are reported have been taken out. */
export function findDumps(paths: readonly string[], remove: boolean): Report {
  const report: Report = { dumps: [], kept: [], errors: [] };
  for (const path of paths) {
    const file = forwardSlashes(relative(process.cwd(), path));
    try {
      const { dumps = [], kept = [] } = dumpsIn(path, file, remove) ?? {};
      for (const found of dumps) report.dumps.push(found);
      for (const found of kept) report.kept.push(found);
    } catch (error) {
      if (!isExpected(error, "syntax") && !isExpected(error, "missing")) throw error;
      report.errors.push({ file, reason: (error as Error).message });
    }
  }
  return report;
}
