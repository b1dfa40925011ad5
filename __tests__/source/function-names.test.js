const { TARGETS, outOf } = require("../support/project");

const PRELUDE = `const call = (f) => f(), useEffect = call, memo = call, wrap = (f) => f, key = "k";
  const React = { createElement: (_, props) => props.onClick() };\n`;

// `$` stands for the macro.
describe.each(TARGETS)("for %j", (target) => {
  test.each([
    ["$", ""],
    ["function outer() { function inner() { $ } inner() } outer()", "outer.inner"],
    ["const f = (() => { $ }) as any; f()", "f"],
    ["let f; f ||= function () { $ }; f()", "f"],
    ["function g(cb = () => { $ }) { cb() } g()", "g.cb"],
    ["const f = function g() { $ }; f()", "g"],
    ["class Cart { constructor() { $ } } new Cart()", "Cart.constructor"],
    ["class Cart { #sum() { $ } x = this.#sum() } new Cart()", "Cart.#sum"],
    ["class Cart { get size() { return $ } } new Cart().size", "Cart.get size"],
    ["class Cart { set size(v) { $ } } new Cart().size = 1", "Cart.set size"],
    [
      "class Cart { [Symbol.iterator]() { $ } } new Cart()[Symbol.iterator]()",
      "Cart[Symbol.iterator]",
    ],
    ["class Cart { items = $ } new Cart()", "Cart.items"],
    ["class Cart { add = () => { $ } } new Cart().add()", "Cart.add"],
    ["class Cart { static { $ } }", "Cart.<static>"],
    ["function f() { class Cart { [$]() {} } } f()", "f"],
    ["const Shop = class extends Object { open() { $ } }; Shop.prototype.open()", "Shop.open"],
    ["const api = { users: { list() { $ } } }; api.users.list()", "api.users.list"],
    ["const api = Object.freeze({ 'a-b': () => { $ } }); api['a-b']()", "api.a-b"],
    ["function Cart() {} Cart.prototype.add = function () { $ }; new Cart().add()", "Cart.add"],
    ["export default function () { $ }; exports.default()", "default"],
    ["namespace Geo.Flat { function area() { $ } area() }", "Geo.Flat.area"],
    ["function App() { useEffect(() => { $ }) } App()", "App.<useEffect>"],
    ["function App() { [1].map(() => { $ }) } App()", "App.<map>"],
    ["function App() { return <a onClick={() => { $ }} /> } App()", "App.<onClick>"],
    ["const Row = memo(() => { $ })", "Row.<memo>"],
    ["const Row = memo(wrap(() => { $ }))", "Row.<wrap>"],
    ["function outer() { return () => { $ } } outer()()", "outer.<anonymous>"],
  ])("%s is %j", (code, name) => {
    const program = PRELUDE + code.replace("$", "out(currentFunction())");
    expect(outOf(program, { target, file: "src/main.tsx" })).toEqual([name]);
  });
});

test.each([
  "const f = () => $; use(f)",
  "let f; f ??= function () { return $ }; use(f)",
  "const [f = () => $] = []; use(f)",
  "const { a: f = () => $ } = {}; use(f)",
  "const f = function g() { return $ }; use(f)",
  "use({ 'a.b'() { return $ } }['a.b'])",
  "use({ 0x10: () => $ }[16])",
  "use({ [Symbol.iterator]() { return $ } }[Symbol.iterator])",
  "use(Object.getOwnPropertyDescriptor({ get size() { return $ } }, 'size').get)",
  "class A { #m() { return $ } x = use(this.#m) } new A()",
  "class A { static #f = () => $; static x = use(A.#f) }",
])("the short name is V8's fn.name: %s", (code) => {
  const [ours, v8] = outOf(
    `const use = (f) => out(f(), f.name); ${code.replace("$", 'currentFunction("short")')}`,
  );
  expect(v8).not.toBe("");
  expect(ours).toBe(v8);
});

test("the other forms", () => {
  const forms =
    'out(currentFunction("short"), currentFunction("full"), currentFunction("signature"))';
  const code = `class Cart {
    async total(
      items: Item[], // all of them
      tax = 0,
    ): Promise<number> { ${forms} }
    *ids<T extends 1>(this: Cart, { a }: T = {}, b?: 2, ...c) { out(currentFunction("signature")) }
  }
  new Cart().total(); new Cart().ids().next(); ${forms}`;
  expect(outOf(code)).toEqual([
    "total",
    "shop/src/main:Cart.total",
    "async Cart.total(items: Item[], tax = 0): Promise<number>",
    "*Cart.ids<T extends 1>(this: Cart, { a }: T = {}, b?: 2, ...c)",
    ...["", "", ""],
  ]);
});
