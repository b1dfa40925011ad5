const util = require("node:util");
const { TraceMap, originalPositionFor } = require("@jridgewell/trace-mapping");
const {
  ADAPTERS,
  IMPORT,
  splice,
  TARGETS,
  compile,
  errorOf,
  outOf,
  run,
  runAsync,
  transform,
} = require("../support/project");

const entries = (logs) => logs.map((line) => line.replace(/^\[.*?\] ?/, ""));

describe.each(TARGETS)("for %j", (target) => {
  test("prints the place, labels and values in one call, and returns the values", () => {
    const code = `class Cart {
  total(items = [], tax = 0) {
    const user = { name: "Ada" };
    out(dump(tax, user.name), dump("saved", -1, tax), dump(tax), dump());
  }
}
new Cart().total();
dump();`;
    const { out, logs } = run(code, { target });
    expect(logs).toEqual([
      "[src/main.ts:5:9 Cart.total] tax = 0, user.name = 'Ada'",
      "[src/main.ts:5:31 Cart.total] saved, -1, tax = 0",
      "[src/main.ts:5:55 Cart.total] tax = 0",
      "[src/main.ts:5:66 Cart.total] items = [], tax = 0",
      "[src/main.ts:9:1]",
    ]);
    expect(out).toEqual([[0, "Ada"], ["saved", -1, 0], 0, undefined]);
  });

  test.each([
    ["let i = 0; dump(i++, i++); out(i)", ["i++ = 0, i++ = 1"], [2]],
    [
      "const n = 1; dump(dump(n) < 3, here().line)",
      ["n = 1", "dump(n) < 3 = true, here().line = 2"],
      [],
    ],
    ["let n = 0; out(dump((n++, n)))", ["(n++, n) = 1"], [1]],
    [
      "const xs = [1]; out(dump(...xs), dump(xs, ...xs))",
      ["...xs = [ 1 ]", "xs = [ 1 ], ...xs = [ 1 ]"],
      [[1], [[1], 1]],
    ],
    ["const n = 7, d = 4; dump('50%s', n %d, '%c')", ["50%s, n %d = 3, %c"], []],
    ["false && dump(1); class A { n = dump(2) } out(new A().n)", ["2"], [2]],
    ["function f(console) { return dump(console) } f(1)", ["console = 1"], []],
    ["const Symbol = 1, String = 2, _dump = 3; out(dump(_dump))", ["_dump = 3"], [3]],
    [
      "function* g() { dump(yield 1, this.id, arguments[0]) } const it = g.call({ id: 2 }, 3); it.next(); it.next(4)",
      ["yield 1 = 4, this.id = 2, arguments[0] = 3"],
      [],
    ],
    ["function f(a, { b }) { { const a = 0; dump() } } f(1, { b: 2 })", ["a = 1, b = 2"], []],
  ])("%s", (code, printed, returned) => {
    const { out, logs } = run(code, { target });
    expect([entries(logs), out]).toEqual([printed, returned]);
  });
});

test("an await in a dump takes no extra tick", async () => {
  const race = (wrap) =>
    `(async () => { ${wrap}(await 1); out("a") })(); (async () => { await 1; out("b") })();`;
  expect((await runAsync(race("dump"))).out).toEqual(["a", "b"]);
});

test("no value makes it throw", () => {
  const { out, logs } = run(`
    const cycle = {}; cycle.self = cycle;
    const fail = () => { throw new Error("no") };
    const revoked = Proxy.revocable({}, {}); revoked.revoke();
    const values = [cycle, 1n, Symbol("s"), Object.create(null), { get x() { return fail() } }, revoked.proxy,
      { [Symbol.for("nodejs.util.inspect.custom")]: fail }, { get [Symbol.toStringTag]() { return fail() } }];
    for (const v of values) out(dump(v) === v);`);
  expect(out).toEqual(Array(8).fill(true));
  expect(entries(logs).slice(0, 5)).toEqual([
    "v = <ref *1> { self: [Circular *1] }",
    "v = 1n",
    "v = Symbol(s)",
    "v = [Object: null prototype] {}",
    "v = { x: [Getter] }",
  ]);
  expect(logs).toHaveLength(8);
});

