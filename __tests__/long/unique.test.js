const babel = require("@babel/core");
const { outOf, compile } = require("../support/project");
const { insertInto, sourcesOf } = require("../support/real-code");

// Real code is full of namesakes, and each is warned of.
beforeAll(() => jest.spyOn(console, "warn").mockImplementation(() => {}));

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
function instrument(source) {
  let count = 0;
  const code = insertInto(source, (node) => {
    if (!babel.types.isFunction(node)) return [];
    count++;
    const { type, start, end } = node.body;
    if (type === "BlockStatement") return [[end - 1, ";NAME(mangledName());"]];
    return [
      [start, "(NAME(mangledName()), "],
      [end, ")"],
    ];
  });
  return { ...source, count, code: `${code}\nconst { mangledName } = require("callsite.macro");` };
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
