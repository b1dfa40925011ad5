// Turns the edits to a tree into splices of its text. Each node around an edit is compared with
// what it was, and only a child that differs is written anew:
//
//   note( "a" /* why */ )   becomes   note( "a", { file: … } /* why */ )
import type * as t from "@babel/types";
import { isAnnotation } from "../source/annotations";
import type { SourceFile } from "../source/source-file";
import { isFunction, typeArgumentsOf } from "../source/syntax";
import { skipSpace } from "../source/text";
import type { Place } from "../source/tree";
import { originalOf } from "./containers";
import type { Changes } from "./editor";
import { layOver, insert, type Range } from "./lay-over";
import { helperText } from "./helpers";
import type { Splice } from "./patch";
import { Grip, Printer } from "./print";

type Child = t.Node | null | undefined;

/** The slots that take any expression but a sequence, as `type.key`. */
const OPEN_SLOT =
  /\.(?:arguments|elements|value|init|test|consequent|alternate|expressions|property|key)$|^(?:Assignment\w+\.right|(?:Return|Throw)Statement\.|SpreadElement\.|JSX)/;
const LEADING_SLOT = /^(?:ExpressionStatement|ArrowFunctionExpression|ExportDefaultDeclaration)\./;

const rangeOf = ({ start, end }: t.Node | t.Comment): Range => [start as number, end as number];

class Splicer {
  readonly #code: string;
  /** What the node being compared comes to: splices, and nodes that stay and are yet to be compared. */
  #found: (Splice | t.Node)[] = [];

  constructor(
    private readonly source: SourceFile,
    private readonly changes: Changes,
  ) {
    this.#code = source.code;
  }

  /** In the order of the text, and with a stack of its own, as the tree has. */
  run(): Splice[] {
    const splices: Splice[] = [];
    const pending: (Splice | t.Node)[] = [this.source.tree.root.node];
    let unended: unknown;
    for (let next = pending.pop(); next; next = pending.pop()) {
      if ("type" in next) {
        if (this.#followsUnended(next)) unended = next.start;
        for (const item of this.#compare(next).reverse()) pending.push(item);
      } else {
        // A statement that now starts with a bracket would continue the one before it.
        if (next.start === unended && !/^[\w$]/.test(next.text)) insert(next, 0, ";");
        unended = undefined;
        splices.push(next);
      }
    }
    const starts = splices.toSorted((a, b) => b.start - a.start);
    let reach = -1;
    for (const [start, end] of [...this.changes.orphans].map(rangeOf).sort(([a], [b]) => a - b)) {
      while ((starts.at(-1)?.start ?? Infinity) <= start)
        reach = Math.max(reach, starts.pop()?.end ?? 0);
      if (reach < end) splices.push(...layOver(this.source, [start, end], [], false).splices);
    }
    return splices;
  }

  #compare(node: t.Node): (Splice | t.Node)[] {
    this.#found = [];
    for (const [key, was] of this.changes.before.get(node) ?? []) {
      const now = Reflect.get(node, key) as Child | t.Node[];
      const place = this.source.tree.at(node);
      if (!Array.isArray(now)) this.#child(place, key, was as Child, now);
      else if (/^(?:body|consequent)$/.test(key)) this.#statements(place, was as t.Node[], now);
      else this.#list(place, key, was as t.Node[], now);
    }
    return this.#found.sort(
      (a, b) => (a.start ?? 0) - (b.start ?? 0) || (a.end ?? 0) - (b.end ?? 0),
    );
  }

