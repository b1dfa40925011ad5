import type * as t from "@babel/types";
import { claimsPurity } from "../source/annotations";
import type { SourceFile } from "../source/source-file";
import { append, isUnused, type Place } from "../source/tree";
import { annotationsOf, claimsAbout, detach } from "./annotations";
import * as b from "./build";
import { avoidNewDirective, read, removeAll, statementsOf, write } from "./containers";
import { copyHelper, isHelperName, type HelperName } from "./helpers";
import { declareTemporaries, homeOf, type Home } from "./temporaries";

/** Makes a node when the edits are applied. Each call gives a fresh one. */
export type Build = () => t.Expression;

interface Edit {
  place: Place;
  change: (current: never) => t.Node;
}

/**
 * Collects edits while the AST is still as written, then applies them from the inside out. So every
 * fact is read from the user's own code, and an error leaves the file untouched.
 *
 * `replace`, `remove` and `drop` plan edits. The other methods are for use inside an edit.
 */
export class Editor {
  /** Functions whose parameters have moved into their bodies. */
  readonly reshaped = new Set<t.Node>();

  /** The helpers and imports that were added at the top level. */
  readonly added: t.Statement[] = [];

  /** The comments that have lost what they were about. */
  readonly orphans = new Set<t.Comment>();

  readonly #annotated = new Set<Place>();
  readonly #edits: Edit[] = [];
  readonly #removed: Place[] = [];
  readonly #dropped = new Set<Place>();
  readonly #prologues = new Map<Place, t.Statement[]>();
  readonly #temporaries = new Map<Place, Home & { names: string[] }>();
  readonly #shared = new Map<string, string>();
  readonly #suffixes = new Map<string, number>();
  #taken: Set<string> | undefined;

  constructor(private readonly source: SourceFile) {}

  /** `change` gets the node at `place` once its children, and earlier edits to it, are done. */
  replace<N extends t.Node = t.Expression>(place: Place, change: (current: N) => t.Node): void {
    this.#edits.push({ place, change });
  }

  /** Removes a statement or declarator. */
  remove(place: Place): void {
    this.#removed.push(place);
    this.#orphan(place, annotationsOf(place));
  }

  /** Notes that `call` is a macro's, and will not be the call that it was. */
  expands(call: Place): void {
    this.#orphan(call, claimsAbout(call));
  }

  #orphan(place: Place, comments: readonly t.Comment[]): void {
    if (comments.length > 0) this.#annotated.add(place);
    for (const comment of comments) this.orphans.add(comment);
  }

  /** Replaces an expression, and leaves nothing of what was in it. */
  drop(place: Place, value?: string): void {
    this.#dropped.add(place);
    if (place.parent && isUnused(place)) this.remove(place.parent);
    else this.replace(place, () => b.literal(value));
  }

  /** A name that the file does not use. */
  uniqueName(hint: string): string {
    const taken = (this.#taken ??= new Set(this.source.tree.identifiers.map((p) => p.node.name)));
    let suffix = this.#suffixes.get(hint) ?? 1;
    let name = suffix === 1 ? hint : `${hint}${suffix}`;
    while (taken.has(name)) name = `${hint}${++suffix}`;
    this.#suffixes.set(hint, suffix);
    taken.add(name);
    return name;
  }

  /** A variable that belongs to one evaluation of the expression at `place`. */
  temporary(place: Place, hint: string): string {
    const home = homeOf(place);
    const entry = this.#temporaries.get(home.place) ?? { ...home, names: [] };
    this.#temporaries.set(home.place, entry);
    const name = this.uniqueName(`_${hint}`);
    entry.names.push(name);
    return name;
  }

  /** Adds statements to the start of a function or block. */
  prepend(place: Place, ...statements: t.Statement[]): void {
    for (const statement of statements) append(this.#prologues, place, statement);
  }

  /** A global such as `console`, reached even where a variable hides it. */
  global(place: Place, name: string): t.Expression {
    return place.scope.lookup(name) ? b.member(b.id("globalThis"), name) : b.id(name);
  }

  /** React Compiler takes `undefined` as a parameter's default, but not `void 0`. */
  undefined(place: Place): t.Expression {
    return place.scope.lookup("undefined") ? b.literal(undefined) : b.id("undefined");
  }

  /** The name of a top-level declaration, which `make` supplies the first time it is asked for. */
  shared(hint: string, make: (name: string) => t.Statement): t.Identifier {
    let name = this.#shared.get(hint);
    if (name === undefined) {
      // A jest.mock() factory may use only those outer variables whose names begin with "mock".
      const prefix = /\bjest\s*\.mock\(/.test(this.source.code) ? "mock_" : "_";
      this.#shared.set(hint, (name = this.uniqueName(prefix + hint)));
      this.added.push(make(name));
    }
    return b.id(name);
  }

  helper(name: HelperName): t.Identifier {
    const link = (free: string): t.Expression =>
      isHelperName(free) ? this.helper(free) : this.global(this.source.tree.root, free);
    return this.shared(name, () => copyHelper(name, link));
  }

  callHelper(name: HelperName, ...args: b.Argument[]): t.CallExpression {
    return b.call(this.helper(name), ...args);
  }

  /** Whether there was anything to do. */
  apply(): boolean {
    detach(this.orphans, this.#annotated);
    const edits = this.#edits.filter(({ place }) => !this.#isDropped(place));
    for (const { place, change } of edits.sort((x, y) => x.place.order - y.place.order)) {
      const before = read(place);
      const after = change(before as never);
      if (after !== before) write(place, inherit(place.node, after));
    }
    const homes = [...this.#temporaries.values()];
    for (const home of homes) if (home.kind !== "block") declareTemporaries(home, home.names);
    removeAll(this.#removed);
    for (const place of [...this.#removed, ...edits.map((edit) => edit.place.parent)]) {
      avoidNewDirective(place?.parent?.node);
    }
    for (const [place, statements] of this.#prologues) {
      statementsOf(place.node).unshift(...statements);
    }
    for (const home of homes) if (home.kind === "block") declareTemporaries(home, home.names);
    this.#addShared();
    return edits.length + this.#removed.length > 0;
  }

  /** Whether the edits declared no variable or import, and took no code away. */
  get keptScopes(): boolean {
    const declared = this.#prologues.size + this.#temporaries.size + this.#dropped.size > 0;
    return !declared && this.added.every(({ type }) => type === "FunctionDeclaration");
  }

  #isDropped(place: Place): boolean {
    if (this.#dropped.size === 0) return false;
    for (let at = place.parent; at; at = at.parent) if (this.#dropped.has(at)) return true;
    return false;
  }

  /** Functions are hoisted, so they go below the user's code. Imports load after the user's own. */
  #addShared(): void {
    const { body } = this.source.tree.root.node;
    for (const statement of this.added) {
      const isImport = statement.type === "ImportDeclaration";
      const last = isImport ? body.findLastIndex(({ type }) => type === statement.type) : Infinity;
      body.splice(last + 1, 0, statement);
    }
  }
}

/** Coverage tools count each `||`, `&&` and `?:` that has a position as a branch of the user's. */
function inherit(origin: t.Node, node: t.Node): t.Node {
  const isBranch = node.type === "LogicalExpression" || node.type === "ConditionalExpression";
  // An annotation stays with its call, which may be inside what replaces it.
  const comments = origin.leadingComments?.filter((comment) => !claimsPurity(comment));
  if (comments?.length) node.leadingComments ??= comments;
  return isBranch ? node : b.at(origin, node);
}
