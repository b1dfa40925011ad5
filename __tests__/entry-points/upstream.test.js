// Text that another tool has generated: the place as written, or else the unknown site.
const fs = require("node:fs");
const path = require("node:path");
const esbuild = require("esbuild");
const ts = require("typescript");
const { IMPORT, outOf, project, warningsOf } = require("../support/project");

const MAIN = `import { caller, here, currentFunction } from "callsite.macro";
import type { Caller } from "callsite.macro";
interface Log {
  info(site?: Caller): unknown;
}
function note(site = caller()) { return site }
export function run(log: Log, n: number = 1): void {
  out(note(),   note(), log
    .info(), here().line, currentFunction("signature"));
}
run({ info: (site) => site });`;

const GENERATORS = {
  tsc() {
    const compilerOptions = { target: "esnext", module: "esnext", sourceMap: true };
    const { outputText, sourceMapText } = ts.transpileModule(MAIN, {
      compilerOptions,
      fileName: "main.ts",
    });
    return { code: outputText.replace(/\/\/# .*/, ""), map: JSON.parse(sourceMapText) };
  },
  esbuild() {
    const settings = {
      loader: "ts",
      sourcemap: true,
      sourcefile: "main.ts",
      minifyWhitespace: true,
    };
    const { code, map } = esbuild.transformSync(MAIN, settings);
    return { code, map: JSON.parse(map) };
  },
};

/** Runs `code` as if it were src/main.js, which lies beside src/main.ts. */
const runGenerated = (code, babel) =>
  outOf({ "src/main.ts": MAIN, "src/main.js": code }, { file: "src/main.js", babel });

test.each(Object.keys(GENERATORS))("behind %s, its map leads to the places as written", (name) => {
  const { code, map } = GENERATORS[name]();
  const at = (line, column) => ({
    file: "src/main.ts",
    line,
    column,
    function: "run",
    module: "shop/src/main",
  });
  expect(runGenerated(code, { inputSourceMap: map })).toEqual([
    ...[at(8, 7), at(8, 17), at(9, 6)],
    ...[9, "run(log: Log, n: number = 1): void"],
  ]);
});

test("a map that leads to no such call gives the unknown site", () => {
  const { code, map } = GENERATORS.tsc();
  const inputSourceMap = { ...map, mappings: `;${map.mappings}` };
  warningsOf(() => expect(runGenerated(code, { inputSourceMap })[0].line).toBe(0));
});

describe("code that is not the file's, with no map", () => {
  const root = project({ "src/main.ts": `${IMPORT}\n\nout(here().line)` });
  const lineFor = (caller) => {
    jest.resetModules();
    const run = require("../../dist/hosts/babel");
    const filename = path.join(root, "src/main.ts");
    const code = fs.readFileSync(filename, "utf8").replace("\n\n", "");
    const options = { filename, caller, configFile: false, plugins: [run] };
    const compile = () => require("@babel/core").transformSync(code, options).code;
    let outputs;
    const warnings = warningsOf(() => (outputs = [compile(), compile()]));
    return [Number(/line: (\d+)/.exec(outputs[0])[1]), warnings];
  };

  test("has the unknown site under a bundler, which warns once", () => {
    expect(lineFor({ name: "babel-loader" })).toEqual([
      0,
      [expect.stringMatching(/src\/main.ts was changed by another tool/)],
    ]);
  });

  test("has its own places for any other caller of Babel", () => {
    expect(lineFor(undefined)).toEqual([2, []]);
  });
});
