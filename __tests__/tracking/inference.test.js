// Calls that are proven by type arguments, by context, or by every option agreeing.
const { IMPORT, outOf, warningsOf } = require("../support/project");

const LIB = `${IMPORT}import { createContext } from "react";
  export class Logger { info(text?: string, site = caller()) { out(site.line) } next(): Logger { return this } }
  export class Alike { info(text?: string, site = caller()) { out(site.line) } }
  export class Other { info(text?: string, data: any = 0) { out(data) } }
  export const note = (site = caller()) => out(site.line), plain = (data: any = 0) => out(data);
  export const withLog = (use: (log: Logger) => void) => use(new Logger());
  export const Context = createContext<Logger | null>(new Logger()), Inferred = createContext(new Logger());
  export const isLogger = (value: unknown): value is Logger => value instanceof Logger;`;

// It imports nothing.
const GENERIC = `export class Box<T> { constructor(public value: T) {} use(f: (value: T) => void) { f(this.value) } }
  export const container = { get<T>(kind: new () => T): T { return new kind() } };
  export const hide = (value: any): any => [value].pop(), same = <T,>(value: T): T => hide(value);
  export const memoize = <F,>(f: F): F => hide((...args: unknown[]) => out(args.length));
  export interface Handlers<T> { on?: string | ((event: { log: T }) => void) }`;

const react = {
  createContext: (value) => ({ value }),
  useContext: ({ value }) => value,
  useCallback: (f) => f,
  useMemo: (f) => f(),
  useRef: (current) => ({ current }),
  useState: (first) => [typeof first === "function" ? first() : first],
};

const HEADER = `import { assert, caller, dump, enforce } from "callsite.macro"; import * as React from "react"; import { useCallback, useContext, useMemo, useRef, useState } from "react";
  import { Alike, Context, Inferred, Logger, Other, isLogger, note, plain, withLog } from "./lib"; import { Box, container, hide, memoize, same, type Handlers } from "./generic";
  const given = hide(new Logger()), yes = hide(true), key = hide("a");\n`;

/** A call in `code` that is filled gives 4, and one that is not gives 0. */
const run = (code) =>
  outOf(
    { "src/lib.ts": LIB, "src/generic.ts": GENERIC, "src/main.ts": HEADER + code },
    { packages: { react } },
  );

const FILLED = {
  "a callback's context": [
    "withLog((log) => log.info())",
    "withLog(yes ? function (log) { log.info() } : plain)",
    "const h: Handlers<Logger> = { on({ log }) { log.info() } }; hide(h).on({ log: given })",
    "const f = (): Array<(log: Logger) => void> => [(log) => log.info()]; f()[0](given)",
    "({ on: (event) => event.log.info() } satisfies Handlers<Logger>).on({ log: given })",
    "new Box<Logger>(given).use((log) => log.info())",
    "[new Logger()].map((log) => ({ log })).filter(Boolean).forEach(({ log }) => log.info())",
  ],
  React: [
    "const f = useCallback((site = caller()) => out(site.line), []); f()",
    "useContext(Context)!.info()",
    "React.useContext(Inferred).info()",
    "useRef(new Logger()).current.info()",
    "const ref = useRef(null); ref.current ??= new Logger(); ref.current.info()",
    "useRef<Logger>(given).current.info()",
    "useMemo(() => ({ note }), []).note()",
    "const [log] = useState(() => new Logger()); log.info()",
  ],
  collections: [
    "const all: readonly Logger[] = hide([given]); all[hide(0)].info()",
    "const all = []; all.push(new Logger()); all.at(0).info()",
    "for (const log of new Set([new Logger()])) log.info()",
    "const all = new Map<string, Logger>([['a', given]]); all.get('a')?.info()",
    "const all: Map<string, Logger> = new Map([['a', given]]); for (const [, log] of all) log.info()",
    "const all = new Map(); all.set('a', note); [...all.values()][0]()",
    "const all: Record<string, Logger> = hide({ a: given }); all[key].info()",
    "const all = { a: new Logger(), b: new Alike() }; Object.values(all)[0].info()",
    "const all = { a(site = caller()) { out(site.line) } }; all[key]()",
    "const [, second] = [plain, note]; second()",
  ],
  generics: [
    "new Box(new Logger()).value.info()",
    "container.get(Logger).info()",
    "same({ log: new Logger() }).log.info()",
    "class Logs extends Box<Logger> { run() { this.value.info() } } new Logs(given).run()",
    "(<T extends Box<Logger>,>(box: T) => box.value.info())(new Box(given))",
    "type Of<T = Logger> = { it: T }; const o: Of = hide({ it: given }); o.it.info()",
  ],
  choices: [
    "(yes ? new Logger() : new Alike()).info()",
    "const none = null; (none ?? note)()",
    "let log = new Alike(); log = new Logger(); log.info()",
    "let log: Logger = given; log = log.next(); log.info()",
    "((log: Logger | Alike | undefined) => log?.info())(given)",
    "if (given instanceof Logger) given.info()",
    "((log: unknown) => { if (!isLogger(log)) return; log.info() })(given)",
    "((log: Other | Logger) => { assert(log instanceof Logger); log.info() })(given)",
    "((log = new Logger()) => log.info())()",
    "function f({ say = note } = {}) { say() } f()",
    "enforce(dump(new Logger())).info()",
  ],
};

describe.each(Object.keys(FILLED))("through %s", (kind) => {
  test.each(FILLED[kind])("%s", (code) => expect(run(code)).toEqual([4]));
});

test.each([
  "(yes ? new Other() : new Logger()).info()",
  "(hide(plain) ?? note)()",
  "let f = note; f = plain; f()",
  "let f = note; [f] = [plain]; f()",
  "((log: Logger | Other) => log.info())(new Other())",
  "const all = [note]; all.unshift(plain); all[0]()",
  "const all = [note, plain]; all.reverse(); const [first] = all; first()",
  "const all = [note]; all[0] = plain; all[0]()",
  "const all = new Map([['a', note]]); all.set('a', plain); all.get('a')()",
  "const all = { a: note }; all[key] = plain; all[key]()",
  "const ref = useRef(note); ref.current = plain; ref.current()",
  "memoize(note)()",
  "memoize(same(note))()",
  "function f(say = note) { say() } f(plain)",
  "let log = given; if (log instanceof Logger) { log = hide(new Other()); log.info() }",
  "const log = hide(new Other()); if (log instanceof Logger || yes) log.info()",
  "const log = hide(new Other()); if (log instanceof Logger) ; else log.info()",
  "const all: (typeof note)[] = Object.assign([], { extra: plain }); hide(all).extra()",
])("options that disagree prove nothing: %s", (code) => {
  expect(warningsOf(() => expect(run(code)).toEqual([0]))).toEqual([]);
});
