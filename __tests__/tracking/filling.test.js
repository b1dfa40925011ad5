const { IMPORT, TARGETS, UNKNOWN, compile, outOf, run, runAsync } = require("../support/project");

const NOTE = "function note(text, site = caller()) { return site }";

describe.each(TARGETS)("for %j", (target) => {
  /** The line that `call`, on line 3, reports after `setup`, on line 2. */
  const lineOf = (setup, call) => outOf(`${NOTE} ${setup}\nout((${call}).line)`, { target })[0];

  test.each([
    ["", "note()"],
    ["", "note('x', undefined)"],
    ["let none;", "note('x', none)"],
    ["", "note(...[])"],
    ["", "note(...['x', undefined], 1)"],
    ["", "note('x', void 0, ...[1])"],
    ["", "note?.('x')"],
    ["const f = (s = caller()) => s;", "f()"],
    ["const f = function (this: any, s = caller() as any) { return s };", "f()"],
    [
      "function f(a: 1): any; function f(a: 2): any; function f(a, s = caller()) { return s }",
      "f(1)",
    ],
    ["function* f(s = caller()) { yield s }", "f().next().value"],
    ["function f(s = caller(), t = s) { return t }", "f()"],
    ["function f(s = caller(), ...rest) { return rest.length ? {} : s }", "f()"],
    ["function f(a = caller(), b = caller('args')) { return a.line === b.line && b }", "f()"],
    ["function f({ line } = caller(), n = line) { return { line: n } }", "f()"],
    ["function F(s = caller()) { this.line = s.line }", "new F"],
    ["class A { constructor(public s = caller()) {} } class B extends A {}", "new B().s"],
    ["class A {} class B extends A { constructor(public s = caller()) { super() } }", "new B().s"],
    ["class A { static m(s = caller()) { return s } } class B extends A {}", "B.m()"],
    ["class A { f = (s = caller()) => s } const a = new A();", "a.f()"],
    [
      "class A { constructor() { this.m = this.m.bind(this) } m(s = caller()) { return s } }",
      "new A().m()",
    ],
    ["function A() {} A.prototype.m = function (s = caller()) { return s };", "new A().m()"],
    ["const o = { a: { note } }, { a: { note: alias } } = o;", "alias()"],
    ["const o = Object.freeze({ ...{ note }, ...{ other: 1 } });", "o.note()"],
    ["namespace N { export const f = note }", "N.f()"],
    ["function f(line = caller().line) { return { line } }", "f()"],
    ["const f = (a, line = caller().line) => ({ line });", "f()"],
    ["function f({ at = caller() } = {}) { return at }", "f(...[])"],
    ["const f = ({ at = caller() }) => at;", "f({})"],
    ["const f = (info = { line: caller().line }, ...rest) => rest.length || info;", "f()"],
    ["function f(line = caller().line, ...[extra]) { return extra ?? { line } }", "f()"],
    ["const x = 0, f = (line = caller().line + x) => { var x = 9; return { line } };", "f()"],
    ["function f(...rest) { return callerOf(rest) }", "f(1, 2)"],
    ["const f = (a, b, ...rest) => b ?? (() => callerOf(rest))();", "f(...[1])"],
    ["", "((s = caller()) => s)()"],
  ])("fills: %s %s", (setup, call) => expect(lineOf(setup, call)).toBe(3));

  test.each([
    ["", "['a'].map(note)[0]"],
    ["", "note.call(null, 'a', null)"],
    ["let f = note; f = (a, b) => note.call(null, a, b);", "f()"],
    ["const o = { note }; o.note = (a, b) => note.call(null, a, b);", "o.note()"],
    ["const o = { note }, alias = o; Object.assign(alias, { note });", "o.note()"],
    ["const o = { note }; o['no' + 'te'] = note;", "o.note()"],
    ["const o = { note, ...JSON.parse('{}') };", "o.note()"],
    ["const call = (note) => note();", "call(note)"],
    ["const f = (a, s = caller(), all, t = { s }) => t.s;", "[1].map(f)[0]"],
    ["function f(a, { line } = caller()) { return { line } }", "[1].map(f)[0]"],
    ["class A { constructor(public s = caller()) {} }", "Reflect.construct(A, [1]).s"],
    [
      "class A {} class B extends A { constructor(public s = caller()) { super() } }",
      "Reflect.construct(B, [1]).s",
    ],
    ["function f(line = caller().line) { return { line } }", "f.call()"],
    ["const f = (...rest) => callerOf(rest);", "[1].map(f)[0]"],
  ])("gives the unknown site: %s %s", (setup, call) => expect(lineOf(setup, call)).toBe(0));

  test("an explicit site wins, which is how a wrapper forwards", () => {
    expect(lineOf("const wrap = (s = caller()) => note('', s);", "wrap()")).toBe(3);
    expect(lineOf("", "note(...['', { file: 'f', line: 9 }])")).toBe(9);
    const variadic =
      "const f = (a, ...r) => callerOf(r), wrap = (...r) => f(...r, asCaller(callerOf(r)));";
    expect(lineOf(variadic, "wrap()")).toBe(3);
  });

  test(".length and the real arguments are unchanged", () => {
    const code = `const a = (x, s = caller()) => 0, b = ({ s = caller() }, y, z = 0) => 0, c = (x, ...r) => (callerOf(r), [x, r]);
      function d(x, tag = mangledName(), y) { return [Array.from(arguments), y] }
      const lookalike = here();
      out([a.length, b.length, c.length, d.length], c(), c(1, 2, undefined), c(1, lookalike)[1][0] === lookalike, d(1), d(1, 2, 3, 4));`;
    expect(outOf(code, { target })).toEqual([
      [1, 2, 1, 1],
      [undefined, []],
      [1, [2, undefined]],
      true,
      [[1], undefined],
      [[1, 2, 3, 4], 3],
    ]);
  });

  test("every macro in a default describes the caller", () => {
    const defaults = `a = currentFunction().toUpperCase(), b = currentFunction("short"), c = currentFunction("full"),
      d = currentFunction("signature"), e = mangledName(), g = [caller()], h = [caller("args")], i = () => currentFunction()`;
    const body = "{ out(a, b, c, d, e, Object.keys(g[0]).length, h[0].args, i()) }";
    for (const declaration of [
      `function f(x, ${defaults}) ${body}`,
      `const f = (x, ${defaults}) => ${body}`,
    ]) {
      const code = `${declaration}\nconst o = { 'a.b'(n) { f(n + 1) } }; o['a.b'](); f.call()`;
      expect(outOf(code, { target })).toEqual([
        ...[
          "O.A.B",
          "a.b",
          "shop/src/main:o.a.b",
          "o.a.b(n)",
          "_D4shop3src4main01o5a$2ebFZv",
          5,
          ["n + 1"],
          "f.i",
        ],
        ...["", "", "", "", "", 5, [], "f.i"],
      ]);
    }
  });

  test("parent chains through every kind of tracked function", () => {
    const code = `function leaf(site = caller("parent")) { return site }
      const a = (site = caller("parent")) => { { const site = 0; return leaf() } };
      function b(...rest) { callerOf(rest, "parent"); return a() }
      function c(site = caller("parent"), result = b()) { return result }
      const d = ({ line } = caller("parent")) => c();
      function top() { return d() }
      for (let site = top(); site; site = site.parent) out(site.function);`;
    expect(outOf(code, { target })).toEqual(["a", "b", "c", "d", "top"]);
  });
});

