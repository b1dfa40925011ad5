// The one rule: a call gets a site if its callee's value or type takes one, unless another value in
// view would take it for data.
const fc = require("fast-check");
const React = require("react");
const { renderToStaticMarkup } = require("react-dom/server");
const { ADAPTERS, TARGETS, project, run, warningsOf, write } = require("../support/project");

const root = project({
  "src/lib.tsx": `import { caller, callerOf, type Caller } from "callsite.macro";
    export interface Log { info(text: string, site?: Caller): void }
    export type Note = (text: string, site?: Caller) => void;
    export class Logger { info(text: string, site = caller()) { out(site.line) } warn(text: string, site = caller()) { out(site.line) } }
    export const log = new Logger(), note = (text: string, site = caller()) => out(site.line);
    export const trace = (...args: unknown[]) => out(callerOf(args).line);
    export const Row = ({ at = caller() }) => (out(at.line), null);
    export const hide = (value: any): any => value;`,
});
const HEADER = `import React, { createContext, useContext, useState, type FC } from "react"; import type { Caller } from "callsite.macro";
  import { Logger, Row, hide, log, note, trace, type Log, type Note } from "./lib"; import { AsyncLocalStorage } from "node:async_hooks"; import { inject, provide, type InjectionKey } from "vue";
  const other = (text: string, user?: unknown) => out(user ? "read" : "none"), yes = hide(true), no = hide(false);\n`;
const provided = new Map();
const vue = { provide: (...entry) => provided.set(...entry), inject: (key) => provided.get(key) };

/** What each function that was called got: its caller's line, 0 for the unknown site, or "none". */
function outcome(code, settings) {
  const globals = { render: (element) => void hostProps(renderToStaticMarkup(element)) };
  const shown = [];
  const hostProps = (html) => html && shown.push(/ at=/.test(html) ? "read" : "none");
  let result;
  warningsOf(
    () =>
      (result =
        (write(root, { "src/main.tsx": HEADER + code }),
        run(
          {},
          { root, file: "src/main.tsx", packages: { react: React, vue }, globals, ...settings },
        ))),
  );
  const printed = result.calls.map((args) => (args.length > 2 ? "read" : "console"));
  return [...result.out, ...printed, ...shown];
}
const LINE = 4;

