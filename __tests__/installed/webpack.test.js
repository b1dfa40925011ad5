const { setUp } = require("../support/samples");
const { app, sh, start } = require("./support/hosts");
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

  test("in watch mode", async () => {
    const root = bundledApp();
    start(root, "node build.js --watch");
    await expectFresh(root, () => sh(root, "node dist/main.js").trim(), { live: true });
  });
});