test("values are shown to depth 8", () => {
  const [line] = run(`const v = ${"[".repeat(10)}1${"]".repeat(10)}; dump(v)`).logs;
  expect(line.replace(/\s/g, "")).toContain(`v=${"[".repeat(9)}[Array]`);
});

test("a Node without getBuiltinModule prints the same", () => {
  const code = "const v = { a: { b: { c: { d: 'x' } } } }; dump('%d', v)";
  expect(run(code, { globals: { process: { versions: process.versions } } }).logs).toEqual(
    run(code).logs,
  );
});

test("outside Node values stay live, and no text is a format", () => {
  const settings = { globals: { process: undefined }, file: "a%c.ts" };
  const { calls, out } = run(
    "const v = {}, d = 2; out(v); dump('5%s', v, 3 %d); dump('%o')",
    settings,
  );
  expect(calls[0]).toEqual(["log", "[a%%c.ts:2:30] 5%%s, v =", {}, ", 3 %d =", 1]);
  expect(calls[0][2]).toBe(out[0]);
  expect(util.format(...calls[1].slice(1))).toBe("[a%c.ts:2:52] %o");
});

test("source maps point every console.log at its dump", () => {
  const { code, map } = transform(`${IMPORT}let a;\n  dump(a);\na = [\n    dump(a)];`, {
    babel: { sourceMaps: true },
  });
  const origins = code.split("\n").flatMap((text, i) => {
    const column = text.indexOf("console.log") + "console.".length;
    return text.includes("console.log")
      ? originalPositionFor(new TraceMap(map), { line: i + 1, column })
      : [];
  });
  expect(origins).toMatchObject([
    { line: 3, column: 2 },
    { line: 5, column: 4 },
  ]);
});

test("nested dumps grow the output in proportion", () => {
  const size = (depth) =>
    compile(`${IMPORT}x = ${"dump(".repeat(depth)}a${")".repeat(depth)}`).length;
  expect(size(200) / size(100)).toBeLessThan(2.2);
});

test("dump.record gives labelled values and prints nothing, in every mode", () => {
  const code = `let i = 0; const user = { name: "Ada" }, __proto__ = 1;
    out(JSON.stringify(dump.record(user.name, i++, i++, ...[5], __proto__)), ((a) => dump.record())(1));`;
  for (const dump of ["print", "strip", "error"]) {
    const { out, logs } = run(code, { options: { dump } });
    expect(out).toEqual([
      '{"user.name":"Ada","i++":0,"i++ #2":1,"...[5]":[5],"__proto__":1}',
      { a: 1 },
    ]);
    expect(logs).toEqual([]);
  }
});

describe('dump: "strip"', () => {
  const options = { dump: "strip" };

  test.each([
    "const queue = [1, 2]; dump(queue.pop()); out(queue)",
    "out(dump(1 + 2) * 2, dump(), dump(1, 2), dump(...[1]), dump.steps([2, 1].sort()))",
    "const o = { m() { return this === o } }; out(dump(o.m)(), dump(o.m)``, delete dump(o.m), 'm' in o)",
    "let n = 0; out(dump.changed.by(n++), dump.changed.by(n++, n), dump.changed.by(n++, ...[n]), dump.deep(n))",
    "const f = dump(() => {}); out(f.name)",
    "try { typeof dump(undeclared) } catch (e) { out(e.name) }",
    "const o = null; try { dump(o?.a).b } catch (e) { out(e.name) }",
    "if (false) dump('a'); else out(1)",
    "const b = 1; out(dump(b!)==1, b/dump(/r/), dump(/r/)/b, b-dump(-b))",
  ])("keeps effects and values: %s", (code) => {
    for (const adapter of ADAPTERS) {
      const { out, logs } = run(code, { options, adapter });
      expect([out, logs]).toEqual([outOf(code), []]);
      expect(out).not.toEqual([]);
    }
  });

  test("keeps a decorator whole", () => {
    expect(splice(`${IMPORT}@dump(d[0]) class A {}`, { options })).toContain("@(d[0]) class A");
  });

  test("leaves no text", () => {
    expect(compile(`${IMPORT}dump(); dump("use strict"); dump("saved", a + b);`, { options })).toBe(
      "a + b;",
    );
  });
});

