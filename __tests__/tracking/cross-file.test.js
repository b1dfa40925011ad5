const { againstV8 } = require("../support/oracle");
const { IMPORT, outOf, warningsOf } = require("../support/project");

const ESM = 'import { caller, callerOf } from "callsite.macro";\n';
const CJS = 'const { caller } = require("callsite.macro");\n';

function expectV8(files, entry, count) {
  const { actual, expected } = againstV8(
    { "package.json": { name: "shop", imports: { "#lib": "./lib.mjs" } }, ...files },
    entry,
  );
  expect(expected).toHaveLength(count);
  expect(actual).toEqual(expected);
}

const LIB = `${ESM}
  export function note(text, site = caller()) { show(site); }
  export const trace = (...args) => show(callerOf(args));
  export default function (site = caller()) { show(site); }
  export const api = { users: { list(site = caller()) { show(site); } } };
  export class Logger {
    constructor(name, site = caller()) { if (name) show(site); }
    info(text, site = caller()) { show(site); }
    self() { return this; }
    static of(site = caller()) { show(site); return new Logger(); }
  }
  export const logger = new Logger();
  export const literal = () => ({ note });
  export async function connect() { return new Logger(); }`;

test("imports, aliases and destructuring", () => {
  const main = `import first, { note, note as renamed, trace, api } from "./lib.mjs";
    import * as lib from "#lib";
    import { createRequire } from "node:module";
    note(); renamed("a"); first(); trace(1, 2); api.users.list();
    lib.note(); lib.default(); lib["trace"]();
    const alias = note, { users: { list } } = api, { trace: t } = lib;
    alias(); list(); t();
    (await import("./lib.mjs")).note();
    const { default: late } = await import("./lib.mjs");
    late();
    const require = createRequire(import.meta.url);
    require("./one.cjs")();`;
  const one = `${CJS}module.exports = (site = caller()) => show(site);`;
  expectV8({ "lib.mjs": LIB, "one.cjs": one, "main.mjs": main }, "main.mjs", 14);
});

test("CommonJS, from both kinds of module", () => {
  const fn = "function (site = caller()) { show(site); }";
  const files = {
    "props.cjs": `${CJS}exports.a = ${fn}; module.exports.b = ${fn};`,
    "object.cjs": `${CJS}const a = ${fn}; module.exports = { a, ...require("./props.cjs") };`,
    "whole.cjs": `${CJS}exports = module.exports = ${fn}; exports.extra = ${fn};`,
    "pass/index.js": 'module.exports = require("../whole.cjs");',
    "user.cjs": `const { a, b } = require("./props.cjs"), whole = require("./pass");
      a(); b(); whole(); whole.extra(); require("./object.cjs").b();`,
    "main.mjs": `import "./user.cjs"; import { a } from "./props.cjs"; import whole from "./whole.cjs"; import all from "./object.cjs";
      a(); whole(); all.a();`,
  };
  expectV8(files, "main.mjs", 8);
});

test("re-exports, barrels and cycles", () => {
  const files = {
    "lib.mjs": LIB,
    "other.mjs": `${ESM}export const note = (a, b, site = caller()) => show(site);`,
    "a.mjs":
      'export * from "./b.mjs"; export * from "./lib.mjs"; export * as ns from "./lib.mjs"; export { note } from "./other.mjs";',
    "b.mjs": `export * from "./a.mjs"; export * from "./lib.mjs"; export { default, default as named, api as "an api" } from "./lib.mjs";
      import { trace } from "./a.mjs"; export { trace as again };`,
    "c.mjs": 'export * from "./d.mjs"; export * from "./lib.mjs";',
    "d.mjs": 'export * from "./c.mjs";',
    "main.mjs": `import { note, trace, ns, named, again, "an api" as api } from "./a.mjs"; import first from "./b.mjs"; import * as d from "./d.mjs";
      note(); trace(); ns.note(); named(); again(); api.users.list(); first(); d.note();`,
  };
  expectV8(files, "main.mjs", 8);
});

test("classes, instances and factories", () => {
  const files = {
    "lib.mjs": LIB,
    "sub.mjs": `import { Logger } from "./lib.mjs";
      export class Implicit extends Logger {}
      export class Service extends Implicit {
        field = new Logger(); #hidden = new Logger();
        constructor() { super(); this.assigned = new Logger(); }
        run() { this.info(); super.info(); this.field.info(); this.#hidden.info(); this.assigned.info(); }
      }`,
    "main.mjs": `import { Logger, logger, literal, connect } from "./lib.mjs"; import { Implicit, Service } from "./sub.mjs";
      new Logger("a"); new Implicit("b"); Implicit.of().info(); logger.self().info(); literal().note(); (await connect()).info();
      const service = new Service(); service.run(); service.info(); service.field.info();`,
  };
  expectV8(files, "main.mjs", 14);
});