test("args holds each argument's text, and the unknown site's is empty", () => {
  const code =
    "const f = (a, b, s = caller('args')) => s; const xs = [];\nout(f(1 +\n2, ...xs).args, f(dump(1)).args, f.call())";
  expect(outOf(code)).toEqual([["1 + 2", "...xs"], ["dump(1)"], { ...UNKNOWN, args: [] }]);
});

test("concurrent calls have their own sites", async () => {
  const code = `async function save(site = caller()) { await 0; out(site.line) }
    const load = async (line = caller().line) => { await 0; out(line) };
    save();\nsave();\nload(); out(load.constructor.name)`;
  expect((await runAsync(code)).out).toEqual(["AsyncFunction", 4, 5, 6]);
});

test("this. and super. calls are filled, unless a subclass in the file differs", () => {
  const code = `class A {
      m(s = caller()) { return s.line } n(s = caller()) { return s.line } static s(s = caller()) { return s.line }
      run() { return [this.m(), (() => this.m())(), this.n()] } static run() { return this.s() }
    }
    class B extends A { m(s = caller()) { return s.line } n(...args) { return args } up() { return super.n() } }
    out(new B().run(), new B().n(), new B().up(), B.run());`;
  expect(outOf(code)).toEqual([[4, 4, []], [], 6, 4]);
});

test.each([
  "function g() { { function note() {} } note() }",
  "function g() { note(); var note }",
  "try {} catch (note) { note() }",
  "const g = function note() { note() }",
  "class A { @memo m(s = caller()) {} } new A().m()",
  "class A { m = () => {} } class B extends A { m(s = caller()) {} } new B().m()",
  "class A { constructor(s = caller()) {} static make() { return new this() } }",
  "const a = b, b = a; a(); class C extends C {} new C().m(); const o = { ...o }; o.m()",
])("leaves alone: %s", (code) => {
  const header = 'const { caller } = require("callsite.macro");';
  expect(compile(`${header} ${NOTE} ${code}`)).not.toContain('file: "src/main.ts"');
});

test("compiling the output again adds nothing", () => {
  const once = compile(
    `${IMPORT}declare function f(...a: import("callsite.macro").CallerArgs): void; f(1);`,
  );
  expect(once).toContain("Symbol.for");
  expect(compile(once)).toBe(once);
});

describe("a caller from a stale cache", () => {
  const SITE = "{ file: 'a.ts', line: 1, column: 1, function: '', module: 'a' }";
  const MARKED = `{ [Symbol.for("callsite.macro")]: ${SITE} }`;

  test.each([
    ["function f(a, added, s = caller()) { out(s.line) }", `1, ${SITE}`],
    ["const f = (s = caller()) => out(s.line)", `1, ${SITE}`],
    ["const f = (a, ...rest) => out(callerOf(rest).line)", MARKED],
    ["function f(a, line = caller().line) { out(line) }", MARKED],
  ])("is warned of once, outside production: %s", (declaration, args) => {
    const code = `${declaration}; f.call(null, ${args}); f.call(null, ${args});`;
    const { out, logs } = run(code);
    expect(out).toEqual([0, 0]);
    expect(logs).toEqual([
      expect.stringMatching(
        /f \(src\/main.ts\) got its call site in the wrong.*Clear your build cache/,
      ),
    ]);
    expect(run(code, { globals: { process: { env: { NODE_ENV: "production" } } } }).logs).toEqual(
      [],
    );
    expect(compile(IMPORT + code, { babel: { envName: "production" } })).not.toContain("cache");
  });

  test("a site that is data is no cause", () => {
    expect(
      run(`${NOTE} note(${SITE}); [${SITE}].forEach(note); note.call(null, "a")`).logs,
    ).toEqual([]);
  });
});