test.each(["dump(a)", "dump.steps(a.b)", "dump.deep(a)", "dump.changed.by(a, b)"])(
  'dump: "error" fails the build at %s',
  (code) => {
    expect(errorOf(code, { options: { dump: "error" } })).toMatch(
      /is not allowed in this build[^]*> 2 \| dump/,
    );
  },
);

test("a dumpSink gets the site and entries", () => {
  const { out, logs } = run(
    {
      "src/main.ts": `${IMPORT}const a = [2, 1];\nout(dump("x", a.length), dump(), dump.steps(a.sort()));`,
      "sink.js":
        "export const write = ({ site, entries }) => out(`${site.column} ${JSON.stringify(entries)}`);",
    },
    { options: { dumpSink: "./sink.js" } },
  );
  expect(out).toEqual([
    '5 [{"value":"x"},{"label":"a.length","value":2}]',
    "26 []",
    '39 [{"label":"a","value":[2,1]}]',
    '39 [{"label":"a.sort()","value":[1,2]}]',
    ...[["x", 2], undefined, [1, 2]],
  ]);
  expect(logs).toEqual([]);
});

describe("dump.steps", () => {
  test("shows each link as it was", () => {
    const { out, logs } = run(
      "const xs = [3, 1, 2];\nout(dump.steps(xs\n  .filter((x) => x > 1)\n  .sort().length))",
    );
    expect(logs).toEqual([
      "[src/main.ts:3:10] xs = [ 3, 1, 2 ]",
      "[src/main.ts:3:10] xs.filter((x) => x > 1) = [ 3, 2 ]",
      "[src/main.ts:3:10] xs.filter((x) => x > 1).sort() = [ 2, 3 ]",
      "[src/main.ts:3:10] xs.filter((x) => x > 1).sort().length = 2",
    ]);
    expect(out).toEqual([2]);
  });

  test("shows the links that finished before one throws", () => {
    const { out, logs } = run(`const users = [{}];
      try { dump.steps(users.map((u) => u.tags).map((t) => t.length)) } catch (error) { out(error.name) }`);
    expect([entries(logs), out]).toEqual([
      ["users = [ {} ]", "users.map((u) => u.tags) = [ undefined ]"],
      ["TypeError"],
    ]);
  });

  test.each([
    ["dump.steps(o.no?.a.b())", ["o = { n: 1 }", "o.no = undefined", "o.no?.a.b() = undefined"]],
    [
      "dump.steps(o.n.toFixed?.(1).length)",
      ["o = { n: 1 }", "o.n = 1", "o.n.toFixed?.(1) = '1.0'", "o.n.toFixed?.(1).length = 3"],
    ],
    [
      "dump.steps(Object.keys(o).at(0))",
      ["Object.keys(o) = [ 'n' ]", "Object.keys(o).at(0) = 'n'"],
    ],
    [
      "dump.steps((await Promise.resolve(o)).n)",
      ["(await Promise.resolve(o)) = { n: 1 }", "(await Promise.resolve(o)).n = 1"],
    ],
    ["dump.steps(o.n + 1)", ["o.n + 1 = 2"]],
    [
      "dump.steps(Object.fromEntries(Object.entries(o).filter(Boolean)))",
      [
        "Object.entries(o) = [ [ 'n', 1 ] ]",
        "Object.entries(o).filter(Boolean) = [ [ 'n', 1 ] ]",
        "Object.fromEntries(Object.entries(o).filter(Boolean)) = { n: 1 }",
      ],
    ],
    [
      "dump.steps(new Set(await Object.keys(o)).size)",
      [
        "await Object.keys(o) = [ 'n' ]",
        "new Set(await Object.keys(o)) = Set(1) { 'n' }",
        "new Set(await Object.keys(o)).size = 1",
      ],
    ],
    ["dump.steps(String(o.n, Number(o.n)))", ["String(o.n, Number(o.n)) = '1'"]],
  ])("%s", async (code, lines) => {
    const { logs } = await runAsync(`const o = { n: 1 }; (async () => ${code})()`);
    expect(entries(logs)).toEqual(lines);
  });

  test("a long chain's labels still show each new link", () => {
    const [, , line] = run(
      `const s = "a"; dump.steps(s.concat("${"x".repeat(200)}").slice(0, 2))`,
    ).logs;
    expect(line).toMatch(/\] …\.slice\(0, 2\) = 'ax'$/);
  });
});
