// The caches in front of Babel: what they notice by themselves, and that each cure in the manual works.
const fs = require("node:fs");
const { write } = require("../support/project");
const { app, sh } = require("./support/hosts");

const IMPORT = 'import { caller, dump } from "callsite.macro";';
const note = (params) => ({
  "note.js": `${IMPORT} export const note = (${params}site = caller()) => site.line;`,
});
const FILES = {
  ...note(""),
  "main.js": 'import { note } from "./note.js"; console.log("line " + note());',
};
const forbidding = {
  "package.json": { name: "app", babelMacros: { callsite: { dump: "error" } } },
};
const DUMPS = { "main.js": `${IMPORT} dump(1);` };
const REFUSAL = /dump.*"error"/;

const webpackWith = (options, rest = "") => ({
  "webpack.config.js": `module.exports = { mode: "none", entry: "./main.js", ${rest}
    module: { rules: [{ test: /\\.js$/, loader: "babel-loader", options: ${JSON.stringify(options)} }] } };`,
  "build.js": `const compiler = require("webpack")(require("./webpack.config.js"));
    compiler.run((error, stats) => compiler.close(() => { if (stats.hasErrors()) throw new Error(stats.toString()); }));`,
});
const ONE_FOLDER = 'cache: { type: "filesystem", cacheDirectory: __dirname + "/cache" },';

describe.each([
  ["babel-loader's cacheDirectory", webpackWith({ cacheDirectory: "cache" })],
  ["webpack's file-system cache", webpackWith({}, ONE_FOLDER)],
])("%s", (_, host) => {
  const appWith = (plugin, files) =>
    app({ ...host, "babel.config.json": { plugins: [plugin] }, ...files });

  test("notices an option in package.json, with the plugin", () => {
    const root = appWith("callsite.macro/plugin", DUMPS);
    sh(root, "node build.js");
    write(root, forbidding);
    expect(() => sh(root, "node build.js")).toThrow(REFUSAL);
  });

  test('notices an option in Babel\'s configuration, with "macros"', () => {
    const root = appWith("macros", DUMPS);
    sh(root, "node build.js");
    write(root, {
      "babel.config.json": { plugins: [["macros", { callsite: { dump: "error" } }]] },
    });
    expect(() => sh(root, "node build.js")).toThrow(REFUSAL);
  });

  test("is fresh after a new parameter once it is deleted", () => {
    const root = appWith("callsite.macro/plugin", FILES);
    sh(root, "node build.js");
    write(root, note("added = 0, "));
    fs.rmSync(`${root}/cache`, { recursive: true });
    expect(sh(root, "node build.js && node dist/main.js")).toBe("line 1\n");
  });
});
