// Showing a value takes bounded time and space, and shows it as the program sees it.
const { execFileSync } = require("node:child_process");
const util = require("node:util");
const { buildSync } = require("esbuild");
const fc = require("fast-check");
const { compileModule } = require("svelte/compiler");
const { computed, reactive, ref } = require("vue");
const { RECIPES, make, seen } = require("../support/graphs");
const { IMPORT, REPO, run, splice } = require("../support/project");

const env = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`V${i}`, `hunter${i}`]));
const NODE = { versions: process.versions, getBuiltinModule: require, env };
const PROCESSES = { "Node's inspector": NODE, "no inspector": { env } };

/** Gives a function from a value to the texts of `dump`, `dump.steps` and a failed `assert`. */
function shower(process = NODE, inspect = undefined) {
  const code = `export function show(v) {
    if (process.versions) dump(v), dump.steps([v][0]);
    try { assert(v && !v) } catch (error) { return error.message }
  }`;
  const { exports, logs } = run(code, { globals: { process, Error, Date }, options: { inspect } });
  return (value) => [
    exports.show(value),
    ...logs.splice(0, 1),
    ...(logs.length > 0 ? [logs.splice(0).join("\n")] : []),
  ];
}

describe.each(Object.keys(PROCESSES))("with %s", (name) => {
  const show = shower(PROCESSES[name]);

  test.each(RECIPES.map((recipe) => [recipe]))("%j is bounded", (recipe) => {
    const value = make(...recipe);
    seen.visits = 0;
    const [failure, dumped = "", steps = ""] = show(value);
    expect(failure).toMatch(/^assert\(v && !v\) failed[^]*\n {2}v = /);
    expect(Math.max(failure.length, dumped.length, steps.length / 3)).toBeLessThan(80_000);
    expect(seen.visits).toBeLessThan(recipe[0] === "rows" ? 3000 : 1e6);
  });

  test("it says when it has cut, and only then", () => {
    const [failure, dumped = failure] = show(make("layers", "object", 30, 1));
    expect([failure, dumped]).toEqual(Array(2).fill(expect.stringMatching(/\(cut[^\n]*\)$/)));
    expect(show({ a: { b: [1] } }).join()).not.toContain("cut");
  });

  test.each([
    ["beside a graph", () => ({ graph: make("layers", "object", 60, 12), a: { b: { env } } })],
    ["after much else", () => ({ ...make("table", 2e4), ...env })],
    ["as a long list", () => Object.entries(env).flat()],
    ["as keys", () => new Map(Object.values(env).map((value) => [value, 1]))],
    ["far along an array", () => Object.assign([], { 500: { ...env } })],
    ["as a cause", () => new Error("e", { cause: { ...env } })],
    ["in a ref", () => ({ config: ref({ ...env }) })],
    ["under a symbol", () => ({ [Symbol("env")]: env })],
    [
      "behind what is not looked at",
      () => [Array.from({ length: 100 }, () => make("table", 110)), [[[env]]]],
    ],
  ])("the environment is not shown %s", (_, value) => {
    const [failure, , steps] = show(value());
    expect(failure + steps).not.toContain("hunter");
  });

  test("Vue's refs show their values", () => {
    const count = ref(1);
    const [failure] = show({
      count,
      twice: computed(() => count.value * 2),
      state: reactive({ count }),
    });
    expect(failure).toContain("v = { count: 1, twice: 2, state: { count: 1 } }");
  });
});

test("an ordinary value is shown just as Node shows it", () => {
  const show = shower();
  const anything = fc.anything({
    withMap: true,
    withSet: true,
    withDate: true,
    withBigInt: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
    withBoxedValues: true,
  });
  const holds = (value) => {
    const holder = { value, [Symbol.for("s")]: 1 };
    const expected = util.inspect(holder, { depth: 8 });
    fc.pre(expected.split("\n").length <= 120);
    expect(show(holder)[1].replace(/^[^]*?v = /, "")).toBe(expected);
  };
  fc.assert(fc.property(anything, holds), { seed: 18, numRuns: 200 });
});

test("an option that the user sets wins, and lifts no other bound", () => {
  const clique = make("layers", "object", 12, 1);
  const [failure, dumped] = shower(NODE, { depth: 3 })(clique);
  expect(Math.min(failure.length, dumped.length)).toBeGreaterThan(200_000);
  expect(failure + dumped).not.toContain("(cut");

  const show = shower(NODE, { maxArrayLength: null, maxStringLength: null });
  const long = {
    a: { numbers: Array.from({ length: 5e4 }, (_, i) => i), text: `${"x".repeat(1e5)}!` },
  };
  for (const text of show(long)) expect(text).toMatch(/49999[^]*x!/);
  expect(show(make("layers", "object", 20, 1))[1].length).toBeLessThan(400_000);
});

test("breakLength: null gives one line", () => {
  const value = { numbers: [..."0123456789"].map(Number), a: { b: { c: { d: { e: 1 } } } } };
  expect(shower(NODE, { breakLength: null })(value)[1]).toMatch(/^.*8, 9 ].*e: 1.*$/);
});

test("with no inspector, no getter is called", () => {
  const get = jest.fn();
  const list = Object.defineProperty([0], 0, { get });
  const made = Object.create(Object.defineProperty({}, "constructor", { get }));
  const [failure] = shower({ env })([
    list,
    made,
    Object.defineProperty({}, "constructor", { get }),
  ]);
  expect([failure.split("v = ")[1], get.mock.calls]).toEqual(["[ [ [Getter] ], {}, {} ]", []]);
});

test("a Proxy that refuses unknown keys is still shown", () => {
  const get = (target, key) => (key in target ? target[key] : env.refuse());
  expect(shower()(new Proxy({ a: 1 }, { get }))[1]).toContain("v = { a: 1 }");
});

test("Svelte's state is shown as it is now, under Node and in a browser", () => {
  const source = `${IMPORT}const o = $state({ name: "old", list: [] }); o.name = "new"; o.list.push(1);
    const show = () => { dump(o); try { assert(!o) } catch (error) { console.log(error.message.split("\\n")[1]) } };
    show(); globalThis.process = undefined; show();`;
  const { js } = compileModule(splice(source, { file: "a.svelte.js" }), { generate: "client" });
  const stdin = { contents: js.code, resolveDir: REPO };
  const input = buildSync({ stdin, bundle: true, write: false }).outputFiles[0].text;
  const printed = execFileSync(process.execPath, { input, encoding: "utf8" });
  expect(printed.match(/o = { name: ['"]new['"], list: \[ 1/g)).toHaveLength(4);
});
