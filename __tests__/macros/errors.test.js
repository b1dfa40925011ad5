const { execFileSync } = require("node:child_process");
const { compile, errorOf, project } = require("../support/project");

describe.each(["plugin", "macro"])("through the %s", (adapter) => {
  test.each([
    ["xs.map(dump)", "dump must be called, as in dump(value); it cannot be passed around"],
    ["promise.then(dump)", "For a callback, write (x) => dump(x)"],
    ["export { dump }", "dump must be called"],
    ["const o = { here }", "here must be called, as in here()"],
    ["const d = dump", "dump must be called"],
    ["new enforce(1)", "enforce must be called"],
    ["dump`a`", "dump must be called"],
    [
      "dump.call(null, 1)",
      'no macro "dump.call"; use "dump", "dump.deep", "dump.changed", "dump.changed.by", "dump.time", "dump.record" or "dump.steps"',
    ],
    ["log('a')", "log needs a level"],
    ["log[level]('a')", "log needs a level"],
    ["log.verbose('a')", 'use "log.trace", "log.debug"'],
    ['currentFunction("nope")', 'no form "nope"; use "short", "full" or "signature"'],
    [
      "here(field)",
      'must be a string literal; use "args", "signature", "mangled", "parent" or "callee"',
    ],
    ['function f(s = caller("line")) {}', 'caller has no field "line"'],
    ["mangledName(1)", "has too many arguments; write mangledName()"],
    ["sourceText()", "needs an argument"],
    ["assert(...xs)", "assert cannot take a spread"],
    ["enforce(1, 2, 3, 4)", "has too many arguments"],
    ["dump.steps(a, b)", "has too many arguments"],
    ["thisFunction()", "there is none here; call it inside a function"],
    ["class A { x = parameters() }", "there is none here"],
    ["class A { get #x() { return thisFunction() } }", "private accessor"],
    ["class A { set x(v = caller()) {} }", "a setter's caller"],
    ["function f(a) { callerOf(a) }", "callerOf needs the rest parameter"],
    ["function f(...a) { { let a; callerOf(a) } }", "callerOf needs the rest parameter"],
    ["f(asCaller(s), 1)", "asCaller must be the last argument"],
    ["function f(s = caller()) {} f(asCaller(s))", "pass the site in that position"],
    [
      "function f(...r) {} function g(...r) { f(asCaller(callerOf(r))) }",
      "would get the site as an ordinary argument",
    ],
    ["class A { constructor({ line } = caller(), private a) {} }", "take it in a plain parameter"],
    ['import { nope } from "callsite.macro"', 'no macro "nope"; use "here", "caller"'],
    ['import all from "callsite.macro"; use(all)', "each must be named and called"],
    ['export { dump as d } from "callsite.macro"', "cannot be re-exported"],
    ['export * from "callsite.macro"', "cannot be re-exported"],
    ['import("callsite.macro")', "import() cannot load them"],
    ['const { ...all } = require("callsite.macro")', "each must be named plainly"],
  ])("%s", (code, message) => {
    const error = errorOf(code, { adapter });
    expect(error).toContain(message);
    expect(error).toMatch(/> 2 \|.*\n.*\^/);
  });

  test.each([
    [{ dumps: "strip" }, 'no option "dumps"; use "root", "paths", "crossFile"'],
    [{ dump: true }, 'option "dump" must be "print", "strip" or "error", not true'],
    [{ logLevels: { src: "loud" } }, 'maps each path to "trace", "debug"'],
    [
      { inspect: { colors: 1 } },
      'maps "depth", "maxArrayLength", "maxStringLength" or "breakLength" to a number',
    ],
    [{ alias: ["a"] }, 'option "alias" must be an object'],
  ])("options %j", (options, message) => {
    const error = errorOf("", { adapter, options });
    expect(error).toContain(message);
    expect(error).toContain("> 1 | import");
  });
});

test("types, properties and shadowing variables are not macros", () => {
  const code = `import { dump, type Site } from "callsite.macro";
export type { Caller } from "callsite.macro";
let a: typeof dump, s: Site;
o.dump({ dump: (dump) => dump(1) });`;
  expect(compile(code)).toMatch(
    /^import type { Site } from "callsite.macro";[^]*dump => dump\(1\)/,
  );
});

test.each([
  ["a.mjs", 'import { dump } from "callsite.macro"; dump(1)'],
  ["b.mjs", 'import callsite from "callsite.macro"; callsite.log.info(1)'],
  ["c.cjs", 'require("callsite.macro").caller()'],
  ["d.cjs", 'require("./node_modules/callsite.macro/macro.js").default.dump.steps(1)'],
])("with no build step, %s is told how to set up", (file, code) => {
  const start = () =>
    execFileSync(process.execPath, [file], {
      cwd: project({ [file]: code }),
      stdio: "pipe",
      env: {},
    });
  expect(start).toThrow(
    /\(\) was called at run time.*\nRun it with: node --import callsite.macro\/register FILE/,
  );
});
