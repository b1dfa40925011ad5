// `callsite-macro dumps`: finds the dumps that print, and takes them out of the sources.
import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { UsageError, warnOnce } from "../diagnostics";
import { isOversize, MAX_FILE_SIZE } from "../modules/scripts";
import { isExpected } from "../project/attempt";
import { withoutBom } from "../project/disk";
import { COMPONENT } from "../project/kinds";
import { manifestsAbove } from "../project/manifests";
import { PACKAGE } from "../project/package";
import { forwardSlashes, locateFile } from "../project/project-file";
import { save } from "../project/save";
import { findMacroUses, type MacroUses } from "../source/macro-uses";
import { parsePrograms, type Program } from "../source/programs";
import { MENTIONS_DUMP } from "../source/record";
import { callPosition } from "../source/position";
import type { Call } from "../source/syntax";
import { LABEL_LIMIT, TextReader } from "../source/text";
import type { Place } from "../source/tree";
import { goesWhole, unwrapping } from "./calls";
import { applyEdits, Text, type Edit } from "./edits";
import { importRemoval } from "./imports";

export interface Found {
  file: string;
  line: number;
  column: number;
  text: string;
}

export interface Report {
  dumps: Found[];
  /** The files that could not be read or written, and are as they were. */
  errors: { file: string; reason: string }[];
}

const PRINTS = /^dump(?:\.(?:changed|steps|time))?$/;

interface Read extends Program {
  uses: MacroUses;
  dumps: Place<Call>[];
}

/** One file, and how `dump` is named in it. */
class SourceWithDumps {
  readonly #globalDump: boolean;

  constructor(readonly path: string) {
    const { settings } = locateFile(path, process.cwd(), []);
    this.#globalDump = [settings, ...Object.values(settings.env ?? {})].some(
      (one) => one.globalDump,
    );
  }

  mayHaveDumps(code: string): boolean {
    if (this.#globalDump || code.includes(PACKAGE)) return true;
    if (
      /^\s*dump(?:\.\w+)?\(/m.test(code) &&
      !/\b(?:import|require|function|const|let|var)\b.*\bdump\b/.test(code)
    )
      warnOnce(
        `${this.path} seems to call a global dump. This command sees the option globalDump only in package.json.`,
        "global",
      );
    return false;
  }

  read(code: string): Read[] {
    return parsePrograms(this.path, code).map((program) => {
      const uses = findMacroUses(program.tree, { globalDump: this.#globalDump });
      const dumps = [...uses.calls.values()].flatMap(({ name, place }) =>
        PRINTS.test(name) ? place : [],
      );
      return {
        ...program,
        uses,
        dumps: dumps.sort((a, b) => Number(a.node.start) - Number(b.node.start)),
      };
    });
  }

  /** Works from the outside in, reading the text again after each round, so that the last one proves it whole. */
  without(code: string): string {
    const edits = this.read(code).flatMap((program) => this.#editsFor(code, program));
    return edits.length === 0 ? code : this.without(applyEdits(code, edits));
  }

  #editsFor(code: string, { tree, uses, dumps, comments }: Read): Edit[] {
    const text = new Text(code, comments);
    if (dumps.length === 0)
      return [importRemoval(text, tree, uses, this.#isModuleAnyway) ?? []].flat();
    const all = new Set<Place>(dumps);
    const isInner = ({ parent }: Place): boolean =>
      !!parent && (all.has(parent) || isInner(parent));
    const outermost = dumps.filter((call) => !isInner(call));
    // Whether a statement needs a semicolon before it is known only once its neighbours have gone.
    const whole = outermost
      .filter((call) => goesWhole(tree, call))
      .map(({ parent }) => parent as Place);
    const removed = new Set(whole.map(({ node }) => node));
    if (whole.length > 0)
      return whole.map((statement) => text.removal(statement, (node) => removed.has(node)));
    return outermost.flatMap((call) => unwrapping(text, tree, call));
  }

  get #isModuleAnyway(): boolean {
    const { path } = this;
    return (
      /\.m[jt]s$/.test(path) ||
      COMPONENT.test(path) ||
      manifestsAbove(dirname(path))[0]?.isModule === true
    );
  }
}

function dumpsIn(path: string, file: string, remove: boolean): Found[] {
  const bytes = readFileSync(path);
  const whole = bytes.toString();
  const code = withoutBom(whole);
  if (!MENTIONS_DUMP.test(code.replaceAll("\0", ""))) return [];
  const source = new SourceWithDumps(path);
  if (!source.mayHaveDumps(code.replaceAll("\0", ""))) return [];
  if (!isUtf8(bytes) || bytes.includes(0)) throw new UsageError("it is not UTF-8 text");
  if (isOversize(code)) throw new UsageError(`it is over ${MAX_FILE_SIZE}`);

  const found = source.read(code).flatMap(({ tree, dumps }) => {
    const reader = new TextReader(code, tree);
    return dumps.map(({ node }) => {
      const { line = 1, column = 1 } = callPosition(node, code) ?? {};
      return {
        file,
        line,
        column,
        text: reader.between(node.start ?? 0, node.end ?? 0, LABEL_LIMIT),
      };
    });
  });
  if (remove && found.length > 0)
    save(path, whole.slice(0, whole.length - code.length) + source.without(code));
  return found;
}

/** With `remove`, the dumps that are reported have been taken out. */
export function findDumps(paths: readonly string[], remove: boolean): Report {
  const report: Report = { dumps: [], errors: [] };
  for (const path of paths) {
    const file = forwardSlashes(relative(process.cwd(), path));
    try {
      for (const found of dumpsIn(path, file, remove)) report.dumps.push(found);
    } catch (error) {
      if (!isExpected(error, "syntax") && !isExpected(error, "missing")) throw error;
      report.errors.push({ file, reason: (error as Error).message });
    }
  }
  return report;
}
