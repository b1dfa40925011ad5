const fs = require("node:fs");
const { REPO, write } = require("../support/project");
const { setUp } = require("../support/samples");
const { app, sh } = require("./support/hosts");

test("the tests of the macros and of filling pass under Babel 8, on Node 24", () => {
  // Jest cannot require Babel 8, which is ES modules only, so Vitest runs them.
  // Those that need the checkout's own TypeScript or real packages are left out, and so are
  // those about other files, or what the helpers do at run time. So is the text driver, which has no
  // use for Babel. Fewer programs are generated.
  const test = {
    globals: true,
    maxWorkers: 1,
    setupFiles: ["./as-jest.mjs"],
    testTimeout: 120_000,
    testNamePattern: "^(?!.*(?:types of the global|text adapter))",
    env: { RUNS: "20" },
    include: [
      "__tests__/{source,macros,tracking}/*.test.js",
      "__tests__/long/{evaluation-order,parameters}.test.js",
    ],
    exclude: [
      "**/{index,modules,names,sparing,survey,edits,answers,in-view}.test.js",
      "**/{showing,changed,terminal,more-sinks,secrets,bundled}.test.js",
    ],
  };
  const root = app(
    {
      "as-jest.mjs": "globalThis.jest = vi;",
      "vitest.config.mjs": `export default ${JSON.stringify({ test })};`,
    },
    { node: "node24" },
  );
  fs.cpSync(`${root}/../node_modules/callsite.macro`, root, { recursive: true });
  fs.cpSync(`${REPO}/__tests__`, `${root}/__tests__`, { recursive: true });
  expect(sh(root, `node -p "process.version + require('@babel/core').version"`)).toMatch(
    /^v24\.[\d.]+8\.\d/,
  );
  expect(sh(root, "vitest run --reporter=dot")).toMatch(/Tests +\d{3,} passed/);
});

const COMPILER = "babel-plugin-react-compiler";

function render(plugins, code) {
  const presets = [
    ["@babel/preset-env", { targets: { node: "current" } }],
    ["@babel/preset-react", { runtime: "automatic" }],
  ];
  const root = app({ "babel.config.json": { presets, plugins }, "app.js": code });
  write(root, {
    "main.js":
      'console.log(require("react-dom/server").renderToString(require("react").createElement(require("./out").App, { items: [1] })));',
  });
  const output = sh(root, "babel app.js -o out.js && node main.js");
  expect(fs.readFileSync(`${root}/out.js`, "utf8")).toContain("react/compiler-runtime");
  return output;
}

describe("beside React Compiler", () => {
  const COMPONENT = `import { currentFunction, dump, here } from "callsite.macro";
export function App({ items }) {
  const two = 2;
  const names = items.map((item) => currentFunction() + dump(item * two));
  return <p id={here().line}>{names}</p>;
}`;
  const HOOK = `import { useState } from "react"; import { caller } from "callsite.macro";
function useLine(site = caller()) { const [line] = useState(site.line); return [line]; }
export function App() { return <p>{useLine()}</p>; }`;
  const ORDERS = [
    ["callsite.macro/plugin", COMPILER],
    [COMPILER, "callsite.macro/plugin"],
    ["macros", COMPILER],
  ];

  test.each([...ORDERS, [COMPILER, "macros"]])(
    "%s, then %s: names and labels are as written",
    (...plugins) => {
      expect(render(plugins, COMPONENT)).toBe(
        '[app.js:4:57 App.names.<map>] item * two = 2\n<p id="5">App.names.&lt;map&gt;2</p>\n',
      );
    },
  );

  test.each(ORDERS)("%s, then %s: a hook learns its caller", (...plugins) => {
    expect(render(plugins, HOOK)).toBe("<p>3</p>\n");
  });

  test("a hook that was rewritten first is an error, not a wrong line", () => {
    expect(() => render([COMPILER, "macros"], HOOK)).toThrow('list "macros" before it');
  });
});

test.each([
  { "babel.config.json": { plugins: ["macros"] } },
  { ...setUp("babel.config.json"), ".babelrc": { plugins: ["macros"] } },
])("beside another macro, with %j", (config) => {
  const root = app({
    ...config,
    "twice.macro.js": `module.exports = require("babel-plugin-macros").createMacro(({ references, babel: { types: t } }) => {
        for (const { parentPath: call } of references.default) call.replaceWith(t.binaryExpression("*", t.numericLiteral(2), call.node.arguments[0]));
      });`,
    "first.mjs":
      'import twice from "./twice.macro";\nimport { dump } from "callsite.macro";\ndump(twice(2), twice(dump(3)));',
    "last.mjs":
      'import { dump } from "callsite.macro";\nimport twice from "./twice.macro";\ndump(twice(2), twice(dump(3)));',
  });
  for (const file of ["first.mjs", "last.mjs"]) {
    expect(sh(root, `babel ${file} | node`)).toBe(
      `[${file}:3:22] 3\n[${file}:3:1] twice(2) = 4, twice(dump(3)) = 6\n`,
    );
  }
});

test.each([
  ["5", "node20", "node ../node_modules/typescript5/bin/tsc"],
  ["6", "node20", "node ../node_modules/typescript/bin/tsc"],
  ["7", "node24", "tsc"],
])("users' types hold under TypeScript %s", (major, node, tsc) => {
  const code = fs.readFileSync(`${REPO}/__tests__/support/user-types.ts`);
  const compilerOptions = { module: "nodenext", strict: true, noEmit: true, skipLibCheck: true };
  const root = app(
    { "user.mts": code, "user.cts": code, "tsconfig.json": { compilerOptions } },
    { node },
  );
  expect(sh(root, `${tsc} --version && ${tsc}`)).toMatch(new RegExp(`^Version ${major}\\S+\\n$`));
});
