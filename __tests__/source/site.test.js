const path = require("node:path");
const { againstV8 } = require("../support/oracle");
const { IMPORT, compile, outOf, project, run } = require("../support/project");

test("a site is five plain fields", () => {
  expect(outOf("class Cart {\n  total() { out(here()); }\n}\nnew Cart().total();")).toEqual([
    { file: "src/main.ts", line: 3, column: 17, function: "Cart.total", module: "shop/src/main" },
  ]);
});

test("line and column are V8's, for every form of call", () => {
  const calls = [
    ...["f()", "f ( )", "(f)()", "(0, f)()", "f?.()", "f /* ( */ ?. ()", "f(...[])", '"😀", f()'],
    ...["o.f()", "o\n  .f()", "o?.f()", "o.f?.()", 'o["f"]()', "(o.f)()", "o.delete()", "o.get()"],
    ...["o.delete // (\n ()", "o.o.f()", "make()()", "new F().s", "(new F).s", "new o.F().s"],
    ...["new Sub().s", "new Sub().m()", "new Sub().p()", "here()", "\t\there()", "callsite.here()"],
  ];
  const main = `import callsite, { caller, here } from "callsite.macro";
    function f(s = caller()) { return s; }
    class F { constructor(s = caller()) { this.s = s; } m(s = caller()) { return s; } }
    class Sub extends F {
      constructor() { super(); }
      m() { return super.m(); }
      #p(s = caller()) { return s; }
      p() { return this.#p(); }
    }
    const o = { f, F, delete: f, get: f, o: { f } }, make = () => f;
    ${calls.map((call) => `show((${call}));`).join("\n")}`;
  const { actual, expected } = againstV8({ "main.mjs": main }, "main.mjs");
  expect(expected).toHaveLength(calls.length);
  expect(actual).toEqual(expected);
});

test("type syntax does not move the column", () => {
  const sites = outOf(
    "function f<T>(s = caller()) { return s; }\nout(f<1>(), f!(), (f as any)());",
  );
  expect(sites.map(({ column }) => column)).toEqual([5, 13, 20]);
});

test("LF, CRLF and a BOM give the same bytes", () => {
  const code = `${IMPORT.trim()} here(); const a = here();\nfunction größe(x,\n y) {\n dump(x +\n y, \`a\n b\`); return here("signature", "mangled");\n}`;
  const expanded = (text) => compile(text, { file: "src/größe.ts" }).replaceAll("\r", "");
  expect(expanded(code.replaceAll("\n", "\r\n"))).toBe(expanded(code));
  expect(expanded("\uFEFF" + code)).toBe(expanded(code));
});

test("the checkout's path and the working directory leave no trace", () => {
  const code = `${IMPORT}export const f = (s = caller("mangled")) => dump(s);\nf();`;
  const [first, second] = [project(), project()];
  expect(compile(code, { root: second, babel: { cwd: path.dirname(second) } })).toBe(
    compile(code, { root: first }),
  );
});

describe("file and module", () => {
  const siteIn = (settings) => {
    const code = compile('const { here } = require("callsite.macro"); site = here();', settings);
    const { file, module } = new Function(`let site; ${code}; return site`)();
    return [file, module];
  };

  test.each([
    ["src/a.ts?worker&x=/y.js", "src/a.ts", "shop/src/a"],
    ["src\\win\\a.ts", "src/win/a.ts", "shop/src/win/a"],
    ["src/a.test.tsx", "src/a.test.tsx", "shop/src/a.test"],
    ["src/e\u0301.ts", "src/\u00e9.ts", "shop/src/\u00e9"],
    ["", "<anonymous>", "<anonymous>"],
  ])("%j", (file, ...expected) => expect(siteIn({ file })).toEqual(expected));

  (process.platform === "win32" ? test.skip : test)(
    "keep a backslash that is in a real name",
    () => {
      const root = project({ "a\\b.js": "" });
      expect(siteIn({ root, file: "a\\b.js" })).toEqual(["a\\b.js", "shop/a\\b"]);
    },
  );

  test("come from the nearest package.json that has a name", () => {
    const root = project({
      "ui/package.json": '\uFEFF{ "name": "@shop/ui" }',
      "ui/esm/package.json": { type: "module" },
    });
    expect(siteIn({ root, file: "ui/esm/a.js" })).toEqual(["esm/a.js", "@shop/ui/esm/a"]);
    expect(siteIn({ root, file: "ui/a.js", options: { root: "." } })).toEqual([
      "ui/a.js",
      "@shop/ui/a",
    ]);
  });

  test("start from Babel's root when no package has a name", () => {
    expect(siteIn({ root: project({ "package.json": "{" }), file: "src/a.js" })).toEqual([
      "src/a.js",
      "src/a",
    ]);
  });

  test("an absolute file leaves the module as it is", () => {
    const { out, root } = run("out(here())", { options: { paths: "absolute" } });
    expect(out[0]).toMatchObject({ file: `${root}/src/main.ts`, module: "shop/src/main" });
  });
});
