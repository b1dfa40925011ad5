// `dump.changed` and `dump.changed.by`.
const { spawnSync } = require("node:child_process");
const util = require("node:util");
const { createElement } = require("react");
const { ADAPTERS, IMPORT, errorOf, run, splice } = require("../support/project");

const textOf = ({ logs }) => logs.map((line) => line.replace(/^\[.*?\] /, ""));

/** What is printed for each value after the first. */
const changes = (values, globals) =>
  textOf(run(`for (const v of [${values}]) dump.changed(v);`, { globals })).slice(1);

describe.each(ADAPTERS)("through the %s adapter", (adapter) => {
  test("it prints all the first time, and then only what differs", () => {
    const code = `const f = (a, b) => out(dump.changed("at", a, b)); f(1, NaN); f(1, NaN); f(2, NaN); f(2, [1]); f(2, [1]);`;
    const result = run(code, { adapter });
    expect(textOf(result)).toEqual(["at, a = 1, b = NaN", "at, a: 1 → 2", "at, b: NaN → [ 1 ]"]);
    expect(result.out[1]).toEqual(["at", 1, NaN]);
  });

  test("with no argument it compares the parameters, also when one is changed in place", () => {
    const code = `function Row(props) { dump.changed(); } const kept = { a: 1, b: 2 };
      Row({ a: 1, b: 2 }); Row(kept); kept.b = 3; Row(kept); Row({ a: 1, c: undefined });`;
    expect(textOf(run(code, { adapter }))).toEqual([
      "props = { a: 1, b: 2 }",
      "props.b: 2 → 3",
      "props.b (removed): 3, props.c (added): undefined",
    ]);
  });

  test("by compares each key with itself, shows it, and returns the values", () => {
    const code = `const Row = (props) => out(dump.changed.by(props.id, props.n), dump.changed.by(props.id));
      for (const n of [1, 1, 2]) { Row({ id: "a", n: 0 }); Row({ id: "b", n }); }`;
    const result = run(code, { adapter });
    expect(textOf(result)).toEqual([
      "props.id = 'a', props.n = 0",
      "props.id = 'a', props = { id: 'a', n: 0 }",
      "props.id = 'b', props.n = 1",
      "props.id = 'b', props = { id: 'b', n: 1 }",
      "props.id = 'b', props.n: 1 → 2",
      "props.id = 'b', props.n: 1 → 2",
    ]);
    expect(result.out.slice(-2)).toEqual([2, undefined]);
  });
});

test.each([
  ["[1, 2], [1, 3, 4]", "v[1]: 2 → 3, v[2] (added): 4"],
  ["new Set([1]), new Set([2])", "v (removed): 1, v (added): 2"],
  ["new Map([['a', 1]]), new Map([['a', 2]])", 'v.get("a"): 1 → 2'],
  ["{ 'a-b': 1 }, { 'a-b': 2 }", 'v["a-b"]: 1 → 2'],
  ["{ a: [{ b: 1 }] }, { a: [{ b: 1 }] }", "v.a (a new object that looks the same): [ { b: 1 } ]"],
  ["{ a: [{ b: 1 }] }, { a: [{ b: 2 }] }", "v.a: [ { b: 1 } ] → [ { b: 2 } ]"],
  ["{ f: () => 1 }, { f: () => 1 }", "v.f (a new object that looks the same): [Function: f]"],
  ["{ f: () => 1 }, { f: () => 2 }", "v.f: [Function: f] → [Function: f]"],
  ["new Date(0), new Date(0)", "v (a new object that looks the same): 1970-01-01T00:00:00.000Z"],
  ["Promise.resolve(1), Promise.resolve(2)", "v: Promise { 1 } → Promise { 2 }"],
  [
    "{ c: h('b', {}, 'x') }, { c: h('b', {}, 'x') }",
    "v.c (a new object that looks the same): <b>x</b>",
  ],
])("%s", (values, printed) => expect(changes(values, { h: createElement })).toEqual([printed]));

test.each(["[]", "new Set()", "new Map()"])("%s is seen to grow", (empty) => {
  const code = `const seen = ${empty};
    for (const x of [1, 2, 2]) { if (seen.set) seen.set(x, x); else if (seen.add) seen.add(x); else seen[x] = x; dump.changed(seen); }`;
  expect(textOf(run(code)).slice(1)).toEqual([expect.stringMatching(/^seen.* \(added\): 2$/)]);
});

test("of many changes, the first 50 are listed", () =>
  expect(changes("[], Array(500).fill(0)")[0].split("\n").slice(-2)).toEqual([
    "  v[49] (added): 0",
    "  and 450 more changes to v",
  ]));

test("a browser gets the old value and the new, live", () => {
  const { calls } = run("for (const v of [{ a: 1, b: [1] }, { a: 2, b: [2] }]) dump.changed(v);", {
    globals: { process: undefined },
  });
  expect(util.format(...calls[1].slice(1))).toBe(
    "[src/main.ts:2:60] v.a: 1 → 2, v.b: [ 1 ] → [ 2 ]",
  );
  expect(calls[1]).toContainEqual([2]);
});

describe("by", () => {
  test("numbers the objects that are keys", () => {
    const code = `class Cart { n = 0; add() { dump.changed.by(this, ++this.n) } }
      const [a, b] = [new Cart(), new Cart()]; a.add(); b.add(); a.add();`;
    expect(textOf(run(code))).toEqual([
      "this #1 = Cart { n: 1 }, ++this.n = 1",
      "this #2 = Cart { n: 1 }, ++this.n = 1",
      "this #1 = Cart { n: 2 }, ++this.n: 1 → 2",
    ]);
  });

  test("forgets the key that was used longest ago, past 5,000", () => {
    const code =
      "const f = (key) => dump.changed.by(key, 0); for (let i = 0; i <= 5000; i++) f(i); f(5000); f(1); f(0);";
    expect(textOf(run(code)).slice(5001)).toEqual(["key = 0, 0"]);
  });

  test("lets an object be collected", () => {
    const code = `const { dump } = require("callsite.macro");
      const held = new WeakRef(((key) => dump.changed.by(key, key))({}));
      setTimeout(() => (gc(), console.log(held.deref())));`;
    const input = splice(code, { file: "a.js" });
    expect(
      spawnSync(process.execPath, ["--expose-gc"], { input, encoding: "utf8" }).stdout,
    ).toMatch(/\nundefined\n$/);
  });

  test("gives a sink the key as the first entry", () => {
    const records = [];
    const code = "for (const n of [1, 1, 2]) dump.changed.by('k', [n]);";
    run(
      { "src/main.ts": IMPORT + code, "node_modules/sink/index.js": "" },
      {
        options: { dumpSink: "sink" },
        packages: { sink: { write: ({ entries }) => records.push(entries) } },
      },
    );
    expect(records).toEqual([
      [{ value: "k" }, { label: "[n]", value: [1] }],
      [{ value: "k" }, { label: "[n]", value: [2], changed: ["0"] }],
    ]);
  });

  test.each(["dump.changed.by()", "dump.changed.by(...xs)"])("%s is an error", (code) =>
    expect(errorOf(code)).toMatch(/needs a key[^]*> 2 \| dump/),
  );
});
