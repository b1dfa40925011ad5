// The index only skips work: it fills what proving every call, each by itself, would.
const fs = require("node:fs");
const { expectAsOracle } = require("../support/each-call");
const { generatedModules } = require("../support/generated-modules");
const { IMPORT, project, warningsOf } = require("../support/project");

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

test("over a few generated programs", () => {
  const files = generatedModules({ seed: 11, count: 20 });
  warningsOf(() => {
    expect(expectAsOracle(project(files), Object.keys(files)).filled.length).toBeGreaterThan(5);
  });
});
