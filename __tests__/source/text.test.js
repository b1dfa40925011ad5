const babel = require("@babel/core");
const { IMPORT, REPO, compile, outOf, run } = require("../support/project");

test.each([
  ["a   +\n   b", "a + b"],
  ["a /* one */ + // two\n b", "a + b"],
  ["xs\n  .map(f)\n  ?.at(\n    0\n  )", "xs.map(f)?.at(0)"],
  ["f( a, [ b ] )", "f( a, [ b ] )"],
  ["((a, b /* ) */ ) )", "((a, b) )"],
  [
    "f('a  // b', /  \\/\\/ [/*]/, `c  ${ d  /* e */ }  f`)",
    "f('a  // b', /  \\/\\/ [/*]/, `c  ${ d }  f`)",
  ],
  ["`a\nb\u2028`", "`a\\nb\\u2028`"],
  ["'a\\\nb\\\\'", "'ab\\\\'"],
  ['"\\"</script>\\0${x}"', '"\\"</script>\\0${x}"'],
  ["<a href='//x'>it's // \n  on</a>", "<a href='//x'>it's // on</a>"],
  ["x as Map<1, 2>", "x as Map<1, 2>"],
  ["dump(here().line)", "dump(here().line)"],
])("sourceText(%j)", (code, text) => {
  const { out, logs } = run(`out(sourceText(${code}))`, { file: "src/main.tsx" });
  expect([out, logs]).toEqual([[text], []]);
});

test("nothing is left of what sourceText holds", () => {
  expect(compile(`${IMPORT}x = sourceText(dump(a));`)).toBe('x = "dump(a)";');
});

test("a label is cut at 200 characters, between code points", () => {
  const keyOf = (text) => Object.keys(outOf(`out(dump.record(["${text}"]))`)[0])[0];
  expect(keyOf("x".repeat(196))).toBe(`["${"x".repeat(196)}"]`);
  expect(keyOf("x".repeat(197))).toBe(`["${"x".repeat(197)}…`);
  expect(keyOf("😀".repeat(200))).toBe(`["${"😀".repeat(98)}…`);
});

test("an AST with no code is printed", () => {
  const ast = babel.parseSync(`${IMPORT}x = sourceText(f( a /* c */,\n'b'));`, {
    configFile: false,
  });
  const plugins = [require(`${REPO}/dist/hosts/babel`)];
  expect(babel.transformFromAstSync(ast, undefined, { configFile: false, plugins }).code).toBe(
    `x = "f(a, 'b')";`,
  );
});

test("what another plugin made is printed, and has the unknown site", () => {
  const adds = ({ template }) => ({
    pre: (file) =>
      void file.path.node.body.push(template.statement.ast("out(here().line, dump(1+2))")),
  });
  const { out, logs } = run("", { before: [adds] });
  expect([out, logs]).toEqual([[0, 3], ["[src/main.ts] 1 + 2 = 3"]]);
});

test("what another plugin changed is read as it was written", () => {
  const folds = ({ types }) => ({
    pre: (file) =>
      file.path.traverse({
        BinaryExpression: (path) => void path.replaceWith(types.numericLiteral(3)),
      }),
  });
  expect(run("dump(1 + 2)", { before: [folds] }).logs).toEqual(["[src/main.ts:2:1] 1 + 2 = 3"]);
});
