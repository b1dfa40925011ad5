const { execFileSync, spawnSync } = require("node:child_process");
const fc = require("fast-check");
const { MAX_LENGTH, demangle, mangle } = require("../../dist/mangle");
const { errorOf, outOf, warningsOf } = require("../support/project");

const RUNS = { seed: 20261220, numRuns: 1000 };

// Users have stored these. No release may change a row; a new form adds one.
const FORMAT_1 = [
  [
    "_D4shop3src4cart04Cart5totalMFZv",
    "src/cart.ts",
    "class Cart { total() { $ } } new Cart().total()",
    "Cart.total",
  ],
  [
    "_D4shop3src4cart04Cart5totalFZv",
    "src/cart.ts",
    "class Cart { static total() { $ } } Cart.total()",
    "Cart.total",
  ],
  ["_D4shop3src4cartZ", "src/cart.ts", "$", ""],
  ["_D4shop4__S21a01fFZv", "a.js", "function f() { $ } f()", "f"],
  ["_D4shop16__S90461181171011aZ", "a.vue", "$", ""],
  [
    "_D4shop9my$2dfile01A4__S01m1fFZv",
    "my-file.ts",
    "class A { m() { const f = () => $; f() } } new A().m()",
    "A.m.f",
  ],
  ["_D4shop1a04__S19$3cmap$3eFZv", "a.ts", "[].map(() => 0); [1].map(() => $)", "<map>"],
  ["_D4shop5$3404012$c3$a9t$24_xFZv", "404.ts", "function ét$_x() { $ } ét$_x()", "ét$_x"],
  [
    "_D4shop1a01o8$5f_init1$FZv",
    "a.ts",
    "const o = { __init: { ''() { $ } } }; o.__init['']()",
    "o.__init.",
  ],
];

// Many of these programs have namesakes on purpose.
beforeEach(() =>
  jest
    .spyOn(console, "warn")
    .mockImplementation(() => {})
    .mockClear(),
);

test.each(FORMAT_1)("%s is written and read", (name, file, code, fn) => {
  const program = code.replace(/\$(?!_)/, "out(mangledName(), here())");
  const [written, site] = outOf(program, { file });
  expect(written).toBe(name);
  expect(site.function).toBe(fn);
  expect(demangle(name)).toMatchObject({ module: site.module, function: fn });
  expect(mangle(demangle(name))).toBe(name);
});

const hasBinutils = spawnSync("c++filt", ["-s", "dlang", "_D1aZ"]).status === 0;

(hasBinutils ? test : test.skip)("c++filt -s dlang reads them", () => {
  const names = FORMAT_1.map(([name]) => name);
  expect(
    execFileSync("c++filt", ["-s", "dlang", ...names], { encoding: "utf8" })
      .trim()
      .split("\n"),
  ).toEqual([
    "shop.src.cart.Cart.total()",
    "shop.src.cart.Cart.total()",
    "shop.src.cart",
    "shop.a.f()",
    "shop.a",
    "shop.my$2dfile.A.m.f()",
    "shop.a.$3cmap$3e()",
    "shop.$3404.$c3$a9t$24_x()",
    "shop.a.o.$5f_init.$()",
  ]);
});

const NAMESAKES = `
  const all = (...fs) => fs.forEach((f) => f());
  class A {
    m() { $; (() => $)() } static m() { $; (() => $)() }
    get x() { return $ } set x(v) { $ } static { $ } static { $ } y = $; static y = $;
  }
  const a = new A(); a.m(); A.m(); a.x = a.x;
  all(() => $, () => $);
  { function f() { $; all(() => $) } f() } { function f() { $; all(() => $) } f() }
  { const g = { h() { $ } }; g.h() } { function g() { function h() { $ } h() } g() }
  $`;
const namesIn = (code, file) => outOf(code.replaceAll("$", "out(mangledName())"), { file });

test("a name that depends on the order of namesakes is warned of, and no other", () => {
  const code = `const get = (path, handle) => out(handle());
    get("/users", () => [1].map(function each() { return mangledName() }));
    get("/orders", () => mangledName());
    get("/named", function named() { return mangledName() });`;
  expect(warningsOf(() => outOf(code, { file: "routes.ts" }))).toEqual([
    expect.stringMatching(
      /routes.ts:3: several functions here are called <get>.*Give the function a name/,
    ),
  ]);
});

