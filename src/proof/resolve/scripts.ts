// What is known of each file, for as long as it is unchanged. Files are never executed.
import { attempt } from "../../project/attempt";
import { derived, digest, Snapshot } from "../../project/disk";
import { DECLARATION, isCompilable, TYPESCRIPT } from "../../project/kinds";
import { importsMacros, isInstalled } from "../../project/package";
import type { Program } from "../../source/programs";
import { recordOf, type ModuleRecord } from "../../source/record";
import { BUILTIN_PATH, BUILTIN_TEXT } from "../builtins";
import type { Exports } from "../describe/exports";
import type { Heir, Writes } from "../shapes";

export const MAX_FILE_BYTES = 5 * 2 ** 20;
/** An installed script of this size that does not import the macros is a bundle, not a barrel. */
const BUNDLE_BYTES = 256 * 1024;
/** The trees that wait for their files' own edits hold some fifty times this much memory. */
const MAX_WAITING_LENGTH = 2 * 2 ** 20;

const COMPILED = /<unknown caller>|\b__esModule\b|^\/\/# sourceMappingURL=/m;

export interface Summary extends Exports {
  path: string;
  writes: Writes;
  heirs: Heir[];
}

const describing = (): typeof import("../describe/summarize") =>
  require("../describe/summarize") as typeof import("../describe/summarize");

const parsing = (): typeof import("../../source/programs") =>
  require("../../source/programs") as typeof import("../../source/programs");

const waiting = new Map<Script, Program[]>();
let waitingLength = 0;

function stopWaiting(script: Script): Program[] | undefined {
  const programs = waiting.get(script);
  if (waiting.delete(script)) waitingLength -= script.text.length;
  return programs;
}

export const isBundle = (path: string, text: string): boolean =>
  text.length > BUNDLE_BYTES &&
  isInstalled(path) &&
  /\.[cm]?js$/.test(path) &&
  !importsMacros(text);

export class Script {
  readonly path: string;
  #digest: string | undefined;
  #record: ModuleRecord | undefined;
  #summary: Summary | undefined | null;

  constructor(readonly snapshot: Snapshot) {
    this.path = snapshot.path;
  }

  get isOversize(): boolean {
    return this.snapshot.size > MAX_FILE_BYTES;
  }

  /** Empty for a file that is not to be read. */
  get text(): string {
    return this.isOversize || this.isBundle ? "" : this.snapshot.content;
  }

  get isBundle(): boolean {
    const { size } = this.snapshot;
    return size > BUNDLE_BYTES && !this.isOversize && isBundle(this.path, this.snapshot.content);
  }

  /** Whether it bears a compiler's marks. */
  get isOutput(): boolean {
    return COMPILED.test(this.text);
  }

  get digest(): string {
    return (this.#digest ??= digest(this.text));
  }

  get record(): ModuleRecord {
    return (this.#record ??= recordOf(this.path, this.text));
  }

  /** Parses the file, the first time. `undefined` if that fails. */
  get summary(): Summary | undefined {
    if (this.#summary === undefined && this.text !== "") {
      const parse = (inPlace: boolean): Program[] | undefined =>
        attempt(() => parsing().parsePrograms(this.path, this.text, inPlace), "syntax");
      const programs = parse(true);
      this.#summarize(programs ?? (TYPESCRIPT.test(this.path) ? [] : parse(false)));
      if (programs && !DECLARATION.test(this.path)) this.#keep(programs);
    }
    return this.#summary ?? undefined;
  }

  /** The file's programs, to read. */
  get programs(): Program[] {
    const programs = this.takePrograms(false);
    this.#keep(programs);
    return programs;
  }

  /** The file's programs, to edit. If it `isWanted`, the summary is made of them first. */
  takePrograms(isWanted: boolean): Program[] {
    const programs = stopWaiting(this) ?? parsing().parsePrograms(this.path, this.text);
    if (isWanted && this.#summary === undefined) this.#summarize(programs);
    return programs;
  }

  #summarize([main]: readonly Program[] = []): void {
    this.#summary =
      (main && attempt(() => describing().summarize(this.path, main.tree), "syntax")) ?? null;
  }

  #keep(programs: Program[]): void {
    waiting.set(this, programs);
    waitingLength += this.text.length;
    for (const oldest of waiting.keys())
      if (waitingLength > MAX_WAITING_LENGTH) stopWaiting(oldest);
  }
}

const scripts = derived((snapshot) => (snapshot.isFile ? new Script(snapshot) : undefined));

export const scriptAt = (path: string): Script | undefined =>
  isCompilable(path) ? scripts(path) : undefined;

/** The file at `path`, if `code` is its text. */
export function scriptOf(path: string, code: string): Script | undefined {
  const script = scriptAt(path);
  return script?.text === code ? script : undefined;
}

let builtins: Record<"globals" | "react", Summary> | undefined;

export function builtinSummary(name: "globals" | "react"): Summary {
  if (!builtins) {
    const tree = parsing().parseMain(BUILTIN_PATH, BUILTIN_TEXT);
    const globals = describing().summarize(BUILTIN_PATH, tree);
    builtins = {
      globals,
      react: { ...globals, named: new Map(), commonjs: globals.named.get("React") },
    };
  }
  return builtins[name];
}
