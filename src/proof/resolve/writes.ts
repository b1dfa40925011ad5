import { append, remember } from "../../source/tree";
import { ANY_NAME, peel, type Shape, type Write, type Writes } from "../shapes";
import type { Evaluator } from "./evaluator";
import type { Value } from "./values";

/** The writes to one name: those seen so far, and, for those already followed, by their target. */
interface WritesOfName {
  unread: Write[];
  byTarget: Map<Value, Write[]>;
}

/** Where a chain of properties starts. */
function rootOf(target: Shape): Shape {
  let shape = peel(target);
  for (let i = 0; i < 64 && (shape.kind === "member" || shape.kind === "first"); i++) {
    shape = peel(shape.kind === "member" ? shape.of : (shape.options[0] as Shape));
  }
  return shape;
}

/** Whether the target is something that the writing file itself makes. */
const isOwn = ({ target }: Write): boolean =>
  /^(?:object|list|function|self|result)$/.test(rootOf(target).kind);

/** Finds the writes to a value. Their targets are followed only once their name is asked for. */
export class WriteIndex {
  readonly #own = new Map<string, WritesOfName>();
  readonly #foreign = new Map<string, WritesOfName>();

  constructor(private readonly evaluator: Evaluator) {}

  add(writes: Writes, setsApart: boolean): void {
    for (const [name, list] of writes) {
      for (const write of list) {
        // `imported[key] = ...` would send us through every import of the file, for little.
        if (name === ANY_NAME && rootOf(write.target).kind === "module") continue;
        const index = setsApart && !isOwn(write) ? this.#foreign : this.#own;
        remember(index, name, (): WritesOfName => ({
          unread: [],
          byTarget: new Map(),
        })).unread.push(write);
      }
    }
  }

  has(name: string): boolean {
    return this.#own.has(name) || this.#foreign.has(name);
  }

  /** Those that were set apart count only if there are no others, and one is needed. */
  to(targets: readonly Value[], name: string, needsAny = false): Write[] {
    const own = this.#find(this.#own.get(name), targets);
    return own.length === 0 && needsAny ? this.#find(this.#foreign.get(name), targets) : own;
  }

  #find(entry: WritesOfName | undefined, targets: readonly Value[]): Write[] {
    if (!entry) return [];
    for (let write = entry.unread.pop(); write; write = entry.unread.pop()) {
      for (const target of new Set(this.#identities(this.evaluator.value(write.target))))
        append(entry.byTarget, target, write);
    }
    return targets.flatMap((target) => entry.byTarget.get(target) ?? []);
  }

  /** The things that a write to `value` may change. */
  #identities(value: Value): Value[] {
    if (value.kind === "either") return value.options.flatMap((option) => this.#identities(option));
    if (value.kind === "backed") return this.#identities(value.value);
    if (value.kind === "bound") return value.isMade ? [value] : this.#identities(value.of);
    return this.evaluator.plain(value).map((plain) => this.evaluator.exact(plain));
  }
}