const TYPES = `${IMPORT}import type { Caller, CallerArgs } from "callsite.macro";
  import type * as macros from "callsite.macro";
  export class Logger { info(text?: string, site = caller()) { out(site.line) } }
  export type Here = Caller<"args">;
  export interface Log { info(text?: string, site?: Caller): void }
  export interface Wider extends Log { inner: Log; child(): this }
  export type Literal = { info: (text?: string, site?: macros.Caller) => void };
  export abstract class Base { abstract info(text?: string, site?: Here): void; run() { this.info() } }
  export namespace Inner { export interface Log { info(text: string, site: Caller | undefined, n?: 1): void } }
  export const hide = (value: any) => value;
  export function make(): Log { return hide(new Logger()) }
  export async function open(): Promise<Logger> { return hide(new Logger()) }`;
const TYPED = `import { Logger, hide, make, open, type Log, type Wider, type Literal, type Base, type Inner } from "./types.js";
  const given = hide(Object.assign(new Logger(), { inner: new Logger(), child() { return this } }));\n`;
const typed = (code) => outOf({ "src/types.ts": TYPES, "src/main.ts": TYPED + code });

test.each([
  "((l: Logger) => l.info())(given)",
  "((l?: Log | null) => l?.info())(given)",
  "((l: Readonly<Literal>) => l.info())(given)",
  "((l: Base) => l.info())(given)",
  "((l: Inner.Log) => l.info('a'))(given)",
  "((l: Wider & { x: 1 }) => l.child().inner.info())(given)",
  "(({ inner }: { inner: Log }) => inner.info())(given)",
  "(<T extends Log,>(l: T) => l.info())(given)",
  "((l: ReturnType<typeof make>) => l.info())(given)",
  "((l: import('./types').Wider['inner']) => l.info())(given)",
  "let l: Log; l = given; l.info()",
  "(given as Log).info()",
  "make().info()",
  "new (class { constructor(private readonly l: Log) {} run() { this.l.info() } })(given).run()",
  "new (class { l!: Logger; run() { this.l = given; this.l.info() } })().run()",
  "new (class { constructor(l: Log) { this.l = l } run() { this.l.info() } })(given).run()",
])("an annotation proves it: %s", (code) => expect(typed(code)).toEqual([3]));

test.each([
  "class Quiet extends Logger { info(...args) { out(args.length) } } new Quiet().info()",
  "class Quiet extends Logger { info(...args) { out(args.length) } } const l: Logger = new Quiet(); l.info()",
  "type Caller = {}; ((l: { info(text?: string, site?: Caller): void }) => l.info())(given)",
  "(<Log,>(l: Log) => l.info())(given)",
  "((l: Log | { info(): void }) => l.info())(given)",
  "((l: { info(text: string, site: import('callsite.macro').Caller): void }) => l.info())(given)",
])("nothing proves it: %s", (code) => void warningsOf(() => expect(typed(code)).toEqual([0])));

test("overloads without a body are told apart by the number of arguments", () => {
  const code = `import type { Caller } from "callsite.macro";
    interface F { (site?: Caller): void; (a: 1, b: 2, site?: Caller<"args">): void; (a: 1, b: 2, c: 3, d: 4): void }
    const f: F = hide((...args) => out(args.length)); f(); f(1, 2); f(1, 2, 3, 4); f(...[1, 2]);`;
  expect(typed(code)).toEqual([1, 3, 4, 2]);
});

test.each([
  ["a reassigned export", "export let f = (s = caller()) => 0; f = count;"],
  ["an export written twice", "exports.f = (s = caller()) => 0; exports.f = count;"],
  [
    "an export that was replaced",
    "exports.f = (s = caller()) => 0; module.exports = { f: count };",
  ],
  [
    "a conditional export",
    "module.exports = { f: count }; if (!count) module.exports = { f(s = caller()) {} };",
  ],
  [
    "an export under an if with no braces",
    "exports.f = count; if (!count) module.exports = { f(s = caller()) {} };",
  ],
  ["an export after &&", "exports.f = count; !count && (module.exports = { f(s = caller()) {} });"],
  ["a local export over a star", 'export * from "./tracked"; export const f = count;'],
])("%s is left alone", (_, code) => {
  const count = "const count = (...args) => out(args.length);";
  const files = {
    "src/tracked.ts": `${IMPORT}export const f = (s = caller()) => 0;`,
    "src/lib.js": `${CJS}${count} ${code}`,
    "src/main.ts": 'import { f } from "./lib.js"; f();',
  };
  expect(outOf(files)).toEqual([0]);
});

test("crossFile: false reads no other file", () => {
  const files = { "src/types.ts": TYPES, "src/main.ts": `${TYPED}new Logger().info()` };
  expect(outOf(files, { options: { crossFile: false } })).toEqual([0]);
});
