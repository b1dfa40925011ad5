// The driver for hosts that have no Babel: source in, source out. The edits are spliced into the
// text, so types, JSX and everything else that we do not edit stay as written, each on its line.
import { UsageError } from "../diagnostics";
import { patch, type Output, type Splice } from "../emit/patch";
import { splicesOf } from "../emit/splice";
import { edit, locate, prove, read, type Input, type ReadFile } from "../engine";
import { attempt, digest, withoutBom } from "../project/file-cache";
import { withoutQuery, type ProjectFile } from "../project/project-file";
import {
  Modules,
  type AsyncResolver,
  type HostResolver,
  type Resolutions,
} from "../proof/resolve/modules";
import { importsMacros, mayNeedWork } from "../proof/resolve/summaries";
import { importsNothingTracked } from "../proof/screen";
import type { Suspects } from "../proof/survey";
import type { TrackedCalls } from "../proof/tracked-calls";
import { PACKAGE } from "../source/macro-uses";
import { COMPONENT, parsePrograms } from "../source/programs";
import { withCodeFrames } from "./code-frames";

export type { Output };

export interface Job extends Input {
  readonly filename: string;
  /** Set when a person reads the output, and no host comes after us to report a syntax error. */
  readonly standalone?: boolean;
  /** What a survey has found. It spares work, and leaves the facts short of what a cache needs. */
  readonly suspects?: Suspects | undefined;
}

/** What a host's caches and watchers need to know of a file. */
export interface Facts {
  /** The other scripts that the output depends on. */
  readonly dependencies: readonly string[];
  /** Where the `package.json` files that it depends on are, or may come to be. */
  readonly manifests: readonly string[];
  /** The imports that were followed to them. */
  readonly resolutions: Resolutions | undefined;
  /** Whether a file that does not exist yet, or the host's choice among files, could change it. */
  readonly unsettled: boolean;
  /** Whether the file was left alone because we cannot parse it. The host will have its say. */
  readonly unreadable: boolean;
  /** For cache keys: a digest of all that the output depends on, besides the file's own text. */
  readonly fingerprint: () => string;
}

export interface Result extends Facts {
  /** Unset if the file needs nothing. */
  readonly output: Output | undefined;
}

interface Proof {
  project?: ProjectFile;
  modules?: Modules | undefined;
  /** Each program in the file. Unset if it was not parsed, and `null` if it cannot be. */
  files?: readonly ReadFile[] | null;
  calls?: TrackedCalls[];
}

function parse(job: Job): ReadFile[] | null {
  try {
    const path = withoutQuery(job.filename);
    // After a component's own loader, only a script is left of it.
    const isBlock =
      COMPONENT.test(path) &&
      job.upstream?.saved !== undefined &&
      !/<\/script|^\s*---/.test(job.code);
    return parsePrograms(isBlock ? "block.ts" : path, job.code).map((program) =>
      read(program, job),
    );
  } catch (error) {
    if (error instanceof UsageError || job.standalone || importsMacros(job.code)) throw error;
    return null;
  }
}

/** A file is parsed only if its text and its imports leave something to find. `parsed` spares a second time. */
function attemptProof(
  job: Job,
  host: HostResolver | undefined,
  parsed?: readonly ReadFile[],
): Proof {
  const texts = [job.code, job.upstream?.saved ?? ""];
  if (!job.standalone && !texts.some(mayNeedWork)) return {};
  const modulesOf = ({ settings }: ProjectFile): Modules | undefined =>
    settings.crossFile === false ? undefined : new Modules(settings.alias, host);

  // Whatever goes wrong here is reported below, where a place can be shown.
  const mayClear =
    !parsed &&
    !job.standalone &&
    !job.upstream?.map &&
    !texts.some((text) => text.includes(PACKAGE));
  const located = mayClear ? attempt(() => locate(job)) : undefined;
  if (located) {
    const modules = modulesOf(located);
    const isClear = (text: string): boolean =>
      !modules || attempt(() => importsNothingTracked(text, located.path ?? "", modules)) === true;
    if (texts.every(isClear)) return { project: located, modules };
  }

  const files = parsed ?? parse(job);
  const project = files?.[0]?.source.project;
  if (!project) return { files };
  const modules = modulesOf(project);
  return {
    project,
    modules,
    files,
    calls: files.map((file) => prove(file, modules, job.suspects)),
  };
}

function factsOf(job: Job, { project, modules, files, calls = [] }: Proof): Facts {
  return {
    dependencies: modules?.dependencies ?? [],
    manifests: project?.manifests ?? [],
    resolutions: modules?.resolutions,
    unsettled: modules?.unsettled === true,
    unreadable: files === null,
    fingerprint() {
      const { version } = require("../../package.json") as { version: string };
      const filled = calls.map((one) =>
        [...one].map(([{ order }, convention]) => [order, convention]),
      );
      const facts = [
        version,
        job.production,
        job.instrumented,
        project?.file,
        project?.module,
        project?.settings,
        filled,
      ];
      return digest(JSON.stringify(facts));
    },
  };
}

function splicesFor(job: Job, file: ReadFile, calls: TrackedCalls): Splice[] {
  const { source } = file;
  const program = source.tree.root.node;
  const isModule = (): boolean => program.body.some(({ type }) => /^(?:Import|Export)/.test(type));
  const wasModule = !source.embedding && isModule();
  const changes = edit(file, calls, job);
  if (!changes) return [];
  // Without its only import, a host would take the file for a sloppy-mode script.
  if (wasModule && !isModule())
    program.body.unshift({ type: "ExportNamedDeclaration", specifiers: [] });
  return splicesOf(source, changes);
}

function outputOf(job: Job, { files, calls = [] }: Proof): Output | undefined {
  const splices = calls.flatMap((found, i) => splicesFor(job, files?.[i] as ReadFile, found));
  return splices.length > 0 ? patch(job.code, withoutQuery(job.filename), splices) : undefined;
}

/** The parser takes no shebang after a byte-order mark, and no host counts one as a column. */
const normal = (job: Job): Job => ({ ...job, code: withoutBom(job.code) });

const resultOf = (job: Job, proof: Proof): Result => ({
  ...factsOf(job, proof),
  output: outputOf(job, proof),
});

/** The facts alone, for a cache key. */
export function inspect(given: Job, host?: HostResolver): Facts {
  const job = normal(given);
  return withCodeFrames(job, () => factsOf(job, attemptProof(job, host)));
}

export function transform(given: Job, host?: HostResolver): Result {
  const job = normal(given);
  return withCodeFrames(job, () => resultOf(job, attemptProof(job, host)));
}

/** The engine is synchronous, so it goes as far as it can, waits for the host, and goes again. */
export async function transformAsync(given: Job, host: AsyncResolver): Promise<Result> {
  const job = normal(given);
  const answers = new Map<string, string | undefined>();
  const asked = new Map<string, Promise<unknown>>();
  const known: HostResolver = (...question) => {
    const key = question.join("\0");
    if (answers.has(key)) return answers.get(key);
    const ask = async (): Promise<unknown> =>
      answers.set(key, await host(...question).catch(() => undefined));
    if (!asked.has(key)) asked.set(key, ask());
    return null;
  };
  for (let proof: Proof = {}; ; await Promise.all(asked.values())) {
    proof = withCodeFrames(job, () => attemptProof(job, known, proof.files ?? undefined));
    if (!proof.modules?.waiting) return withCodeFrames(job, () => resultOf(job, proof));
  }
}