/** Each gives statements in which `value` flows to what `use` is given. */
const WAYS = {
  initialiser: (value, use, n) => `const v${n}: Log = ${value}; ${use(`v${n}`)}`,
  assignment: (value, use, n) => `let v${n} = log; v${n} = ${value}; ${use(`v${n}`)}`,
  "assigned pattern": (value, use, n) =>
    `let v${n}: Log = log; [v${n}] = [${value}]; ${use(`v${n}`)}`,
  cast: (value, use) => use(`(${value} as Log)`),
  choice: (value, use) => use(`(yes ? ${value} : log)`),
  default: (value, use, n) => `((v${n}: Log = ${value}) => { ${use(`v${n}`)} })();`,
  "default in a pattern": (value, use, n) =>
    `const { v${n} = ${value} } = { v${n}: no ? log : undefined }; ${use(`v${n}`)}`,
  argument: (value, use, n) =>
    `const f${n} = (v${n}: Log) => { ${use(`v${n}`)} }, g${n} = f${n}; g${n}(${value});`,
  "rest argument": (value, use, n) =>
    `((...v${n}: Log[]) => { ${use(`v${n}[1]`)} })(log, ${value});`,
  "argument over a default": (value, use, n) =>
    `({ m(v${n} = log) { ${use(`v${n}`)} } }).m(${value});`,
  callback: (value, use, n) => `((give) => give(${value}))((v${n}: Log) => { ${use(`v${n}`)} });`,
  element: (value, use, n) => `[${value}].forEach((v${n}: Log) => { ${use(`v${n}`)} });`,
  result: (value, use, n) => `const f${n} = (): Log => (no ? log : ${value}); ${use(`f${n}()`)}`,
  recursion: (value, use, n) =>
    `const f${n} = (a: Log, b: Log, n): Log => (n ? f${n}(b, a, n - 1) : a); ${use(`f${n}(log, ${value}, 1)`)}`,
  constructor: (value, use, n) =>
    `class C${n} { constructor(public l = log) {} } ${use(`new C${n}(${value}).l`)}`,
  field: (value, use, n) =>
    `class C${n} { l: Log; constructor(o: { l?: Log }) { this.l = o.l ?? log } } ${use(`new C${n}({ l: ${value} }).l`)}`,
  subclass: (value, use, n) =>
    `class C${n} { l = log; get() { return this.l } } class D${n} extends C${n} { l = ${value} } ${use(`new D${n}().get()`)}`,
  setter: (value, use, n) =>
    `const o${n} = { kept: log as Log, set l(v: Log) { this.kept = v } }; o${n}.l = ${value}; ${use(`o${n}.kept`)}`,
  write: (value, use, n) =>
    `const o${n}: { l: Log } = hide({}); o${n}.l = ${value}; ${use(`o${n}.l`)}`,
  assign: (value, use, n) =>
    `const o${n}: { l: Log } = { l: log }; Object.assign(o${n}, { l: ${value} }); ${use(`o${n}.l`)}`,
  spread: (value, use, n) =>
    `const more${n}: { l?: Log } = hide({}), o${n} = { l: ${value}, ...more${n} }; ${use(`o${n}.l`)}`,
  map: (value, use, n) =>
    `const m${n} = new Map<number, Log>(); m${n}.set(1, ${value}); ${use(`m${n}.get(1)`)}`,
  store: (value, use, n) =>
    `const s${n} = new AsyncLocalStorage<Log>(); s${n}.run(${value}, () => { ${use(`s${n}.getStore()`)} });`,
  injection: (value, use, n) =>
    `const k${n}: InjectionKey<Log> = Symbol(); provide(k${n}, ${value}); ${use(`inject(k${n})`)}`,
  prop: (value, use, n) =>
    `function P${n}({ v${n} = log }) { ${use(`v${n}`)} return null } render(<P${n} v${n}={${value}} />);`,
  provider: (value, use, n) =>
    `const X${n} = createContext<Log>(log), P${n} = () => { ${use(`useContext(X${n})`)} return null }; render(<X${n}.Provider value={${value}}><P${n} /></X${n}.Provider>);`,
  state: (value, use, n) =>
    `const P${n} = () => { const [v${n}, set${n}] = useState(log), [done, end] = useState(false); if (!done) { set${n}(${value}); end(true) } else { ${use(`v${n}`)} } return null }; render(<P${n} />);`,
};

const VALUES = {
  log: LINE,
  "(yes ? log : console)": LINE,
  "(yes ? log : { info() {} })": LINE,
  console: "console",
  "({ info: console.info.bind(console) })": "console",
  "({ info: other })": "none",
  '({ info: (...all) => out(all[1] ? "read" : "none") })': "none",
  '({ info() { out(arguments[1] ? "read" : "none") } })': "none",
};

const through = (ways, value, n = 0) =>
  ways.length === 0
    ? `${value}.info("x");`
    : WAYS[ways[0]](value, (next) => through(ways.slice(1), next, n + 1), n);

test.each(Object.keys(WAYS))("by way of %s", (way) => {
  const code = Object.keys(VALUES).map((value) => through([way], value));
  expect(code.flatMap((one) => outcome(one))).toEqual(Object.values(VALUES));
});

test("in programs that combine those ways, no untracked function reads a site", () => {
  const plain = Object.keys(WAYS).filter((way) => !/^(?:prop|provider|state)$/.test(way));
  const ways = fc.tuple(
    fc.array(fc.constantFrom(...plain), { minLength: 1, maxLength: 3 }),
    fc.constantFrom(...Object.keys(WAYS)),
  );
  const holds = (all, value) => {
    const found = outcome(through(all.flat(), value));
    expect(found).toEqual([VALUES[value] === LINE && found[0] === 0 ? 0 : VALUES[value]]);
  };
  fc.assert(fc.property(ways, fc.constantFrom(...Object.keys(VALUES)), holds), {
    seed: Number(process.env.SEED ?? 20),
    numRuns: Number(process.env.RUNS ?? 80),
  });
});