test("no two functions share a name", () => {
  const names = ["a.ts", "a.js", "a.tsx"].flatMap((file) => namesIn(NAMESAKES, file));
  expect(names).toHaveLength(3 * (NAMESAKES.split("$").length - 1));
  expect(new Set(names).size).toBe(names.length);
});

test("names survive moved lines, new parameters and other functions", () => {
  const edited = `// note\n\nfunction other() {} [].map(() => 0);${NAMESAKES}`
    .replaceAll("m() {", "n() {} m(p = 1) { p++;")
    .replace("static n() {}", "static");
  expect(namesIn(edited, "a.ts")).toEqual(namesIn(NAMESAKES, "a.ts"));
});

const codeUnits = fc
  .array(fc.integer({ min: 0, max: 0xffff }))
  .map((units) => String.fromCharCode(...units));
const text = fc.oneof(
  fc.string({ unit: "binary" }),
  codeUnits,
  fc.string({
    unit: fc.constantFrom("__S", "__T", "0", "1", "$", "2d", "M", "FZv", "Z", ".", "/", "["),
  }),
);
const segment = fc.record(
  { name: text, instance: fc.constant(true), ordinal: fc.integer({ min: 1 }) },
  { requiredKeys: ["name"] },
);
const parts = fc
  .record({
    module: text,
    extension: fc.oneof(fc.constantFrom(".ts", ".js", ""), text),
    segments: fc.array(segment, { maxLength: 4 }),
  })
  .map((all) => ({
    ...all,
    function: all.segments
      .map(({ name }, i) => (i && name[0] !== "[" ? `.${name}` : name))
      .join(""),
  }));

test("any parts come back whole, so different parts have different names", () => {
  const roundTrip = (given) => {
    expect(mangle(given)).toMatch(/^_D[A-Za-z0-9_$]+$/);
    expect(demangle(mangle(given))).toEqual(given);
  };
  fc.assert(fc.property(parts, roundTrip), RUNS);
});

test("a module and a function are enough", () => {
  const roundTrip = (given) => void expect(demangle(mangle(given))).toMatchObject(given);
  fc.assert(fc.property(fc.record({ module: text, function: text }), roundTrip), RUNS);
  expect(mangle({ ...demangle(FORMAT_1[0][0]), function: "f" })).toBe("_D4shop3src4cart01fFZv");
});

test("damaged names are refused or read exactly, and never throw", () => {
  const damaged = fc
    .tuple(
      parts.map(mangle),
      fc.nat(),
      fc.nat(3),
      fc.oneof(text, fc.stringMatching(/^[0-9a-f$_S]{0,6}$/)),
    )
    .map(
      ([name, at, drop, insert]) =>
        name.slice(0, at % name.length) + insert + name.slice((at % name.length) + drop),
    );
  const check = (name) => demangle(name) === undefined || mangle(demangle(name)) === name;
  fc.assert(fc.property(fc.oneof(damaged, text), check), { ...RUNS, numRuns: 5000 });
});

test.each([
  undefined,
  1,
  "",
  "_D",
  "_DZ",
  "_D1a",
  "_D01aZ",
  "_D9aZ",
  "_D3$61Z",
  "_D3$ffZ",
  "_D1a0FZv",
  "_D1aZ ",
  "_ZN1a1bE",
  "_D3std5stdio7writelnFZv",
])("%j is no name", (name) => expect(demangle(name)).toBeUndefined());

test("nothing longer than the limit is written or read", () => {
  const fits = mangle({ module: "x".repeat(MAX_LENGTH - 8), function: "" });
  expect([fits.length, demangle(fits).module.length]).toEqual([MAX_LENGTH, MAX_LENGTH - 8]);
  expect(demangle(`_D${"1a".repeat(MAX_LENGTH / 2)}Z`)).toBeUndefined();
  expect(() => mangle({ module: "x".repeat(MAX_LENGTH), function: "" })).toThrow(RangeError);
  expect(errorOf(`function ${"f".repeat(MAX_LENGTH)}() { mangledName() }`)).toContain(
    "shorten its name",
  );
});
