const { IMPORT, TARGETS, compile, project, run, warningsOf } = require("../support/project");

const PROGRAM = `
  function check(ok: boolean, site = caller("args")) { return site.args }
  const tag = (name = currentFunction()) => name, trace = (...args) => callerOf(args).line;
  class Cart { total(n) { assert(n > 0); log.info(n); return dump(check(n > 1), tag(), trace(), mangledName(), parameters()) } }
  out(enforce(new Cart().total(1)), dump.steps([1].map(() => typeof thisFunction())), sourceText(a), here());`;

test.each([undefined, ...TARGETS])(
  "the macro and the plugin give the same output for %j",
  (target) => {
    const output = compile(IMPORT + PROGRAM, { target });
    expect(compile(IMPORT + PROGRAM, { target, adapter: "macro" })).toBe(output);
    expect(output).not.toMatch(/(?:from |require\()"callsite.macro"/);
  },
);

test("the two can be listed together", () => {
  const before = [require("babel-plugin-macros")];
  expect(run(PROGRAM, { before }).logs).toEqual(run(PROGRAM, { adapter: "macro" }).logs);
});

const EITHER = [
  'import { dump as a, dump as b } from "callsite.macro"; a(b(1))',
  'import { dump as a } from "callsite.macro"; import { dump as b } from "callsite.macro"; a(b(1))',
  'import callsite from "callsite.macro"; callsite.dump(callsite["dump"](1))',
  'import callsite from "callsite.macro"; const { dump } = callsite; dump(dump!(1))',
  'const { dump: a } = require("callsite.macro"), x = 1; a(a(x))',
  'function f() { const m = require("callsite.macro"); m.dump(m.default.dump(1)) } f()',
];
const PLUGIN_ONLY = [
  'const { dump } = require("callsite.macro"), { dump: b } = require("callsite.macro"); dump(b(1))',
  'import * as m from "callsite.macro"; m.dump(m.dump(1))',
  'const a = require("callsite.macro").dump; a(require("callsite.macro").dump(1))',
  'import m = require("callsite.macro"); m.dump(m.dump(1))',
];

test.each([
  ...EITHER.map((code) => ["macro", code]),
  ...[...EITHER, ...PLUGIN_ONLY].map((code) => ["plugin", code]),
])("the %s takes %s", (adapter, code) => {
  const { logs } = run({ "src/main.ts": code }, { adapter });
  expect(logs).toEqual([expect.stringMatching(/ 1$/), expect.stringMatching(/\) = 1$/)]);
});

test("the comment above the import stays", () => {
  expect(compile(`/** @license MIT */\n${IMPORT}x = here().line;`)).toMatch(
    /^\/\*\* @license MIT \*\/\s+x = /,
  );
});

describe.each(["plugin", "macro"])("options through the %s", (adapter) => {
  const files = {
    "package.json": { name: "shop", babelMacros: { callsite: { dump: "strip", root: "src" } } },
    "src/main.ts": `${IMPORT}out(dump(here().file))`,
  };

  test("come from package.json", () => {
    expect(run(files, { adapter, babel: { cwd: "/" } })).toMatchObject({
      out: ["main.ts"],
      logs: [],
    });
  });

  test("given directly win over those", () => {
    expect(run(files, { adapter, options: { dump: "print" } }).logs).toEqual([
      "[main.ts:2:5] here().file = 'main.ts'",
    ]);
  });
});

test("the macro reads babel-plugin-macros' own configuration file", () => {
  const root = project({ ".babel-plugin-macrosrc.json": { callsite: { dump: "strip" } } });
  expect(compile(`${IMPORT}dump(a)`, { root, adapter: "macro" })).toBe("a;");
});

describe("the macro alone warns, once, of an exported tracked function", () => {
  const warningsFor = (code, options) => {
    jest.resetModules();
    return warningsOf(() =>
      [1, 2].forEach(() => compile(IMPORT + code, { adapter: "macro", options })),
    );
  };

  test.each([
    "export function f(s = caller()) {}",
    "class A { m(...r) { callerOf(r) } } export default new A()",
    "exports.f = (s = caller()) => s",
  ])("%s", (code) => {
    expect(warningsFor(code)).toEqual([expect.stringContaining('Add "callsite.macro/plugin"')]);
    expect(warningsFor(code, { crossFile: false })).toEqual([]);
  });

  test("but not of one that stays in its file", () => {
    expect(warningsFor("function f(s = caller()) {} export function g() { return f() }")).toEqual(
      [],
    );
  });
});