test.each([
  ['for (const level of hide(["info"])) log[level] = console[level]; log.info("x")', "console"],
  [
    'new (class extends Logger { constructor() { super(); for (const level of ["info"]) this[level] = console[level] } })().info("x")',
    "console",
  ],
  ['Object.assign(log, console); log.info("x")', "console"],
  [
    'new (class extends Logger { run() { Object.assign(this, console); this.info("x") } })().run()',
    "console",
  ],
  ['const l: Log = Object.assign({}, console); l.info("x")', "console"],
  ['const l: Log = { ...globalThis.console }; l.info("x")', "console"],
  ['const { say = console.log } = { say: no ? note : undefined }; say("x")', "console"],
  ['const table = { note }; table.plain = other; table[hide("plain")]("x")', "none"],
  ['const table = { note }; table.plain = other; Object.values(table)[1]("x")', "none"],
  ['const wraps = [(next) => other]; wraps.reduce((next, w) => w(next), note)("x")', "none"],
  [
    '((l: Omit<Logger, "info"> & { info(t: string, user?: object): void }) => l.info("x"))(hide({ info: other }))',
    "none",
  ],
  [
    'class Loud extends Logger { info(...a) { console.log(...a) } } ((l: Logger) => l.info("x"))(hide(new Loud()))',
    "console",
  ],
  ['function Box({ as: Tag = Row }) { return <Tag /> } render(<Box as="div" />)', "none"],
  ["const Div: FC<{ at?: Caller }> = (props) => <div {...props} />; render(<Div />)", "none"],
  [
    "const Div: FC<{ at?: Caller }> = ({ id, ...rest }) => <div {...rest} />; render(<Div />)",
    "none",
  ],
  ['(yes ? other : trace)("x")', "none"],
])("no site for data: %s", (code, expected) => expect(outcome(code)).toEqual([expected]));

test.each([
  '((level: "info" | "warn") => log[level]("x"))("warn")',
  'type Level = "info" | "warn"; class Own extends Logger { at(level: Level) { this[level]("x") } } new Own().at("info")',
  'for (const level of ["info"] as const) log[level]("x")',
  '(yes ? note : () => {})("x")',
  'const s = new AsyncLocalStorage<Logger>(); s.run(hide(log), () => s.getStore()?.info("x"))',
  'const key = Symbol() as InjectionKey<Logger>; provide(key, hide(log)); inject(key)!.info("x")',
  'const l = yes ? log : { info: other }; if (l instanceof Logger) l.info("x")',
  'const l: Log = { info: (text, site) => out(site!.line) }; l.info("x")',
  "const Div: FC<{ at?: Caller }> = (props) => (out(props.at.line), null); render(<Div />)",
  'class Box<T> { constructor(public value: T) {} } new Box({ info: other }); new Box(log).value.info("x")',
])("filled: %s", (code) => expect(outcome(code)).toEqual([LINE]));

describe.each(ADAPTERS.flatMap((adapter) => TARGETS.map((target) => ({ adapter, target }))))(
  "the console is told apart as the call runs, with %j",
  (settings) => {
    test.each([
      'o.log.info("x")',
      'o?.log.info("x")?.toString()',
      'o.log?.info?.(...["x"])',
      'o.log[(out("key"), "info") as "info"]("x")',
      '(o.log === console ? console.info : trace)("x")',
    ])("%s", (call) => {
      const code = (given) =>
        `const options: { log?: Log } = hide(${given}), o = { get log() { out("once"); return options.log ?? console } }; ${call}`;
      const before = call.includes("key") ? ["once", "key"] : ["once"];
      expect(outcome(code("{ log }"), settings)).toEqual([...before, LINE]);
      expect(outcome(code("{}"), settings)).toEqual([...before, "console"]);
    });

    test("and a chain is still cut short", () => {
      const code =
        'const o: { log: Log } = no ? { log: console } : undefined; out(o?.log.info(out("argument")).length)';
      expect(outcome(code, settings)).toEqual([undefined]);
    });
  },
);
