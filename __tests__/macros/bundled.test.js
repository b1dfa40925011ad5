// The program means what it meant after a bundler's `define` and a minifier have had their turn.
const vm = require("node:vm");
const esbuild = require("esbuild");
const { minify_sync: terser } = require("terser");
const { ADAPTERS, IMPORT, compile, splice } = require("../support/project");

const define = {
  "process.env.API": '"https://a"',
  "process.env.NODE_ENV": '"production"',
  "import.meta.env.VITE_A": '"abc"',
  "__APP__.flag": "true",
  "__APP__.tools.check": "Boolean",
};

/** Runs the minified bundle where there is no `process`, and gives what it passed to `out`. */
function bundled(code, options, minifier = "esbuild", adapter = "plugin") {
  const expand = adapter === "text" ? splice : compile;
  const contents = expand(`${IMPORT}declare const __APP__: any;\n${code}`, { options });
  const settings = { bundle: true, write: false, define, logLevel: "silent" };
  const minify = minifier === "esbuild";
  const { text } = esbuild.buildSync({ stdin: { contents, loader: "ts" }, minify, ...settings })
    .outputFiles[0];
  const values = [];
  const out = (value) => (values.push(value), { then: out });
  vm.runInNewContext(minify ? text : terser(text).code, { out, console: { log() {} } });
  return values;
}

test.each([
  ["process.env.API", "https://a"],
  ["process.env?.API", "https://a"],
  ["process.env['API'].length", 9],
  ["(process.env as any).API!.slice(0, 5).toUpperCase()", "HTTPS"],
  ["(import.meta as any).env.VITE_A", "abc"],
  ["import.meta.env.VITE_A?.split('').at(1)", "b"],
  ["__APP__.flag && typeof __APP__.flag", "boolean"],
  ["__APP__.tools.check(process.env.API)", true],
  ["process.env.NODE_ENV === 'production' || require('not-installed').check()", true],
])("assert and dump.steps leave %s to the bundler", (expression, value) => {
  expect(bundled(`assert(${expression}); out(dump.steps(${expression}))`)).toEqual([value]);
});

test.each([
  "require(`./${name}.js`)",
  "require.resolve(name)",
  "import(`./${name}.js`)",
  'import.meta.glob("./*.js", options)',
  'new URL("./a.png", import.meta.url)',
  'new Worker(new URL("./a.js", import.meta.url), options)',
])("%s keeps its spelling", (expression) => {
  const code = compile(`${IMPORT}assert(${expression}.a); dump.steps(${expression}.a)`);
  expect(code).toContain(`(_part = ${expression}).a`);
  expect(code).toContain(`, [${expression}]).a`);
});

describe.each(["esbuild", "terser"])(
  "under %s, a stripped call takes nothing with it",
  (minifier) => {
    const options = { logLevel: "info", assert: "strip", dump: "strip" };

    test.each([
      'out(0); /* @__PURE__ */ log.debug("x");\nout(1);',
      "out(0);\n/*#__PURE__*/ assert(a); /*#__PURE__*/ dump(); out(1)",
      'out(0); (function () { "use strict"; /* @__PURE__ */ sourceText(a); out(1) })()',
      "out(0); /* @__PURE__ */ dump(out(1));",
      "out(0), /* @__PURE__ */ dump.steps(out(1));",
      "out(0); if (out) /* @__PURE__ */ log.debug(); out(1)",
      "out(0); switch (0) { case 0: /* @__PURE__ */ log.debug(); case 1: out(1) }",
      "dump(/* @__PURE__ */ out(0)).then(1)",
    ])("%s", (code) => {
      for (const adapter of ADAPTERS)
        expect(bundled(code, options, minifier, adapter)).toEqual([0, 1]);
    });
  },
);

test.each(["log.debug(); 'use strict';", "currentFunction();"])("%s makes no directive", (code) => {
  const header = 'const { log, currentFunction } = require("callsite.macro");';
  const program = `${header} ({ "use strict"() { ${code} return this } })["use strict"].call()`;
  expect(vm.runInNewContext(compile(program, { options: { logLevel: "off" } }))).toBeDefined();
});
