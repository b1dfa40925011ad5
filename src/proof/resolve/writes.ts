import { append, remember } from "../../project/maps";
import { isForeign } from "../builtins";
import type { Summary } from "../describe/summarize";
import { ANY_NAME, madeFrom, type CallShape, type Shape, type Write, type Writes } from "../shapes";
import type { Evaluator } from "./evaluator";
import { targetsOfUnnamed, UNNAMED } from "./unnamed-writes";
import type { Value } from "./values";

/** What a built-in has made is known by the call that made it. */
export type Target = Value | CallShape;

/** The writes to one name: those seen so far, and, for those already followed, by their target. */
interface WritesOfName {
  /** Another module's unnamed write comes with that module. */
  unread: [Write, Summary | undefined][];
  byTarget: Map<Target, Write[]>;
  /** How many lookups, one inside another, are following the unread ones. */
  readers: number;
}

/**
 * To follow the target of one write may need the others of its name, as `a.next.next = b` does. Past
 * this depth they are left to the outer lookups, or a file with many writes would overflow the stack.
 */
const MAX_READERS = 4;

const imported = new WeakMap<Shape, boolean>();

/** Whether a target is, or may be, got from an import. Each evaluator asks this of each write that it meets. */
export const isImported = (target: Shape): boolean =>
  remember(imported, target, () => {
    const steps = new Set([target]);
    for (const shape of steps) {
      if (shape.kind === "module" && isForeign(shape)) return true;
      for (const next of madeFrom(shape)) steps.add(next);
    }
    return false;
  });

/** Finds the writes to a value. Their targets are followed only once their name is asked for. */
export class WriteIndex {
  readonly #byName = new Map<string, WritesOfName>();

  constructor(private readonly evaluator: Evaluator) {}

  add(writes: Writes, inView: boolean, module: Summary | undefined): void {
    for (const [name, list] of writes) {
      for (const write of list) {
        // `imported[key] = ...` is too little to void a proof.
        const counts = inView && (name !== ANY_NAME || this.evaluator.mode.followsUnnamedWrites);
        if (!counts && isImported(write.target)) continue;
        remember(this.#byName, name, (): WritesOfName => ({
          unread: [],
          byTarget: new Map(),
          readers: 0,
        })).unread.push([write, UNNAMED.includes(name) ? module : undefined]);
      }
    }
  }

  get names(): string[] {
    return [...this.#byName.keys()];
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  to(targets: readonly Target[], name: string): Write[] {
    const entry = this.#byName.get(name);
    if (!entry) return [];
    if (entry.readers < MAX_READERS) this.#read(entry);
    return targets.flatMap((target) => entry.byTarget.get(target) ?? []);
  }

  #read(entry: WritesOfName): void {
    entry.readers++;
    try {
      for (let next = entry.unread.pop(); next; next = entry.unread.pop()) {
        const [write, module] = next;
        const shared = module && targetsOfUnnamed(this.evaluator, module)?.get(write);
        for (const target of new Set(shared ?? this.identities(this.evaluator.value(write.target))))
          append(entry.byTarget, target, write);
      }
    } finally {
      entry.readers--;
    }
  }

  /** The things that a write to `value` may change. */
  identities(value: Value): Target[] {
    if (value.kind === "either") return value.options.flatMap((option) => this.identities(option));
    if (value.kind === "backed") return this.identities(value.value);
    if (value.kind === "bound")
      return value.bindings.madeBy ? [value.bindings.madeBy] : this.identities(value.of);
    return this.evaluator.plain(value).map((plain) => this.evaluator.exact(plain));
  }
}
