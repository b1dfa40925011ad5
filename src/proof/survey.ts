// Spares a build the proofs that can find nothing. A call can be tracked only if its file imports,
// however indirectly, one that declares a tracked function, and either the call bears that function's
// name, or the function has escaped its name in a file on the way. Mostly the text alone tells.
import { ImportGraph, type GraphFile, type Resolving } from "./import-graph";
import type { Modules } from "./resolve/modules";
import { isInstalled } from "./resolve/summaries";

/** Which of a file's calls may be tracked: none, all, or those with these names or a computed one. */
export type Suspects = "none" | "all" | ReadonlySet<string>;

const MAY_DECLARE =
  /\b(?:caller(?:Of)?|currentFunction|mangledName|Caller(?:Args)?)\b|\bexport\s+type\s*\*/;
/** `handlers[key]()`, which bears no name. */
export const COMPUTED_CALL = String.raw`\][\s!)]*(?:\?\.)?[(\x60]`;
/** An import or export that renames nothing. */
const PLAIN_LIST = /\b(?:import|export)\s+(?:type\s+)?\{(?:(?!\bas\b)[^}])*\}/g;

/** A pattern for any one of the names, in JavaScript's syntax and Rust's. */
export const anyOf = (names: Iterable<string>): string =>
  [...names].map((name) => name.replace(/[\\^$.*+?()[\]{}|#-]/g, "\\$&")).join("|");

function spread(flagged: Set<GraphFile>, from: readonly GraphFile[]): void {
  const reached = new Set(from);
  for (const file of reached) {
    flagged.add(file);
    for (const importer of file.importers) if (!flagged.has(importer)) reached.add(importer);
  }
}

export class Survey {
  readonly names = new Set<string>();
  readonly graph: ImportGraph;
  /** The files that a tracked function may reach, and those that it may reach under another name. */
  readonly #fed = new Set<GraphFile>();
  readonly exposed = new Set<GraphFile>();
  readonly #mentioning = new Set<GraphFile>();
  #mention = /(?!)/;

  constructor(resolving: Resolving) {
    this.graph = new ImportGraph(resolving);
  }

  get modules(): Modules {
    return this.graph.modules;
  }

  /** `text` stands in for the file's own, the first time. */
  suspectsIn(path: string, text?: string): Suspects {
    const added = this.graph.add(path, text);
    if (added.length > 0) this.#survey(added);
    const file = this.graph.files.get(path) as GraphFile;
    return this.exposed.has(file) ? "all" : this.#mentioning.has(file) ? this.names : "none";
  }

  /** Whether a text has one of the names, or a call that has none. */
  isMentionedIn(text: string): boolean {
    return this.names.size > 0 && this.#mention.test(text);
  }

  /** No file that was known before imports one of these, so only these need be looked at. */
  #survey(added: readonly GraphFile[]): void {
    const escaping = added.filter(
      (file) => file.isUnsure || file.imports.some((one) => this.exposed.has(one)),
    );
    const feeding = added.filter((file) => file.imports.some((one) => this.#fed.has(one)));
    const readers = new Map<GraphFile, ReturnType<typeof readerOf>>();
    for (const file of added) {
      if (!file.code.includes("callsite.macro") || !MAY_DECLARE.test(file.code)) continue;
      const reader = readerOf(file, this.modules);
      const { names, escapes } = reader.declared();
      readers.set(file, reader);
      for (const name of names) this.names.add(name);
      if (escapes) escaping.push(file);
      if (escapes || names.size > 0) feeding.push(file);
    }
    spread(this.#fed, feeding);
    spread(this.exposed, escaping);

    const word = `(?<![\\w$])(?:${anyOf(this.names) || "(?!)"})(?![\\w$])`;
    this.#mention = new RegExp(`${word}|${COMPUTED_CALL}`);
    const isNotCalled = new RegExp(`(?<!</?)${word}(?!\\s*\\()`);
    for (const file of added) {
      if (this.#fed.has(file) && !this.exposed.has(file) && this.isMentionedIn(file.code)) {
        this.#mentioning.add(file);
        const mayEscape = isNotCalled.test(file.code.replace(PLAIN_LIST, ""));
        if (mayEscape && (readers.get(file) ?? readerOf(file, this.modules)).letsEscape(this.names))
          spread(this.exposed, [file]);
      }
      file.code = "";
      if (isInstalled(file.path)) file.text = "";
    }
  }
}

/** Loaded only if some file may declare a tracked function. */
const readerOf = (file: GraphFile, modules: Modules): import("./survey-reader").Reader =>
  (require("./survey-reader") as typeof import("./survey-reader")).readerOf(
    file.path,
    file.text,
    modules,
  );
