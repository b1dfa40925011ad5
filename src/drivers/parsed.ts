// The engine, run on a text. The edits are spliced into it, so types, JSX and everything else that
// we do not edit stay as written, each on its line.
import { resolve } from "node:path";
import { patch, type Output, type Splice } from "../emit/patch";
import { splicesOf } from "../emit/splice";
import { edit, prove, read, type ReadFile } from "../engine";
import { warnOnce } from "../diagnostics";
import { summaryOf } from "../proof/describe/summarize";
import { isExpected } from "../project/attempt";
import { COMPONENT } from "../project/kinds";
import { importsMacros } from "../project/package";
import { withoutQuery } from "../project/project-file";
import { scriptOf } from "../modules/scripts";
import type { TrackedCalls } from "../proof/tracked-calls";
import { Inquiry } from "../reach/inquiry";
import { parsePrograms, requireImporter, type Program } from "../source/programs";
import type { Fills, Job } from "./text";

/** If the file may hand on what it imports, other files will ask what it does with that, so its summary is made now. */
export function programsOf({ filename, code, upstream, syntax }: Job, inquiry: Inquiry): Program[] {
  const path = withoutQuery(filename);
  // After a component's own loader, only a script is left of it.
  const isBlock =
    COMPONENT.test(path) && upstream?.saved !== undefined && !/<\/script|^\s*---/.test(code);
  if (isBlock || syntax) return parsePrograms(`block.${syntax ?? "ts"}`, code);
  const script = scriptOf(resolve(path), code);
  const programs = script?.take() ?? parsePrograms(path, code);
  if (script && inquiry.verdict?.onlyCalls === false) summaryOf(script, programs);
  if (COMPONENT.test(path)) requireImporter(code, programs);
  return programs;
}

/** `undefined` if the file cannot be parsed. A syntax error is for the host to report. */
function programsIfAny(job: Job, inquiry: Inquiry): Program[] | undefined {
  try {
    return programsOf(job, inquiry);
  } catch (error) {
    if (!isExpected(error, "syntax")) throw error;
    if (!inquiry.isClear && (error as Error).name === "RangeError")
      warnOnce(
        `${job.filename} is nested too deeply to be read, so its calls get the unknown site; split its deepest expression`,
      );
    return undefined;
  }
}

export class Parsed {
  /** Each program in the file. Unset if it cannot be parsed, and has no macros: the host will have its say. */
  readonly #files: ReadFile[] | undefined;
  #calls: TrackedCalls[] = [];

  constructor(
    private readonly job: Job,
    inquiry: Inquiry,
  ) {
    const isNeeded = job.standalone || importsMacros(job.code);
    const programs = isNeeded ? programsOf(job, inquiry) : programsIfAny(job, inquiry);
    this.#files = programs?.map((program) => read(program, job));
  }

  prove(inquiry: Inquiry): Fills {
    if (!this.#files) return null;
    this.#calls = this.#files.map((file) => prove(file, inquiry));
    return this.#calls.map((calls) =>
      [...calls].map(([{ order }, convention]) => [order, convention]),
    );
  }

  edit(): Output | undefined {
    const { code, filename } = this.job;
    const splices = (this.#files ?? []).flatMap((file, i) =>
      this.#splicesFor(file, this.#calls[i] as TrackedCalls),
    );
    return splices.length > 0 ? patch(code, withoutQuery(filename), splices) : undefined;
  }

  #splicesFor(file: ReadFile, calls: TrackedCalls): Splice[] {
    const { source } = file;
    const program = source.tree.root.node;
    const isModule = (): boolean =>
      program.body.some(({ type }) => /^(?:Import|Export)/.test(type));
    const wasModule = !source.embedding && isModule();
    const changes = edit(file, calls, this.job);
    if (!changes) return [];
    // Without its only import, a host would take the file for a sloppy-mode script.
    if (wasModule && !isModule())
      program.body.unshift({ type: "ExportNamedDeclaration", specifiers: [] });
    return splicesOf(source, changes);
  }
}
