// The text driver must make the program that Babel's does, and touch nothing else.
const babel = require("@babel/core");
const { generate } = require("@babel/generator");
const { TraceMap, originalPositionFor } = require("@jridgewell/trace-mapping");
const { jobOf } = require("../../dist/drivers/job");
const { transform } = require("../../dist/drivers/text");
const { IMPORT, compile, project, splice } = require("../support/project");
const { insertInto, parse, sourcesOf } = require("../support/real-code");

const root = project({
  "note.ts": `${IMPORT}export const note = (a, site = caller()) => a;`,
  "sink.js": "",
});
const REAL = [
  ...sourcesOf("rxjs", "src/internal/observable"),
  ...sourcesOf("pino", "lib"), // no semicolons
  ...sourcesOf("eslint", "lib/shared"),
].map((source) => ({ ...source, file: `main${source.file.slice(-3)}` }));

/** The program, however it is laid out. */
function normal(code, file) {
  const ast = parse(code, file);
  babel.types.traverseFast(ast, (node) => {
    delete node.extra;
    if (node.type === "ObjectProperty") node.shorthand = false;
    const isIdle = (one) =>
      one.type === "EmptyStatement" ||
      (one.type === "ExportNamedDeclaration" && !one.declaration && !one.specifiers.length);
    if (Array.isArray(node.body)) node.body = node.body.filter((one) => !isIdle(one));
  });
  return generate(ast, { comments: false }).code.replace(/\n+/g, "\n");
}

function expectAlike(code, settings) {
  const { file = "src/main.ts" } = settings;
  const spliced = splice(code, settings);
  const parserOpts = { plugins: ["typescript"], allowReturnOutsideFunction: true };
  expect(normal(spliced, file)).toBe(
    normal(compile(code, { ...settings, babel: { parserOpts, compact: false } }), file),
  );
  return spliced;
}

test("a tracked call added to real files is all that changes in them", () => {
  expect(REAL.length).toBeGreaterThan(60);
  for (const source of REAL) {
    const code = `${source.code.replaceAll("\n", "\r\n")}\n;require("./note").note( 1 /* why */ );`;
    const output = splice(code, { root, file: source.file });
    const site = /, { file: "main\.[jt]s", line: (\d+), column: 20, [^}]+}/;
    expect(output.replace(site, "")).toBe(code);
    expect(Number(site.exec(output)[1])).toBe(code.split("\n").length);
  }
});

test.each([{}, { dump: "strip", logLevel: "off" }])(
  "real files full of macros come out alike, with %j",
  (options) => {
    const WRAPPERS = [
      "$.dump(#)",
      "$.enforce(#, why())",
      "$.dump.steps(#)",
      "$.assert(#)",
      "$.dump(\n#\n)",
      "$.log.info(#)",
    ];
    const DEFAULTS = ["$s = $.caller('args')", "$l = $.caller().line", "{ $l } = $.caller()"];
    let count = 0;
    for (const source of REAL.filter((_, i) => i % 4 === (options.dump ? 1 : 0))) {
      const wrapped = insertInto(source, (node, { node: parent, key } = {}) => {
        const last = node.params?.at(-1);
        if (
          babel.types.isFunction(node) &&
          last &&
          last.type !== "RestElement" &&
          node.kind !== "set"
        ) {
          const isBare = /^\s*=>/.test(source.code.slice(last.end));
          return isBare ? [] : [[last.end, `, ${DEFAULTS[count++ % 3]}`]];
        }
        const isValue =
          /^(?:init|argument|test|expression|arguments|object)$/.test(key) &&
          !/^(?:Update|Unary|TS|Optional|Rest|For)/.test(parent.type);
        if (
          !isValue ||
          !babel.types.isExpression(node) ||
          /Super|Sequence/.test(node.type) ||
          count++ % 3
        )
          return [];
        const [before, after] = WRAPPERS[((count / 3) | 0) % WRAPPERS.length].split("#");
        return [
          [node.start, before],
          [node.end, after],
        ];
      });
      const code = `${wrapped}\n;const $ = require("callsite.macro"); /* the end */`;
      const lines = expectAlike(code, { root, file: source.file, options }).split("\n");
      expect(lines.findIndex((line) => line.includes("/* the end */")) + 1).toBe(
        code.split("\n").length,
      );
    }
    expect(count).toBeGreaterThan(500);
  },
);

test.each([
  "class F { constructor(s = caller()) {} } new F; new (F); new F<1>; new F( )",
  "const f = (a, s = caller(),) => ({ a }); f(1,); f((1)); f(1, (x), 3); f(...a, b,)",
  "const f = ({ a }: T, [, b]: U = [], c?: 1, l: number = caller().line, ...[d]: V) => a",
  "function f(at = caller(), o = { at }) { 'use memo'\n return o }",
  "export default async function* () { thisFunction() }",
  "class A { m() { thisFunction() } static { assert(a) } [k] = () => thisFunction() }",
  "a\nlog.debug(1);\n(b)\ndump(...c)\ndump(\nd\n) as T\nhere(\n)!",
  "function f() { return dump(\na) } x = () => dump({}).a; for (let a = dump(b in c);;);",
  "for (const { dump } = require('callsite.macro');;) dump(a)in b",
  "const a = 1, { dump: d } = require('callsite.macro'), b = d(2), m = require('callsite.macro')",
  "while (a) assert(b); if (a) log.debug(); else try { if (a) log.info(b); else assert(a?.b, c) } finally {}",
  "import type { Site } from 'callsite.macro'; import { type Caller as C, dump as d } from 'callsite.macro'",
  "dump(`</script>\\${a}`, process.env.A, '\u2028'); useState(dump.record(process.env.A, here('parent')))",
])("both drivers make one program of %j", (code) => {
  for (const options of [{}, { dump: "strip", logLevel: "info", logSink: "./sink.js" }]) {
    expectAlike(IMPORT + code, { root, options });
  }
});

test.each([
  ["a.js", "// @flow\n#\nbox<number>(1)"],
  [
    "a.js",
    "// @flow\n#\nconst a = (b as Array<?T>)[0] as const; component Row('a-b' as c: T, d as e: U) renders Cell { return f as T; }",
  ],
  ["a.ts", "#\n(o.n as number)++; (<any>x) = 1"],
])("what we do not edit stays as written, in %s: %j", (file, code) => {
  const output = splice(code.replace("#", 'x = require("callsite.macro").sourceText(a);'), {
    file,
  });
  expect(output).toBe(code.replace("#", 'x = "a";'));
});

test("the map points each check and message at its call, and helpers nowhere", () => {
  const code = `${IMPORT}let a;\n  assert(a &&\n a, why());\na = [\n    dump(a)];`;
  const { output } = transform(jobOf(`${root}/a.ts`, code, { root }));
  const originOf = (text) => {
    const lines = output.code.slice(0, output.code.indexOf(text)).split("\n");
    const { line, column } = originalPositionFor(new TraceMap(output.map), {
      line: lines.length,
      column: lines.at(-1).length,
    });
    return [line, column];
  };
  expect(["_assert(false", "why", "console.log", "a])", "new Error"].map(originOf)).toEqual([
    [3, 2],
    [4, 4],
    [6, 4],
    [6, 9],
    [null, null],
  ]);
});
