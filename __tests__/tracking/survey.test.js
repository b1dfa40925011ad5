// A production build skips the proofs that a survey rules out. The output must not show it.
const fs = require("node:fs");
const path = require("node:path");
const babel = require("@babel/core");
const { IMPORT, REPO, compile, project, transform, write } = require("../support/project");
const { insertInto, sourcesOf } = require("../support/real-code");
const { createPlugin } = require(`${REPO}/dist/drivers/babel-plugin`);
const { surveyFor } = require(`${REPO}/dist/drivers/triage`);
const { LARGE } = require(`${REPO}/dist/source/pruning`);

/** A host that has a resolver, even one with no answers, gets no survey. */
function builder(root, host) {
  const plugin = (api) => createPlugin(api, { values: {}, folder: root }, host);
  const parserOpts = { plugins: ["typescript", "decorators-legacy"] };
  const options = {
    cwd: root,
    configFile: false,
    envName: "production",
    plugins: [plugin],
    parserOpts,
  };
  return (file) => babel.transformFileSync(path.join(root, file), options);
}

/** Gives the files that have a filled call. */
function expectSameBytes(root, files) {
  const [surveyed, whole] = [builder(root), builder(root, () => undefined)];
  return files.filter((file) => {
    const { code } = whole(file);
    expect([file, surveyed(file).code]).toEqual([file, code]);
    return code.includes(`file: "${file}"`);
  });
}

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
])("the same bytes through %s", (_, files, main) => {
  const root = project({ "lib.ts": CHECK, "main.ts": main, ...files });
  fs.symlinkSync(`${root}/w`, `${root}/node_modules/w`);
  fs.symlinkSync(`${root}/w/main.ts`, `${root}/linked.ts`);
  expect(expectSameBytes(root, ["main.ts"])).toEqual(["main.ts"]);
});

test.each([
  ["rxjs", 23],
  ["mobx", 11],
  ["@trpc/server", 17],
])(
  "the same bytes over %s, with one function in %i tracked",
  (name, step) => {
    let count = 0;
    const track = ({ type, params, body, kind }) => {
      const fits =
        /^(?:FunctionDeclaration|ClassMethod)$/.test(type) && kind !== "set" && params.length > 0;
      const last = fits && params.at(-1);
      return last && body && last.type !== "RestElement" && ++count % step === 0
        ? [[last.end, ", ourSite = ourCaller()"]]
        : [];
    };
    const sources = sourcesOf(name, "src", /(?<!\.d|\.test)\.ts$/).map((source) => {
      const code = insertInto(source, track);
      return [
        source.file,
        code === source.code
          ? code
          : `import { caller as ourCaller } from "callsite.macro";${code}`,
      ];
    });
    const root = project(Object.fromEntries(sources));
    const files = sources.map(([file]) => file);
    expect(expectSameBytes(root, files).length).toBeGreaterThan(2);
    const survey = surveyFor(undefined);
    expect(
      files.filter((file) => survey.suspectsIn(path.join(root, file)) === "none").length,
    ).toBeGreaterThan(2);
  },
  60_000,
);

test.each([
  ["a function becomes tracked", { "lib.ts": CHECK }],
  ["a file appears", { "late.ts": CHECK }],
  [
    "an alias is turned",
    { "tsconfig.json": { compilerOptions: { paths: { it: ["./tracked.ts"] } } } },
  ],
])("a process that lives on notices when %s", (_, change) => {
  const many = Array.from({ length: 40 }, (_, i) => `m${i}`);
  const root = project({
    ...Object.fromEntries(many.map((name) => [`${name}.ts`, ""])),
    "tsconfig.json": { compilerOptions: { paths: { it: ["./lib.ts"] } } },
    "lib.ts": "export function check() {}",
    "tracked.ts": CHECK,
    "main.ts": `${many.map((name) => `import "./${name}";`).join("")}
      import * as a from "./lib"; import * as b from "./late"; import * as c from "it"; a.check(); b.check(); c.check()`,
  });
  const build = builder(root);
  expect(build("main.ts").code).not.toContain("line:");
  write(root, change);
  expect(build("main.ts").code).toContain("line: 2");
});

test("a file that is skipped still lists what its calls lead to", () => {
  const root = project({
    "lib.ts": "export function f() {}",
    "main.ts": 'import { f } from "./lib"; f()',
  });
  expect(builder(root)("main.ts").metadata.callsite.dependencies).toEqual([`${root}/lib.ts`]);
});

test("code that is not the file's on disk is proven in full", () => {
  const root = project({ "lib.ts": CHECK, "main.ts": "export {}" });
  const settings = { root, file: "main.ts", babel: { envName: "production" } };
  expect(compile('import { check } from "./lib"; check()', settings)).toContain("line: 1");
});

test("a large file, whose tree is pruned, compiles as it does whole", () => {
  const code = `import { dump as d, here, log } from "callsite.macro";
    function console() {} const o = { a: { _dump() {} }, b(x = [() => { q; }]) { if (x) { var process; } return d(); } };
    class A { f() { return _dumpValues; } g(this: A) { d([{ a: () => { "é"; } }], x.y); log.info(here("signature")); } }
    /*${" ".repeat(LARGE)}*/`;
  const pruned = transform(code, { babel: { comments: false } }).code;
  expect(pruned).toContain("globalThis.console");
  expect(pruned).toBe(transform(code, { door: "macro", babel: { comments: false } }).code);
});
