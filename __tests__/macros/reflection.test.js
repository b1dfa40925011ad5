const vm = require("node:vm");
const { TARGETS, compile, outOf } = require("../support/project");

describe.each(TARGETS)("for %j", (target) => {
  // Each program passes `use` a function that returns `$`, which stands for the macro.
  test.each([
    ["function f() { return $ } use(f)", "f"],
    ["function f(f) { return $ } use(f)", "f"],
    ["function f() { return $ } const g = f; f = null; use(g)", "f"],
    ["const f = () => $; use(f)", "f"],
    ["let f = () => $; const g = f; f = null; use(g)", "f"],
    ["use(function g() { const g = 1; return $ })", "g"],
    ["use(() => $)", ""],
    ["export default function () { return $ }; use(exports.default)", "default"],
    ["use({ a: () => $ }.a)", "a"],
    ["const k = 'b'; use({ [k]: () => $ }.b)", "b"],
    ["use({ m() { return $ } }.m)", "m"],
    ["let k = 0; use({ [++k]() { return $ } }[1])", "1"],
    ["use(Object.getOwnPropertyDescriptor({ get x() { return $ } }, 'x').get)", "get x"],
    ["class A { m() { return $ } } const { m } = A.prototype; A.prototype.m = null; use(m)", "m"],
    ["use(class { static m() { return $ } }.m)", "m"],
    ["class A { f = () => $ } const a = new A(); new A(); use(a.f)", "f"],
    ["((g = () => $) => use(g))()", "g"],
    ["const fs = []; for (let i = 0; i < 2; i++) fs.push(() => $); use(fs[0])", ""],
  ])("thisFunction: %s", (code, name) => {
    const program = `const use = (f) => out(f() === f, f.name); ${code.replace("$", "thisFunction()")}`;
    const [same, actual] = outOf(program, { target });
    expect(same).toBe(true);
    // preset-env has names of its own for methods and shadowed functions.
    if (target.node) expect(actual).toBe(name);
  });

  test("thisFunction in a constructor, a private method and a recursion", () => {
    const code = `class A { constructor() { out(thisFunction() === A) } #m() { return thisFunction() } x = out(this.#m() === this.#m) }
      class B extends A {} new B();
      out([5].map((n) => (n < 2 ? 1 : n * thisFunction()(n - 1))));`;
    expect(outOf(code, { target })).toEqual([true, true, [120]]);
  });

  test.each([
    [
      "function f(this: any, a, { b, c: [d] }, e = 4, ...g) { out(parameters()) } f(1, { b: 2, c: [3] })",
      { a: 1, b: 2, d: 3, e: 4, g: [] },
    ],
    ["function f(a) { a++; for (const a of [0]) out(parameters()) } f(1)", { a: 2 }],
    ["function f(a, b = out(parameters()), c = 3) {} f(1)", { a: 1 }],
    ["class A { constructor(private a) { out(parameters()) } } new A(1)", { a: 1 }],
    ["function f(a) { ((b) => out(parameters()))(2) } f(1)", { b: 2 }],
  ])("parameters: %s", (code, expected) => expect(outOf(code, { target })).toEqual([expected]));
});

test("fields are there only when asked for", () => {
  const [plain, full] = outOf(
    'function f(a) { out(caller(), here("mangled", "args", "signature", "parent")) } f(1)',
  );
  expect(Object.keys(plain)).toEqual(["file", "line", "column", "function", "module"]);
  expect(full).toEqual(
    expect.objectContaining({ args: [], signature: "f(a)", mangled: "_D4shop3src4main01fFZv" }),
  );
  expect(full).not.toHaveProperty("parent");
});

test.each([
  ["function yield() { return $ } f = yield", "yield"],
  ["function* yield() { return $ } f = yield", "yield"],
  ["async function await() { return $ } f = await", "await"],
  ["function arguments() { return $ } f = arguments", "arguments"],
  ["f = { [{ toString: () => 'k' + ++n }]: () => $ }.k1", "k1"],
  ["f = { [{ toString: () => 'k' + ++n }]() { return $ } }.k1", "k1"],
  ["(f) = function () { return $ }", ""],
  ["f = Object.getPrototypeOf({ __proto__: function () { return $ } })", ""],
  ["f = { ['__proto__']: function () { return $ } }.__proto__", "__proto__"],
])("thisFunction in sloppy code: %s", async (code, name) => {
  const header = 'const { thisFunction } = require("callsite.macro"); var f, n = 0;';
  const program = compile(`${header} ${code.replace("$", "thisFunction()")}; f`, {
    babel: { sourceType: "script" },
  });
  const f = vm.runInNewContext(program);
  expect([f.name, (await f()).next?.().value ?? (await f())]).toEqual([name, f]);
});
