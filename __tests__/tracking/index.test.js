// The index only skips work: it fills what proving every call, each by itself, would.
const fs = require("node:fs");
const fc = require("fast-check");
const { expectAsOracle, handsOn } = require("../support/each-call");
const { IMPORT, project, warningsOf } = require("../support/project");
const { insertInto, sourcesOf } = require("../support/real-code");

const CHECK = `${IMPORT}export function check(site = caller()) {}`;
const TYPES =
  'import type { Caller } from "callsite.macro"; export declare function check(site?: Caller): void;';

test.each([
  [
    "super",
    { "b.ts": `${IMPORT}export class B { constructor(site = caller()) {} }` },
    'import { B } from "./b"; class C extends B { constructor() { super() } }',
  ],
  [
    "a call's result",
    { "b.ts": 'import { check } from "./lib"; export const get = () => check' },
    'import { get } from "./b"; get()()',
  ],
  [
    "a computed name",
    { "b.ts": `${IMPORT}export const all = { a(site = caller()) {} }` },
    'import { all } from "./b"; all[key]()',
  ],
  ["what looks like a comment", {}, 'import * as l from "./lib"; `\n/**\n * ${l.check()}\n */`'],
  ["a renamed import", {}, 'import { check as c } from "./lib"; c()'],
  [
    "a renamed export",
    { "b.ts": 'export { check as c } from "./lib"' },
    'import { c } from "./b"; c()',
  ],
  [
    "a constant",
    { "b.ts": 'import * as l from "./lib"; export const c = { d: l.check }' },
    'import { c } from "./b"; c.d()',
  ],
  [
    "a default export",
    { "b.ts": `${IMPORT}export default (site = caller()) => {}` },
    'import c from "./b"; c()',
  ],
  [
    "a returned function",
    { "b.ts": 'import { check } from "./lib"; export const get = () => check' },
    'import { get } from "./b"; const c = get(); c()',
  ],
  [
    "an inherited constructor",
    {
      "b.ts": `${IMPORT}export class B { constructor(site = caller()) {} }`,
      "c.ts": 'import { B } from "./b"; export class C extends B {}',
    },
    'import { C } from "./c"; new C()',
  ],
  [
    "a folder's index",
    { "b/index.ts": 'export * from "../lib"' },
    'import { check } from "./b"; check()',
  ],
  [
    "CommonJS",
    { "b.js": 'exports.c = require("./lib").check' },
    'const { c } = require("./b"); c()',
  ],
  [
    "tsconfig's paths",
    { "tsconfig.json": { compilerOptions: { paths: { "~/*": ["./*"] } } } },
    'import { check } from "~/lib"; check()',
  ],
  [
    "a published library",
    {
      "node_modules/p/index.js": "",
      "node_modules/p/a.d.ts": TYPES,
      "node_modules/p/index.d.ts": 'export { check as c } from "./a"',
      "node_modules/p/package.json": { name: "p" },
    },
    'import { c } from "p"; c()',
  ],
  [
    "a workspace",
    {
      "w/package.json": { name: "w", main: "main.ts" },
      "w/main.ts": 'export { check as c } from "../lib"',
    },
    'import { c } from "w"; c()',
  ],
  [
    "a linked file",
    { "w/main.ts": 'export { check as c } from "./own"', "w/own.ts": CHECK },
    'import { c } from "./linked"; c()',
  ],
  ["a comment before the parenthesis", {}, 'import * as l from "./lib"; l[`check`] /* c */ <T>()'],
  [
    "a dynamic import",
    {},
    'import(/* a */ x); if (c === "import") (await import(/* b */ "./lib")).check(); import(/* c */ y)',
  ],
  [
    "an index beside a file of its folder's name",
    { "b.ts": "", "b/index.ts": 'export * from "../lib"' },
    'import { check } from "./b/"; check()',
  ],
  [
    "a script named like a style sheet",
    { "theme.css.ts": CHECK },
    'import { check } from "./theme.css"; check()',
  ],
  [
    "a default that is imported, then exported",
    {
      "b.ts": 'import l from "./c"; export { l }',
      "c.ts": `${IMPORT}export default (site = caller()) => {}`,
    },
    'import { l } from "./b"; l()',
  ],
  [
    "a namespace that is exported",
    { "b.ts": 'export * as l from "./lib"' },
    'import { l } from "./b"; l.check()',
  ],
  ["import = require", {}, 'import l = require("./lib"); l.check()'],
  [
    "a mark by indexed access",
    { "b.ts": 'export interface Entry { site: import("callsite.macro").Caller }' },
    'import type { Entry } from "./b"; declare function f(site?: Entry["site"]): void; f()',
  ],
  [
    "a mark that is exported again",
    { "b.ts": 'export type { Caller as At } from "callsite.macro"' },
    'import type { At } from "./b"; declare function f(site?: At): void; f()',
  ],
  [
    "a barrel that oxc cannot read",
    {
      "b.js": '// @flow\nexport * from "./lib"; type T = {| a: 1 |}',
      "c.ts": 'export * from "./b"',
    },
    'import { check } from "./c"; check()',
  ],
  [
    "a component",
    { "b.vue": '<script>\nexport { check } from "./lib"\n</script>' },
    'import { check } from "./b.vue"; check()',
  ],
  [
    "a cycle",
    {
      "a.ts": 'import { b } from "./b"; export const a = { b }',
      "b.ts":
        'import { a } from "./a"; import { check } from "./lib"; export const b = { a, check }',
    },
    'import { a } from "./a"; a.b.a.b.check()',
  ],
  [
    "a write inside an export",
    {
      "b.ts":
        'import { check } from "./lib"; export const inner = {}; const outer = { inner }; outer.inner.c = check',
    },
    'import { inner } from "./b"; inner.c()',
  ],
  [
    "a package that another installed one passes on",
    {
      "node_modules/p/index.js": "",
      "node_modules/p/index.d.ts": 'export * from "q"',
      "node_modules/q/index.js": "",
      "node_modules/q/index.d.ts": TYPES,
    },
    'import { check } from "p"; check()',
  ],
  ["thisFunction", {}, `${IMPORT}function f(n, site = caller()) { thisFunction()(n - 1) }`],
])("a call is filled through %s", (_, files, main) => {
  const root = project({ "lib.ts": CHECK, "main.ts": main, ...files });
  fs.symlinkSync(`${root}/w`, `${root}/node_modules/w`);
  fs.symlinkSync(`${root}/w/main.ts`, `${root}/linked.ts`);
  expect(expectAsOracle(root, ["main.ts"]).filled).toEqual(["main.ts"]);
});

