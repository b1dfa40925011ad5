import type * as t from "@babel/types";
import { append } from "../project/maps";
import { claimsPurity } from "../source/annotations";
import type { SourceFile } from "../source/source-file";
import { isFunction } from "../source/syntax";
import { enclosingParam, isUnused, type Children, type Place } from "../source/tree";
import { annotationsOf, claimsAbout, detach } from "./annotations";
import * as b from "./build";
import { avoidNewDirective, read, removeAll, statementsOf, write } from "./containers";
import { copyHelper, inBrowser, inlineHelper, isHelperName, type HelperName } from "./helpers";
import { hasMockFactory, hasWorklets, hookAround, isMovedOut, unreplaceable } from "./neighbours";
import { styleConstant } from "./style";
import { declareTemporaries, homeOf, type Home } from "./temporaries";

/** Makes a node when the edits are applied. Each call gives a fresh one. */
export type Build = () => t.Expression;

interface Edit {
  place: Place;
  change: (current: never) => t.Node;
}

/** What the edits did, for the driver that has to account for it. */
export interface Changes {
  /** For each node around an edit, the children that it had. */
  readonly before: ReadonlyMap<t.Node, Map<string, Children>>;
  /** The helpers that follow the user's code. */
  readonly appended: ReadonlySet<t.Node>;
  /** The comments that have lost what they were about. */
  readonly orphans: ReadonlySet<t.Comment>;
  /** The functions whose parameters were gathered into a pattern. */
  readonly reshaped: ReadonlySet<t.Node>;
  /** Whether no variable or import was declared, and no code was taken away. */
  readonly keptScopes: boolean;
}

/**
 * Collects edits while the AST is still as written, then applies them from the inside out. So every
 * fact is read from the user's own code, and an error leaves the file untouched.
 *
 * `replace`, `remove` and `drop` plan edits. The other methods are for use inside an edit.
 */
export class Editor {
  readonly reshaped = new Set<t.Node>();

  /** The helpers and imports for the top level, each after those that it uses. */
  readonly #added: t.Statement[] = [];
  readonly #orphans = new Set<t.Comment>();
  readonly #annotated = new Set<Place>();
  readonly #edits: Edit[] = [];
  readonly #removed: Place[] = [];
  readonly #dropped = new Set<Place>();
  readonly #prologues = new Map<Place, t.Statement[]>();
  readonly #temporaries = new Map<Place, Home & { names: string[] }>();
  readonly #shared = new Map<string, string>();
  readonly #suffixes = new Map<string, number>();
  #taken: Set<string> | undefined;
  #prefix: string | undefined;
  #hasWorklets: boolean | undefined;
  /** Where the edit that is being applied is. */
  #current: Place | undefined;

