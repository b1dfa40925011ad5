// Each adapter takes `locate`, for a file that imports nothing, and tells us its mode. All run on Node 20.
const { setUp } = require("../support/samples");
const { app, sh } = require("./support/hosts");

const modes = ["production", "development", "staging", "test"];
const env = Object.fromEntries(modes.map((mode) => [mode, { prefix: `${mode}:{name}:{line}` }]));
const FILES = {
  "package.json": { name: "app", babelMacros: { callsite: { locate: ["console"], env } } },
  "main.js": '\nconsole.log("said");',
};
const REGISTER = "node --import callsite.macro/register main.js";
const WEBPACK = `node -e 'require("webpack")({ ...require("./webpack.config.js"), mode: "production", entry: "./main.js" }, () => {})'`;
const TSC = "tsc main.js --allowJs --sourceMap --outDir dist --skipLibCheck";

test.each([
  ["development", REGISTER, {}],
  ["production", `NODE_ENV=production ${REGISTER}`, {}],
  [
    "production",
    `${TSC} && NODE_ENV=production callsite-macro compile dist && node dist/main.js`,
    {},
  ],
  ["staging", "babel main.js --env-name staging | node", setUp("babel.config.json")],
  ["production", "vite build --ssr main.js && node dist/main.*js", setUp("vite.config.mjs")],
  [
    "staging",
    "vite build --ssr main.js --mode staging && node dist/main.*js",
    setUp("vite.config.mjs"),
  ],
  ["production", `${WEBPACK} && node dist/main.js`, setUp("webpack.config.js")],
  [
    "development",
    "node build.mjs && node dist/main.js",
    { ...setUp("build.mjs"), "main.ts": 'import "./main.js"' },
  ],
  [
    "test",
    "jest",
    { ...setUp("jest.config.js"), "a.test.js": 'require("./main"); test("", () => {})' },
  ],
])("%s: %s", (mode, command, files) => {
  expect(sh(app({ ...FILES, ...files }, { node: "node20" }), command)).toContain(
    `${mode}:main.js:2 said`,
  );
});
