// Generated functions behave with a tracked default as they do with a constant one.
const vm = require("node:vm");
const fc = require("fast-check");
const { ADAPTERS, TARGETS, compile, outOf, run, warningsOf } = require("../support/project");

/** The whole program is on line 1, so that a site's line is the constant 1. */
const TRACKED = [
  ["line = caller().line", "line = 1"],
  ["{ line } = caller()", "{ line } = { line: 1 }", "slot"],
  ["{ line, no = see(a) } = caller()", "{ line, no = see(a) } = { line: 1 }", "slot"],
  ["at = caller(), line = at.line", "at = { line: 1 }, line = at.line", "slot"],
  ["at = caller(), line = (() => at.line)()", "at = { line: 1 }, line = (() => at.line)()", "slot"],
  ["{ line = caller().line } = {}", "{ line = 1 } = {}"],
  ["[line = caller().line]", "[line = 1]"],
];
const VALUES = [
  "1",
  "outer",
  "see(2)",
  "a",
  "line",
  "rest",
  "ARGUMENTS",
  "(a = 5)",
  "function () {}",
];
const CLOSURES = ["() => a", "() => [b, line]", "() => outer", "() => rest", "() => ARGUMENTS"];
const FORMS = ["#", "# = $", "# = $", "{ # = $ } = {}", "[# = $] = []", "{ [see('k')]: # }"];
const RESTS = ["", "", "...rest", "...[rest]", "...[, first = see(3), ...rest]"];
const BODIES = [
  ...["", "var a;", "var a = 7, line = 8;", "var outer = 9;", "let outer = 9;", "b = 6;"],
  ...["function a() {}", "var rest;", "function rest() {}", "var at = 4;", "function at() {}"],
  ...["let arguments = 3;", "function arguments() {}", "var arguments;"],
];
const KINDS = [
  "function f(#) { $ }",
  "const f = (#) => { $ };",
  "const f = async (#) => { $ };",
  "function* f(#) { $ }",
  "async function f(#) { 'use server'; $ }",
  "const { f } = { async *f(#) { $ } };",
];

const pick = (list) => fc.constantFrom(...list);
const param = (name) =>
  fc
    .tuple(pick(FORMS), pick([...VALUES, ...CLOSURES]))
    .map(([form, value]) => form.replace("#", name).replace("$", value));
const cases = fc.record({
  adapter: pick(ADAPTERS),
  kind: pick(KINDS),
  tracked: pick(TRACKED),
  position: fc.nat(2),
  params: fc.tuple(param("a"), param("b")),
  rest: pick(RESTS),
  body: pick(BODIES),
  args: fc.array(pick(["undefined", "none", "[]", "[4]", "...[]", "...[[], none]"]), {
    maxLength: 6,
  }),
});

function programs({ kind, tracked: [ours, constant, isSlot], position, params, rest, body, args }) {
  // A site in its own position is an argument like any other, and takes the place of what is no site.
  const given = isSlot ? args.filter((arg) => !arg.startsWith("...")) : args;
  if (isSlot && given.length > position) given[position] = "none";
  const list = isSlot || kind.includes("use server") ? "0" : "Array.from(arguments)";
  const report = `see([a, b, line, rest, outer, ${/let arg|function arg/.test(body) ? "arguments" : list}]);`;
  return [ours, constant].map((one) => {
    const all = [...params.toSpliced(position, 0, one), rest].filter(Boolean).join(", ");
    const fn = kind.replace("#", all.replaceAll("ARGUMENTS", list)).replace("$", body + report);
    return `var outer = 0, rest = 0, none; ${fn} see([f.length, f.constructor.name]); return f(${given});`;
  });
}

async function trace(code) {
  const seen = [];
  const show = (value, depth = 0) => {
    if (Array.isArray(value)) return Array.from(value, (item) => show(item, depth));
    if (typeof value !== "function" || depth > 1)
      return typeof value === "object" ? Object.keys(value) : `${value}`.slice(0, 2);
    try {
      return [value.name, show(value(), depth + 1)];
    } catch (error) {
      return error.name;
    }
  };
  const see = (value) => (seen.push(show(value)), value);
  try {
    const result = vm.compileFunction(code, ["see"])(see);
    seen.push("called");
    const ticks = Promise.resolve()
      .then(() => seen.push("tick"))
      .then(() => seen.push("tick"));
    await (result?.next?.() ?? result);
    seen.push("done");
    await ticks;
  } catch (error) {
    seen.push(error.name);
  }
  return seen.slice();
}

test("any mix of defaults, patterns, rests, closures and arguments", async () => {
  let completed = 0;
  const same = async (parts) => {
    const [ours, constant] = programs(parts).map((code) => `return (function () { ${code} })()`);
    const expected = await trace(constant);
    if (expected.includes("done")) completed++;
    const babel = { parserOpts: { allowReturnOutsideFunction: true }, sourceType: "script" };
    const code = compile(`const { caller } = require("callsite.macro"); ${ours}`, {
      adapter: parts.adapter,
      file: "a.js",
      babel,
    });
    expect(await trace(code)).toEqual(expected);
  };
  const numRuns = Number(process.env.RUNS ?? 350);
  await fc.assert(fc.asyncProperty(cases, same), { seed: 20261220, numRuns });
  expect(completed).toBeGreaterThan(numRuns / 4);
});

test.each(TARGETS)("the same in a few cases for %j", (target) => {
  const code = `const f = (log = (m) => m + line, line = caller().line) => log("hi");
    function* g({ line } = caller(), a = out("effect")) {}
    function h(a, n = arguments.length, l = caller().line) { return [n, l] }
    const i = (a: number, line: number = caller().line, ...rest: number[]): unknown => [line, rest];
    out(f(), h(1), h(1, undefined), i(1), i(1, 2, 3, 4)); g(); out("called");`;
  expect(outOf(code, { target }).slice(0, target.node ? 7 : 5)).toEqual(
    ["hi6", [1, 6], [2, 6], [6, []], [2, [3, 4]], "effect", "called"].slice(0, target.node ? 7 : 5),
  );
});

test("a tracked trap of a Proxy does not call itself", () => {
  const code = "out(new Proxy({}, { get(t, k, site = caller()) { return [k, site.line] } }).a)";
  expect(outOf(code)).toEqual([["a", 0]]);
});

test.each([
  'async function f(site = caller()) { "use cache" }',
  'const g = async (site = caller()) => { "use cache: remote" }',
])("a cached function is warned of: %s", (code) => {
  expect(warningsOf(() => run(code))).toEqual([
    expect.stringMatching(/[fg] \(src\/main.ts\) asks for its caller under "use cache"/),
  ]);
});