  constructor(
    private readonly source: SourceFile,
    private readonly mode: { production: boolean; forBrowser?: boolean | undefined },
  ) {}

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
    for (const comment of comments) this.#orphans.add(comment);
  }

  /** Replaces an expression, and leaves nothing of what was in it. */
  drop(place: Place, value: Build = () => b.literal(undefined)): void {
    this.#dropped.add(place);
    if (place.parent && isUnused(place)) this.remove(place.parent);
    else this.replace(place, value);
  }

  /** A name that the file does not use. */
  uniqueName(hint: string): string {
    const { identifiers } = this.source.tree;
    const taken = (this.#taken ??= new Set(identifiers.map(({ node }) => node.name)));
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
      this.#shared.set(hint, (name = this.#topLevelName(hint)));
      this.#added.push(make(name));
    }
    return b.id(name);
  }

  #topLevelName(hint: string): string {
    return this.uniqueName(
      (this.#prefix ??= hasMockFactory(this.source.tree) ? "mock_" : "_") + hint,
    );
  }

  /** A value that holds the line of `place`. It is kept out of the text that Fast Refresh compares. */
  located(place: Place, value: t.Expression): t.Expression {
    const hook = this.mode.production || this.#isCutOff ? undefined : hookAround(place);
    if (hook === undefined) return value;
    const name = this.#topLevelName(`siteOf_${hook}`);
    this.#added.push(b.getter(name, value));
    return b.call(b.id(name));
  }

  /** A value that is made once, when it is first needed. */
  constant(hint: string, value: t.Expression): t.Expression {
    return this.#isCutOff ? value : b.call(this.constantGetter(hint, value));
  }

  /** A function that gives such a value. A function is hoisted, as a constant is not. */
  constantGetter(hint: string, value: t.Expression): t.Expression {
    if (this.#isCutOff) return b.arrow([], value);
    const name = this.#topLevelName(hint.replace(/[^\w$]/g, ""));
    const kept = (): t.MemberExpression => b.member(b.id(name), "value");
    this.#added.push(b.getter(name, b.logical(kept(), "||", b.assign(kept(), value))));
    return b.id(name);
  }

  /** The text of the user's code at `place`, as a string or a list of them. */
  quote(place: Place, text: string | readonly string[]): t.Expression {
    if (typeof text !== "string") return b.array(text.map((one) => this.quote(place, one)));
    const parts = unreplaceable(text, this.source.tree, place);
    return parts.length > 1 ? b.joined(parts) : b.literal(text);
  }

  /** Whether the code being edited will run where it cannot see the file's top level. */
  get #isCutOff(): boolean {
    const at = this.#current;
    if (!at) return false;
    // On its own thread, a worklet's parameters can see nothing outside it.
    const isInList = this.reshaped.has(at.node) || !!enclosingParam(at);
    return (
      (isInList && (this.#hasWorklets ??= hasWorklets(this.source.tree))) ||
      isMovedOut(this.source, at)
    );
  }

  /** A function that gives `value`, and is the same one for each `hint`. */
  getter(hint: string, value: Build): t.Expression {
    return this.#isCutOff
      ? b.arrow([], value())
      : this.shared(hint, (name) => b.getter(name, value()));
  }

  helper(name: HelperName): t.Expression {
    const at = this.#current;
    const outside = (place: Place, free: string): t.Expression =>
      styleConstant(free, this.source.project.settings) ?? this.global(place, free);
    const { forBrowser = false } = this.mode;
    if (at && this.#isCutOff) return inlineHelper(name, (free) => outside(at, free));
    const link = (free: string): t.Expression =>
      isHelperName(free)
        ? this.helper(forBrowser ? inBrowser(free) : free)
        : outside(this.source.tree.root, free);
    return this.shared(name, () => copyHelper(name, link));
  }

  /** A helper that needs no other, written where it is used. With a name, a bundler that keeps names would wrap it. */
  anonymousHelper(name: HelperName, place: Place): t.Expression {
    const link = (free: string): t.Expression =>
      free === name ? b.id("") : this.global(place, free);
    return Object.assign(copyHelper(name, link), {
      type: "FunctionExpression",
      id: null,
    }) as t.Node as t.Expression;
  }

  /** An argument that is `undefined` is left out, if it is among the last. */
  callHelper(name: HelperName, ...args: (b.Argument | undefined)[]): t.CallExpression {
    const given = args.slice(0, args.findLastIndex((arg) => arg) + 1);
    return b.call(this.helper(name), ...given.map((arg) => arg ?? b.literal(undefined)));
  }

  /** Changes the AST. Gives `undefined` if there was nothing to do. */
  apply(): Changes | undefined {
    const edits = this.#edits.filter(({ place }) => !this.#isDropped(place));
    const touched = [...this.#removed, ...edits.map(({ place }) => place)];
    if (touched.length === 0) return undefined;
    const before = new Map<t.Node, Map<string, Children>>();
    for (const place of touched) {
      // An edit to a function may add to its body.
      const inner = isFunction(place.node) ? this.source.tree.at<t.Node>(place.node.body) : place;
      for (let at: Place | undefined = inner; at && !before.has(at.node); at = at.parent) {
        before.set(at.node, this.source.tree.childrenOf(at.node));
      }
    }

    detach(this.#orphans, this.#annotated);
    for (const { place, change } of edits.sort((x, y) => x.place.order - y.place.order)) {
      const current = read((this.#current = place));
      const after = change(current as never);
      if (after !== current) write(place, inherit(place.node, after));
    }
    const homes = [...this.#temporaries.values()];
    for (const home of homes) if (home.kind !== "block") declareTemporaries(home, home.names);
    removeAll(this.#removed);
    for (const node of before.keys()) avoidNewDirective(node);
    for (const [place, statements] of this.#prologues) {
      statementsOf(place.node).unshift(...statements);
    }
    for (const home of homes) if (home.kind === "block") declareTemporaries(home, home.names);
    const appended = new Set(this.#addShared());
    const declared = this.#prologues.size + this.#temporaries.size + this.#dropped.size > 0;
    const keptScopes = !declared && appended.size === this.#added.length;
    return { before, appended, orphans: this.#orphans, reshaped: this.reshaped, keptScopes };
  }

  #isDropped(place: Place): boolean {
    if (this.#dropped.size === 0) return false;
    for (let at = place.parent; at; at = at.parent) if (this.#dropped.has(at)) return true;
    return false;
  }

  /** Imports load after the user's own. Functions are hoisted, so they go last, and are given back. */
  #addShared(): t.Statement[] {
    const { tree } = this.source;
    const { body } = tree.root.node;
    const isImport = ({ type }: t.Node): boolean => type === "ImportDeclaration";
    const functions = this.#added.filter((node) => node.type === "FunctionDeclaration");
    body.splice(body.findLastIndex(isImport) + 1, 0, ...this.#added.filter(isImport));
    if (functions.length === 0 || !hasWorklets(tree)) return (body.push(...functions), functions);

    for (const fn of functions) fn.body.directives.push(b.directive("worklet"));
    const first = body.findIndex((node) => !isImport(node));
    body.splice(first < 0 ? body.length : first, 0, ...functions);
    return [];
  }
}

/** Coverage tools count each `||`, `&&` and `?:` that has a position as a branch of the user's. */
function inherit(mapsTo: t.Node, node: t.Node): t.Node {
  const isBranch = node.type === "LogicalExpression" || node.type === "ConditionalExpression";
  // An annotation stays with its call, which may be inside what replaces it.
  const comments = mapsTo.leadingComments?.filter((comment) => !claimsPurity(comment));
  if (comments?.length) node.leadingComments ??= comments;
  return isBranch ? node : b.at(mapsTo, node);
}
