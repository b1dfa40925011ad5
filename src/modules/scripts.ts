// What is known of each file, for as long as it is unchanged. Files are never executed.
import { attempt } from "../project/attempt";
import { cached } from "../project/cache";
import { derived, digest, Snapshot } from "../project/disk";
import { COMPONENT, DECLARATION, isCompilable, TYPESCRIPT } from "../project/kinds";
import { importsMacros, isInstalled } from "../project/package";
import { nativeRecord } from "../source/native-record";
import type { Program } from "../source/programs";
import {
  emptyRecord,
  mayLeadOn,
  possibleImports,
  recordFrom,
  type ModuleRecord,
  type Reference,
} from "../source/record";

/** No larger file is parsed: its tree would need most of a gigabyte. */
const MAX_FILE_BYTES = 5 * 2 ** 20;
export const MAX_FILE_SIZE = `${MAX_FILE_BYTES / 2 ** 20} MiB`;
/** An installed script of this size that does not import the macros is a bundle, not a barrel. */
const BUNDLE_BYTES = 256 * 1024;
/** The trees that wait for their files' own edits hold some fifty times this much memory. */
const MAX_WAITING_LENGTH = 2 * 2 ** 20;

const COMPILED = /<unknown caller>|\b__esModule\b|^\/\/# sourceMappingURL=/m;
const UNMARKED_DECLARATION = /(?:^|[;}])[ \t]*(?:declare|interface|type)\s/m;

const parsing = (): typeof import("../source/programs") =>
  require("../source/programs") as typeof import("../source/programs");

const waiting = new Map<Script, Program[]>();
let waitingLength = 0;
let expectsEdits = false;

/** From now on, a tree that has been read is kept for its file's own edits. Babel brings a tree of its own for those. */
export function expectEdits(): void {
  expectsEdits = true;
}

function stopWaiting(script: Script): Program[] | undefined {
  const programs = waiting.get(script);
  if (waiting.delete(script)) waitingLength -= script.text.length;
  return programs;
}

export const isOversize = (code: string): boolean => Buffer.byteLength(code) > MAX_FILE_BYTES;

export const isBundle = (path: string, text: string): boolean =>
  text.length > BUNDLE_BYTES &&
  isInstalled(path) &&
  /\.[cm]?js$/.test(path) &&
  !importsMacros(text);

/** The programs of a text, to read but not to edit. `undefined` if it cannot be parsed. */
function parseToRead(path: string, code: string, inPlace: boolean): Program[] | undefined {
  if (!inPlace && TYPESCRIPT.test(path)) return undefined;
  return attempt(() => parsing().parsePrograms(path, code, { inPlace }), "syntax");
}

/** `parse` gives Babel's trees, which are needed only where oxc does not serve. */
function readRecord(
  path: string,
  code: string,
  parse: () => Program[] | undefined,
): ModuleRecord | null {
  const isComponent = COMPONENT.test(path);
  const scripts = isComponent ? parsing().scriptsOf(path, code) : code;
  let record = nativeRecord(path, scripts);
  if (!record) {
    const programs = parse();
    const roots = programs?.map(({ tree }) => tree.root.node);
    record = roots && recordFrom(roots, scripts, isComponent ? undefined : programs?.[0]?.comments);
  }
  if (!record) return null;
  // A component's compiler adds exports, and a declaration file may export what it does not mark.
  const hasMore = isComponent || (DECLARATION.test(path) && UNMARKED_DECLARATION.test(code));
  return { ...record, isOpen: record.isOpen || hasMore };
}

export class Script {
  readonly path: string;
  #digest: string | undefined;
  #possibleImports: Reference[] | undefined;
  #mayLeadOn: boolean | undefined;
  #record: ModuleRecord | null | undefined;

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

  /** Found without parsing. The record's imports are among them. */
  get possibleImports(): Reference[] {
    return (this.#possibleImports ??= possibleImports(this.text));
  }

  /** Whether to import it may bring another module into view. Found without parsing. */
  get mayLeadOn(): boolean {
    return (this.#mayLeadOn ??= mayLeadOn(this.text));
  }

  /** Whether some parser can read it. */
  get isReadable(): boolean {
    const { path, text } = this;
    if (this.#record === undefined)
      this.#record = cached(path, "record", text, () => readRecord(path, text, () => this.read()));
    return this.#record !== null;
  }

  /** Empty if the file is not readable. */
  get record(): ModuleRecord {
    return (this.isReadable && this.#record) || emptyRecord();
  }

  /** The file's programs, to read. They may then wait for its own edits. `undefined` if it cannot be parsed. */
  read(): Program[] | undefined {
    const { path, text } = this;
    const programs = stopWaiting(this) ?? parseToRead(path, text, true);
    if (!programs) return parseToRead(path, text, false);
    if (!expectsEdits || DECLARATION.test(path)) return programs;
    waiting.set(this, programs);
    waitingLength += text.length;
    for (const oldest of waiting.keys())
      if (waitingLength > MAX_WAITING_LENGTH) stopWaiting(oldest);
    return programs;
  }

  /** The file's programs, to edit. It throws if the file cannot be parsed. */
  take(): Program[] {
    return stopWaiting(this) ?? parsing().parsePrograms(this.path, this.text);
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

/** The record of a text that need not be the file's on disk. `undefined` if no parser can read it. */
export function recordOf(path: string, code: string): ModuleRecord | undefined {
  // oxc needs little memory for it, as it gives us no tree.
  if (isOversize(code)) return nativeRecord(path, code);
  const script = scriptOf(path, code);
  if (script) return script.isReadable ? script.record : undefined;
  const parse = (): Program[] | undefined =>
    parseToRead(path, code, true) ?? parseToRead(path, code, false);
  return (
    cached(path, "record of other text", code, () => readRecord(path, code, parse)) ?? undefined
  );
}