  #followsUnended(node: t.Node): boolean {
    if (node.type !== "ExpressionStatement") return false;
    const { parent, key, index } = this.source.tree.at(node);
    const siblings = parent && index >= 0 && this.changes.before.get(parent.node)?.get(key);
    return (
      Array.isArray(siblings) && !this.#isEnded(siblings[index - 1] ?? lastDirective(parent?.node))
    );
  }

  #printer(oneLine = true): Printer {
    return new Printer(
      (node) => this.source.tree.has(node),
      (node) => helperText(node, oneLine),
    );
  }

  #write(range: Range, printer = this.#printer(), isExpression = false): void {
    const { splices, kept } = layOver(this.source, range, printer.pieces, isExpression);
    for (const item of [...splices, ...kept]) this.#found.push(item);
  }

  #insert(at: number, before: string, printer = this.#printer(), after = ""): void {
    printer.pieces.unshift(before);
    printer.pieces.push(after);
    this.#write([at, at], printer);
  }

  #outer(node: t.Node): Range {
    return this.source.text.range(node) as Range;
  }

  #child(parent: Place, key: string, was: Child, now: Child): void {
    if (was === now || !(was || now)) {
      if (was && this.changes.before.has(was)) this.#found.push(was);
      return;
    }
    if (!now) return this.#write(rangeOf(was as t.Node));
    if (!was) return this.#insert(this.#nameSlot(parent.node), " ", this.#printer().print(now));
    const slot = `${parent.node.type}.${key}`;
    const isExpression = !/(?:Statement|Declaration|Block)$/.test(now.type);
    if (!isExpression) return this.#write(this.#outer(was), this.#printer().print(now));

    const isEnclosed = was.extra?.parenthesized === true;
    const leads = !isEnclosed && LEADING_SLOT.test(slot);
    const isOpen =
      isEnclosed || leads || (OPEN_SLOT.test(slot) && !/^Conditional.*test/.test(slot));
    const tightest = /^(?:NewExpression|Decorator)\./.test(slot) ? Grip.Constructor : Grip.Member;
    const grip = !isOpen ? tightest : isInForHead(parent) ? Grip.Unary : Grip.Assignment;
    const printer = this.#printer().print(now, grip, leads);
    const [start] = rangeOf(was);
    if (
      parent.node.type === "ObjectProperty" &&
      key === "value" &&
      parent.node.key.start === start
    ) {
      this.#insert(start, `${this.#code.slice(...rangeOf(parent.node.key))}: `);
    }
    this.#write(rangeOf(was), printer, true);
  }

  #isEnded(statement: Child): boolean {
    return !statement || this.#code[(statement.end as number) - 1] === ";";
  }

  /** Where the name of `export default function () {}` goes. */
  #nameSlot(fn: t.Node): number {
    let at = fn.start as number;
    for (const word of ["async", "function", "*"]) {
      const next = skipSpace(this.#code, at);
      if (this.#code.startsWith(word, next)) at = next + word.length;
    }
    return at;
  }

  #statements(holder: Place, was: t.Node[], now: t.Node[]): void {
    const { node } = holder;
    const isProgram = node.type === "Program";
    let previous: Child = lastDirective(node);
    let at = previous?.end ?? (isProgram ? this.#afterHeader() : this.#opening(node));
    let index = 0;
    const removeUpTo = (stop: Child): void => {
      for (let gone = was[index]; gone && gone !== stop; gone = was[++index]) {
        const printer = this.#printer();
        if (!this.#isEnded(previous) && was[index + 1]) printer.pieces.push(";");
        this.#write(rangeOf(gone), printer);
      }
    };
    const written = new Set(was);
    for (const statement of now) {
      const original = originalOf(statement);
      if (written.has(original)) {
        removeUpTo(original);
        index++;
        this.#child(holder, "body", original, statement);
        [previous, at] = [original, original.end as number];
      } else if (this.changes.appended.has(statement)) {
        this.#append(statement);
      } else {
        const [before, after] =
          previous || !isProgram ? [this.#isEnded(previous) ? " " : "; ", ""] : ["", " "];
        this.#insert(at, before, this.#printer().print(statement), after);
      }
    }
    removeUpTo(undefined);
  }

  /** The statements of the script, or of the component's block that takes our declarations. */
  get #home(): t.Node[] {
    const [start, end] = this.source.embedding?.home ?? [0, Infinity];
    const body = this.changes.before.get(this.source.tree.root.node)?.get("body") as t.Node[];
    return body.filter((node) => rangeOf(node)[0] >= start && rangeOf(node)[1] <= end);
  }

  /** Comments such as a licence or a pragma stay first, and an annotation stays with its statement. */
  #afterHeader(): number {
    const [first] = this.#home;
    if (!first) return this.source.embedding?.home[0] ?? 0;
    return rangeOf(first.leadingComments?.find(isAnnotation) ?? first)[0];
  }

  /** In a component lines follow the script, so a helper cannot have any of its own. */
  #append(helper: t.Node): void {
    if (!this.source.embedding) {
      return this.#insert(this.#code.length, "\n", this.#printer(false).print(helper), "\n");
    }
    const last = this.#home.at(-1);
    const at = last?.end ?? this.#afterHeader();
    this.#insert(at, this.#isEnded(last) ? " " : "; ", this.#printer().print(helper));
  }

  /** Just inside a block's brace. */
  #opening(block: t.Node): number {
    const start = block.start as number;
    return (
      (block.type === "StaticBlock" ? skipSpace(this.#code, start + "static".length) : start) + 1
    );
  }

  /** Arguments, parameters and the like. Those at either end that correspond keep their commas. */
  #list(holder: Place, key: string, was: t.Node[], now: t.Node[]): void {
    const corresponds = (a: Child, b: Child): boolean => a === (b && originalOf(b));
    const most = Math.min(was.length, now.length);
    let [head, tail] = [0, 0];
    while (head < most && corresponds(was[head], now[head])) head++;
    while (head + tail < most && corresponds(was.at(-1 - tail), now.at(-1 - tail))) tail++;
    // A removal takes a neighbour along, and so the comma between them.
    if (head + tail === now.length && now.length < was.length)
      [head, tail] = tail > 0 ? [head, tail - 1] : [head - 1, 0];

    for (let i = 0; i < head; i++) this.#child(holder, key, was[i], now[i]);
    for (let i = 1; i <= tail; i++) this.#child(holder, key, was.at(-i), now.at(-i));
    const [gone, come] = [was.slice(head, was.length - tail), now.slice(head, now.length - tail)];
    if (come.length === 0) return;
    if (holder.node.type === "JSXOpeningElement") {
      const [, end] = rangeOf(typeArgumentsOf(holder.node) ?? holder.node.name);
      return this.#insert(end, " ", this.#printer().list(come, " "));
    }

    const printer = this.#printer().list(come);
    const last = gone.at(-1) ?? was[head - 1];
    if (!last && was[0]) return this.#insert(this.#outer(was[0])[0], "", printer, ", ");
    if (!last) return this.#fillEmpty(holder.node, printer);
    let [, end] = this.#outer(last);
    const next = skipSpace(this.#code, end);
    const hasComma = tail === 0 && this.#code[next] === ",";
    if (gone.length === 0)
      return this.#insert(hasComma ? next + 1 : end, hasComma ? " " : ", ", printer);
    if (hasComma && isFunction(holder.node)) end = next + 1; // none may follow a rest
    this.#write([this.#outer(gone[0] as t.Node)[0], end], printer);
  }

  /** `f()` or `new F`, which gains its first arguments. */
  #fillEmpty(call: t.Node, printer: Printer): void {
    const end = call.end as number;
    const { callee } = call as t.NewExpression;
    const hasParentheses = this.#code[end - 1] === ")" && this.#outer(callee)[1] < end;
    if (hasParentheses) this.#insert(end - 1, "", printer);
    else this.#insert(end, "(", printer, ")");
  }
}

const lastDirective = (block: Child): Child =>
  block && "directives" in block ? block.directives.at(-1) : undefined;

/** There, `in` would be read as the loop's. */
function isInForHead(place: Place): boolean {
  for (let at = place; at.parent; at = at.parent) {
    if (at.key === "init" && at.parent.node.type === "ForStatement") return true;
  }
  return place.node.type === "ForStatement";
}

export function splicesOf(source: SourceFile, changes: Changes): Splice[] {
  return new Splicer(source, changes).run();
}
