// The one record of what each answer depends on, and the one place that decides what is stale.
//
//   const name = memo(names, folder, () => JSON.parse(look(`${folder}/package.json`).content).name);
//
// While a piece of work runs, whatever it looks at is noted as a read of its answer: a file, the absence of
// one, or another answer. The answer holds for as long as all of those do. Nobody lists them by hand.

let round = 0;
/** The answer that is being worked out. */
let running: Answer<unknown> | undefined;

/** Starts a round. Within one, nothing is compared with the disk twice. */
export const lookAgain = (): number => ++round;

export const currentRound = (): number => round;

/** Something that an answer can depend on. Once it is outdated, it stays so, and a new one takes its place. */
export class Dependency {
  #checkedIn = round;
  #isOutdated = false;
  /** The watched answers that have read it. They are held weakly, since a file outlives the builds that read it. */
  #readers: Set<WeakRef<Dependency>> | undefined;
  #self: WeakRef<Dependency> | undefined;
  #listener: (() => void) | undefined;

  /** `holds` compares it with the world outside, for one that does not follow from its `reads`. */
  constructor(private readonly holds?: () => boolean) {}

  get reads(): Iterable<Dependency> {
    return [];
  }

  get isCurrent(): boolean {
    if (this.#checkedIn !== round && !this.#isOutdated) {
      this.#checkedIn = round;
      if (this.holds?.() === false) this.outdate();
      for (const read of this.reads) if (!this.#isOutdated && !read.isCurrent) this.outdate();
    }
    return !this.#isOutdated;
  }

  outdate(): void {
    if (this.#isOutdated) return;
    this.#isOutdated = true;
    for (const read of this.reads) if (this.#self) read.#readers?.delete(this.#self);
    for (const reader of this.#readers ?? []) reader.deref()?.outdate();
    this.#listener?.();
  }

  /** Calls `listener` as soon as anyone finds that something which this rests on is outdated. */
  watch(listener: () => void): void {
    this.#listener = listener;
    if (this.#isOutdated) listener();
    else this.#subscribe();
  }

  #subscribe(): void {
    if (this.#self) return;
    this.#self = new WeakRef(this);
    for (const read of this.reads) {
      read.#subscribe();
      if (read.#isOutdated) return this.outdate();
      (read.#readers ??= new Set()).add(this.#self);
    }
  }
}

/** What a piece of work has given, and all that it read. The work around it depends on it only by `use`. */
export class Answer<T> extends Dependency {
  readonly value: T;
  /** What a host has yet to answer. While there is any, the value is provisional. */
  readonly questions = new Set<Promise<unknown>>();

  readonly #reads = new Set<Dependency>();

  constructor(work: () => T) {
    super();
    const outer = running;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    running = this;
    try {
      this.value = work();
    } catch (error) {
      outer?.note(this);
      throw error;
    } finally {
      running = outer;
    }
  }

  override get reads(): Iterable<Dependency> {
    return this.#reads;
  }

  note(read: Dependency): void {
    this.#reads.add(read);
    if (read instanceof Answer) for (const question of read.questions) this.questions.add(question);
  }
}

export const dependOn = (read: Dependency): void => running?.note(read);

export function use<T>(answer: Answer<T>): T {
  dependOn(answer);
  return answer.value;
}

/** What `work` gives. It is kept in `answers`, and worked out again once anything that it read has changed. */
export function memo<K, T>(
  answers: { get(key: K): Answer<T> | undefined; set(key: K, answer: Answer<T>): unknown },
  key: K,
  work: () => T,
): T {
  let answer = answers.get(key);
  if (!answer?.isCurrent || answer.questions.size > 0)
    answers.set(key, (answer = new Answer(work)));
  return use(answer);
}

/** Makes the running work provisional. Whoever started it is to run it again after the `question`. */
export function waitFor(question: Promise<unknown>): void {
  running?.questions.add(question);
}

export const isWaiting = (): boolean => !!running?.questions.size;

export const isRecording = (): boolean => running !== undefined;

/** Runs `work` with no record. Each use says what stands in for its reads. */
export function unrecorded<T>(work: () => T): T {
  const outer = running;
  running = undefined;
  try {
    return work();
  } finally {
    running = outer;
  }
}

/** All that `start` rests on, however far away, but for what was `seen` before. */
export function behind(start: Dependency, seen = new WeakSet<Dependency>()): Dependency[] {
  const found = [start];
  for (const { reads } of found) {
    for (const read of reads) {
      if (!seen.has(read)) found.push(read);
      seen.add(read);
    }
  }
  return found;
}
