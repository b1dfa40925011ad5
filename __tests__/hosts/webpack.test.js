const { write } = require("../support/project");
const { setUp } = require("../support/samples");
const { app, sh, start, watcherTest } = require("./support/hosts");
const { printed, program } = require("./support/program");
const { FILES, expectFresh } = require("./support/staleness");

const BABEL = { loader: "babel-loader", options: { presets: ["@babel/preset-typescript"] } };
const SWC = {
  loader: "builtin:swc-loader",
  options: { jsc: { parser: { syntax: "typescript" } } },
};

describe.each([
  ["webpack", BABEL, "filesystem"],
  ["@rspack/core", SWC, "persistent"],
])("callers are never stale in %s", (bundler, stripsTypes, cache) => {
  const bundledApp = () =>
    app({
      ...FILES,
      ...setUp("webpack.config.js"),
      "legacy.js": 'const { here } = require("callsite.macro");\nmodule.exports = here().line;',
      "main.ts":
        'import line from "./legacy"; import { result } from "./src/result"; if (line === 2) console.log(result());',
      "build.js": `const { module: { rules } } = require("./webpack.config.js");
        const compiler = require("${bundler}")({
          mode: "development", target: "node", entry: "./main.ts", cache: { type: "${cache}" },
          resolve: { extensions: [".ts", ".js"], alias: { "~": __dirname + "/src" } },
          module: { rules: [...rules, { test: /\\.ts$/, ...${JSON.stringify(stripsTypes)} }] },
        });
        if (process.argv[2]) compiler.watch({}, () => {});
        else compiler.run((error, stats) => compiler.close(() => { if (error || stats.hasErrors()) throw error ?? stats.toString(); }));`,
    });

  test("on a warm cache", async () => {
    const root = bundledApp();
    await expectFresh(root, () => sh(root, "node build.js && node dist/main.js").trim());
  });

  watcherTest("in watch mode", async () => {
    const root = bundledApp();
    start(root, "node build.js --watch");
    await expectFresh(root, () => sh(root, "node dist/main.js").trim(), { live: true });
  });
});

/** Builds `entry` with the documented rule and `rules`, and gives what it prints. */
function build(cwd, entry, settings, bundler = "webpack") {
  write(cwd, {
    "build.js": `const { module: { rules } } = require("./webpack.config.js");
      const compiler = require("${bundler}")({ mode: "development", target: "node", entry: "${entry}", resolve: { extensions: [".ts", ".js"] }, ${settings} });
      compiler.run((error, stats) => compiler.close(() => { if (error || stats.hasErrors()) throw error ?? stats.toString(); }));`,
  });
  return sh(cwd, "node build.js && node dist/main.js");
}

test.each([
  ["webpack", BABEL],
  ["@rspack/core", SWC],
])("%s fills in a folder with # in its name, and leaves ?raw as it is", (bundler, stripsTypes) => {
  const { "main.ts": main, "note.ts": note } = program();
  const root = app({
    ...setUp("webpack.config.js"),
    "c#/note.ts": note,
    "c#/index.ts": `${main} import raw from "./note?raw"; console.log(raw.includes("caller()"));`,
  });
  const oneOf = `[{ resourceQuery: /raw/, type: "asset/source" }, { test: /\\.ts$/, ...${JSON.stringify(stripsTypes)} }]`;
  expect(
    build(root, "./c#/index.ts", `module: { rules: [...rules, { oneOf: ${oneOf} }] }`, bundler),
  ).toBe(`${printed("at", "c#/index.ts")}true\n`);
});

test("a warm cache notices options in an outer package.json", () => {
  const root = app({
    ...setUp("webpack.config.js"),
    "inner/package.json": { name: "inner" },
    "inner/main.js": 'import { dump } from "callsite.macro"; dump(1);',
  });
  const run = () =>
    build(root, "./inner/main.js", 'module: { rules }, cache: { type: "filesystem" }');
  expect(run()).toBe("[main.js:1:40] 1\n");
  write(root, { "package.json": { name: "app", babelMacros: { callsite: { dump: "strip" } } } });
  expect(run()).toBe("");
});

test.each([
  ["source-map", /^\[App.vue:7:1\] 1\n$/],
  [false, /^\[App.vue\] 1\ncallsite.macro: App.vue was changed by another tool/],
])("babel-loader behind vue-loader, with devtool %s", (devtool, expected) => {
  const root = app({
    ...setUp("webpack.config.js"),
    "main.js": 'import "./App.vue";',
    "App.vue":
      '<template>\n  <p />\n</template>\n<script>\nimport { dump } from "callsite.macro";\nexport default {};\ndump(1);\n</script>',
  });
  const rules = `[{ test: /\\.vue$/, loader: "vue-loader" }, { test: /\\.js$/, exclude: /node_modules/, loader: "babel-loader", options: { plugins: ["callsite.macro/plugin"] } }]`;
  const settings = `devtool: ${JSON.stringify(devtool)}, module: { rules: ${rules} }, plugins: [new (require("vue-loader").VueLoaderPlugin)()]`;
  expect(build(root, "./main.js", settings)).toMatch(expected);
});