describe("no other call changes the answer for", () => {
  const isFilled = (files, main) =>
    expectAsOracle(project({ "lib.ts": CHECK, ...files, "main.ts": main }), ["main.ts"]).filled
      .length > 0;

  test.each(["", "ready();"])("a function that another module puts on an object: %j", (other) => {
    const files = {
      "app.ts": "export const app = {};",
      "plugin.ts":
        'import { app } from "./app"; import { check } from "./lib"; app.note = check; export const ready = () => {};',
    };
    expect(
      isFilled(
        files,
        `import { app } from "./app"; import { ready } from "./plugin"; ${other} app.note()`,
      ),
    ).toBe(true);
  });

  test.each(["", "useConsole();"])("a method that is replaced behind a barrel: %j", (other) => {
    const files = {
      "log.ts":
        'import { check } from "./lib"; const log = { info: check }; export const getLog = () => log;',
      "use.ts":
        'import { getLog } from "./log"; export function useConsole() { getLog().info = (data) => data }',
      "all.ts": 'export * from "./log"; export * from "./use";',
    };
    expect(
      isFilled(files, `import { getLog, useConsole } from "./all"; ${other} getLog().info()`),
    ).toBe(false);
  });
});

const canTrack = ({ type, params, body, kind }) =>
  /^(?:FunctionDeclaration|ClassMethod)$/.test(type) &&
  kind !== "set" &&
  params.length > 0 &&
  params.at(-1).type !== "RestElement" &&
  !!body;

/** Tracks the functions of a package that `isChosen` picks, and holds the index to the oracle and to its bound. */
function expectSparing(sources, isChosen) {
  const track = (node) =>
    canTrack(node) && isChosen(node) ? [[node.params.at(-1).end, ", ourSite = ourCaller()"]] : [];
  const edited = sources.map((source) => {
    const code = insertInto(source, track);
    const header =
      code === source.code ? "" : 'import { caller as ourCaller } from "callsite.macro";';
    return [source.file, header + code];
  });
  const root = project(Object.fromEntries(edited));
  const files = edited.map(([file]) => file);
  const { filled, clear } = expectAsOracle(root, files);
  expect(filled.length).toBeGreaterThan(1);
  expect(clear.length).toBeGreaterThan(1);

  const declaring = edited.flatMap(([file, code]) => (code.includes("ourSite") ? file : []));
  const changed = new Set([...filled, ...declaring]);
  const proven = files.filter((file) => !clear.includes(file));
  const handingOn = proven.filter((file) => handsOn(root, file));
  expect(proven.length).toBeLessThanOrEqual(2 * changed.size + handingOn.length);
  return { proven, changed };
}

