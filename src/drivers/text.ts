// The driver for hosts that have no Babel: source in, source out. It asks the index and the cache
// first, and loads the engine only for a file that neither can answer for.
import { randomUUID } from "node:crypto";
import { UsageError, warnOnce, withWarnings, type Warning } from "../diagnostics";
import type { Output } from "../emit/patch";
import type { Input } from "../engine";
import { Answer, isWaiting, use } from "../project/answers";
import { attempt, isExpected } from "../project/attempt";
import { Entry } from "../project/cache";
import { digest, withoutBom } from "../project/disk";
import { buildId, importsMacros } from "../project/package";
import { sinksOf } from "../project/sinks";
import type { Convention } from "../proof/conventions";
import type { Import } from "../modules/links";
import { followedFor } from "../modules/modules";
import { expectEdits, isOversize, MAX_FILE_SIZE, type Script } from "../modules/scripts";
import { keyOf } from "../reach/carrying";
import { Inquiry, UNHOSTED, type Reach } from "../reach/inquiry";
import { Verdict } from "../reach/verdict";
import { mayNeedWork } from "../source/record";
import { withCodeFrames } from "../source/code-frames";
import { Parsed } from "./parsed";

export type { Output };

export interface Job extends Input {
  readonly filename: string;
  /** Set when a person reads the output, and no host comes after us to report a syntax error. */
  readonly standalone?: boolean;
  /** The extension whose syntax the file has, if the host does not go by its name. */
  readonly syntax?: string | undefined;
}

/** What a host's caches and watchers need to know of a file. */
export interface Facts {
  /** For cache keys: a digest of all that the output depends on, besides the file's own text. */
  readonly fingerprint: string;
  /** Set if the file needs work and cannot be parsed. Its fingerprint then matches no other. */
  readonly isUnreadable?: boolean;
  /** Unset for a file that imports nothing. */
  readonly inquiry?: Inquiry;
  /** All that was read for these facts. */
  readonly answer: Answer<unknown>;
  /** The part of that which was read to prove the file's calls, if any was. */
  readonly proof?: Answer<unknown> | undefined;
}

export interface Result extends Facts {
  /** Unset if the file needs nothing. */
  readonly output?: Output | undefined;
  /** A host that keeps the output is to give these again when it uses that. */
  readonly warnings?: Warning[] | undefined;
}

/** Where each call stands that is filled, and how. `null` if the file cannot be parsed. */
export type Fills = [order: number, convention: Convention][][] | null;

interface Proof {
  fills: Fills;
  /** Unset if no one has asked for it yet. */
  output?: Output | null;
  warnings?: Warning[];
}

/** A proof as it is kept on disk, with each import that it followed and what it found there. */
type Stored = [Proof, followed: [written: Import, found: string][]];

const contentsOf = (scripts: readonly (Script | undefined)[]): string =>
  scripts.map((script) => script && script.path + script.digest).join();

/** The engine is synchronous, so a compilation goes as far as it can, waits for the host, and goes again. */
class Compilation {
  readonly job: Job;
  #parsed: Parsed | undefined;
  #steps = 0;

  constructor(
    given: Job,
    private readonly reach: Reach,
    private readonly wantsOutput: boolean,
  ) {
    expectEdits();
    // The parser takes no shebang after a byte-order mark, and no host counts one as a column.
    this.job = { ...given, code: withoutBom(given.code) };
  }

