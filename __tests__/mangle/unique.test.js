const babel = require("@babel/core");
const { outOf, compile } = require("../support/project");
const { sourcesOf } = require("../support/real-code");

test("anonymous functions have names of their own, whatever was compiled before", () => {
  const names = () =>
    outOf(`for (const f of [() => mangledName(), () => mangledName()]) out(f());
      out(new (class { m() { return mangledName() } })().m())`);
  const expected = [
    "_D4shop3src4main015$3canonymous$3eFZv",
    "_D4shop3src4main04__S115$3canonymous$3eFZv",
    "_D4shop3src4main015$3canonymous$3e1mMFZv",
  ];
  expect([names(), names()]).toEqual([expected, expected]);
});

/** The file with `mangledName()` in every function. */
function instrument({ root, file, code }) {
  const parserOpts = { plugins: file.endsWith(".ts") ? ["typescript"] : [] };
  const ast = babel.parseSync(code, { configFile: false, sourceType: "unambiguous", parserOpts });
  const inserts = [];
  babel.types.traverseFast(ast, (node) => {
    if (!babel.types.isFunction(node)) return;
    const { type, start, end } = node.body;
    if (type === "BlockStatement") inserts.push([end - 1, ";NAME(mangledName());", 1]);
    else inserts.push([start, "(NAME(mangledName()), ", 1], [end, ")", 0]);
  });
  for (const [at, text] of inserts.sort((a, b) => b[0] - a[0])) {
    code = code.slice(0, at) + text + code.slice(at);
  }
  const count = inserts.reduce((sum, insert) => sum + insert[2], 0);
  return { root, file, count, code: `${code}\nconst { mangledName } = require("callsite.macro");` };
}

test.each([
  ["rxjs", "src", undefined],
  ["lodash", ".", /^lodash\.js$|^fp\/_/],
])(
  "every function of %s has its own name, in any order of compilation",
  (name, folder, pattern) => {
    const files = sourcesOf(name, folder, pattern).map(instrument);
    const namesOf = ({ root, file, code }) =>
      compile(code, {
        root,
        file,
        options: { crossFile: false },
        babel: { compact: true, comments: false },
      }).match(/(?<=NAME\(")[^"]+/g) ?? [];
    const names = files.map(namesOf);
    const count = files.reduce((sum, file) => sum + file.count, 0);
    expect(count).toBeGreaterThan(600);
    expect(new Set(names.flat()).size).toBe(count);
    expect(files.toReversed().map(namesOf).reverse()).toEqual(names);
  },
);