describe.each([
  ["rxjs", 1],
  ["mobx", 2],
  ["@trpc/server", 3],
  ["zod", 4],
])("over %s", (name, seed) => {
  const sources = sourcesOf(
    name,
    "src",
    /^(?!.*(?:tests|benchmarks|locales)).*(?<!\.d|\.test)\.ts$/,
  );

  test(`with a few functions tracked at random, from the seed ${seed}`, () => {
    const draws = fc.sample(fc.noBias(fc.nat(39)), { seed, numRuns: 5000 });
    expectSparing(sources, () => draws.pop() === 0);
  });

  test("with its three most used functions tracked", () => {
    const names = new Set();
    for (const source of sources)
      insertInto(source, (node) => void (canTrack(node) && node.id && names.add(node.id.name)));
    const users = (name) =>
      sources.filter(({ code }) => new RegExp(`[^.\\w]${name}\\(`).test(code)).length;
    const most = [...names].sort((a, b) => users(b) - users(a)).slice(0, 3);
    const { proven, changed } = expectSparing(sources, ({ id }) => most.includes(id?.name));
    expect(proven.length).toBeLessThanOrEqual(2 * changed.size);
  });
});

test("over generated programs, each module of which does something to what it imports", () => {
  // Each exports `v`, made of the `a` and `b` of any two modules, itself among them.
  const bodies = [
    `${IMPORT}export const v = (site = caller()) => {};`,
    `${IMPORT}export class v { constructor(site = caller()) {} static f(site = caller()) {} f(x, site = caller()) {} }`,
    `${IMPORT}export const v = { f(site = caller()) {} };`,
    "export const v = {};",
    "export const v = { f(x) {} };",
    "export const v = <T>(x: T): T => x;",
    "export { a as v };",
    'export { v } from "A";',
    'export * from "A";',
    'export * as v from "A";',
    'import * as all from "A"; export const { v } = all;',
    'module.exports = { v: require("A").v };',
    'exports.v = { f: require("A").v };',
    "export const v = { f: a };",
    "export const v = { ...a, g: b };",
    "export const v = a.f;",
    "export const v = () => a;",
    "export const v = a(b);",
    "export const v = new a();",
    "export const v = c ? a : b;",
    "export const v = [a]; v.push(b);",
    'export const v = new Map(); v.set("k", a);',
    "export class v extends a {}",
    "export class v extends a { f(x, y) {} }",
    "export class v { constructor() { this.f = a } }",
    "export declare const v: typeof a;",
    "export const v = {}; v.f = a;",
    "export const v = {}; const o = { v }; o.v.f = a;",
    "export const v = 1; a.f = b;",
    "export const v = a; a.f = b;",
    "export const v = () => { a().f = console.log };",
  ];
  const calls = [
    "v",
    "v.f",
    "v()",
    "v().f",
    "new v().f",
    "new v",
    "v[0]",
    "v.get(k)",
    "v.v",
    "v.g",
    "v[k]",
  ];
  const COUNT = 6;
  const module = fc.record({
    body: fc.constantFrom(...bodies),
    a: fc.nat(COUNT - 1),
    b: fc.nat(COUNT - 1),
  });
  const samples = fc.sample(fc.array(module, { minLength: COUNT, maxLength: COUNT }), {
    seed: 5,
    numRuns: 250,
  });
  const files = {};
  samples.forEach((modules, i) => {
    modules.forEach(({ body, a, b }, n) => {
      const used = Object.entries({ a, b }).filter(([name]) =>
        new RegExp(`\\b${name}\\b`).test(body),
      );
      const imports = used.map(([name, from]) => `import { v as ${name} } from "./m${from}";`);
      files[`p${i}/m${n}.ts`] = imports.join("") + body.replace('"A"', `"./m${a}"`);
      const uses = calls.map((callee) => `${callee}();`).join("\n");
      files[`p${i}/use${n}.ts`] = `import { v } from "./m${n}"; import "./m${b}";\n${uses}`;
    });
  });
  warningsOf(() => {
    const { filled, clear } = expectAsOracle(project(files), Object.keys(files));
    expect(filled.length).toBeGreaterThan(150);
    expect(clear.length).toBeGreaterThan(1000);
  });
});