  get #purpose(): string {
    return JSON.stringify([this.wantsOutput, this.job.mode, this.#steps++]);
  }

  /** Gives what the host has yet to answer, if there is anything. */
  step(): Result | Promise<unknown>[] {
    const answer = new Answer(() => withCodeFrames(this.job, () => this.#run()));
    if (!answer.value || answer.questions.size > 0) return [...answer.questions];
    this.reach.index.note(answer);
    return { ...answer.value, answer };
  }

  #run(): Omit<Result, "answer"> | undefined {
    const { job } = this;
    if (!job.standalone && !mayNeedWork(job.code)) return { fingerprint: "" };
    const inquiry = new Inquiry(this.reach, job, this.#purpose);
    const { project, verdict } = inquiry;
    if (isWaiting()) return undefined;

    const namesUs = inquiry.mayHaveMacros;
    const sinks = project && namesUs && sinksOf(project);
    const mode = [buildId(), job.production, job.instrumented, job.syntax];
    const own = JSON.stringify([mode, project?.file, project?.module, project?.settings, sinks]);
    const resultOf = ({ fills, output, warnings }: Proof): Omit<Result, "answer"> => ({
      // Only the host may know the syntax of a file that we cannot parse, so that is never reused.
      fingerprint: fills ? digest(own + JSON.stringify(fills.flat())) : randomUUID(),
      isUnreadable: !fills,
      inquiry,
      output: output ?? undefined,
      warnings,
    });
    const isAsWritten = !job.standalone && !job.upstream?.map;
    const hasMacros = this.wantsOutput && (namesUs || inquiry.hasLogs);
    if (inquiry.isClear && isAsWritten && !hasMacros) return resultOf({ fills: [] });

    if (isOversize(job.code)) {
      if (inquiry.isClear && !importsMacros(job.code)) {
        if (inquiry.hasLogs)
          warnOnce(
            `${job.filename} is over ${MAX_FILE_SIZE}, so its log calls get no place; split it, or list it in the option locateExclude`,
          );
        return resultOf({ fills: [] });
      }
      throw new UsageError(
        `${job.filename} is over ${MAX_FILE_SIZE}, which is more than callsite.macro compiles. ` +
          "Move its macros and its calls of functions that ask for their caller to a smaller file.",
      );
    }

    const seen = verdict && !verdict.isClear && [keyOf(verdict.carrying), contentsOf(verdict.view)];
    const entry =
      project?.path && isAsWritten && job.upstream?.saved === undefined
        ? new Entry<Stored>(
            project.path,
            `proof ${mode.join()} ${!!job.forBrowser}`,
            own + JSON.stringify(seen) + job.code,
          )
        : undefined;
    const proof = this.#stored(entry, verdict) ?? this.#prove(entry, inquiry);
    return proof?.value && { ...resultOf(proof.value), proof };
  }

  #stored(entry: Entry<Stored> | undefined, verdict?: Verdict): Answer<Proof> | undefined {
    const [proof, followed = []] = entry?.read() ?? [];
    if (!proof || (this.wantsOutput && proof.output === undefined)) return undefined;
    const holds = ([written, found]: Stored[1][number]): boolean =>
      contentsOf(verdict?.modules.load(...written) ?? []) === found;
    const answer = new Answer(() => followed.every(holds) && proof);
    return use(answer) ? (answer as Answer<Proof>) : undefined;
  }

  #prove(
    entry: Entry<Stored> | undefined,
    inquiry: Inquiry,
  ): Answer<Proof | undefined> | undefined {
    if (isWaiting()) return undefined;
    const answer = new Answer(() => {
      const [proof, warnings] = withWarnings(() => this.#runEngine(inquiry));
      return proof && { ...proof, warnings };
    });
    const proof = use(answer);
    // A warning is due again next time.
    if (proof?.fills && proof.warnings.length === 0)
      entry?.write([
        proof,
        followedFor(answer).map(({ written, scripts }) => [written, contentsOf(scripts)]),
      ]);
    return answer;
  }

  #runEngine(inquiry: Inquiry): Proof | undefined {
    const { Parsed } = require("./parsed") as typeof import("./parsed");
    const parsed = (this.#parsed ??= new Parsed(this.job, inquiry));
    const fills = parsed.prove(inquiry);
    if (isWaiting()) return undefined;
    return { fills, output: this.wantsOutput ? (parsed.edit() ?? null) : undefined };
  }
}

async function finish(compilation: Compilation): Promise<Result> {
  for (;;) {
    const result = compilation.step();
    if (!Array.isArray(result)) return result;
    await Promise.all(result);
  }
}

/** For a host that answers at once. */
export function transform(job: Job, reach = UNHOSTED): Result {
  reach.index.begin();
  return new Compilation(job, reach, true).step() as Result;
}

export function transformAsync(job: Job, reach: Reach): Promise<Result> {
  reach.index.begin();
  return finish(new Compilation(job, reach, true));
}

/** The facts alone. `undefined` if the file has an error, or the host has yet to answer. */
export function inspect(job: Job, reach: Reach): Facts | undefined {
  const result = attempt(() => new Compilation(job, reach, false).step(), "syntax");
  return Array.isArray(result) ? undefined : result;
}

/** A file that has an error gets a fingerprint that matches none. */
export function fingerprintOf(job: Job, reach: Reach): string {
  reach.index.begin();
  return inspect(job, reach)?.fingerprint ?? randomUUID();
}

/** The facts alone. `undefined` if the file has an error. */
export const inspectAsync = (job: Job, reach: Reach): Promise<Facts | undefined> =>
  finish(new Compilation(job, reach, false)).catch((error: unknown) =>
    isExpected(error, "syntax") ? undefined : Promise.reject(error as Error),
  );
