// The package managers that let a project see only what it has asked for.
const fs = require("node:fs");
const { write } = require("../support/project");
const { WORKSPACE, app, sh } = require("./support/hosts");
const { npm } = require("./support/workspace");

const PACKAGES = `callsite.macro@file:${WORKSPACE}/callsite.macro.tgz babel-plugin-macros ms
  @babel/core@7 @babel/cli@7 @babel/plugin-transform-modules-commonjs@7 jest@30 babel-jest@30`.replace(
  "\n",
  "",
);

const FILES = {
  "package.json": { name: "app" },
  "yarn.lock": "",
  "note.mjs":
    'import { caller } from "callsite.macro"; export const note = (text, site = caller()) => text + site.line;',
  "main.mjs":
    'import ms from "ms";\nimport { note } from "./note.mjs";\nconsole.log(note(ms(1000) + " at "));',
  "dumps.mjs": 'import { dump } from "callsite.macro";\ndump(1 + 1);',
  "plugin.json": { plugins: ["callsite.macro/plugin"] },
  "macros.json": { plugins: ["macros"] },
  "main.test.js": 'import "./main.mjs"; test("loads", () => {});',
  "jest.config.js": `module.exports = { transform: { "\\\\.m?js$": ["callsite.macro/jest", { plugins: ["@babel/plugin-transform-modules-commonjs"] }] } };`,
};

/** Yarn does not read npm's configuration. */
function yarnSettings() {
  const registry = npm(WORKSPACE, "config", "get", "registry").trim();
  const settings = {
    npmRegistryServer: registry,
    unsafeHttpWhitelist: [new URL(registry).hostname],
    enableTelemetry: false,
    npmMinimalAgeGate: 0,
  };
  return { ".yarnrc.yml": settings };
}

describe.each([
  ["Yarn's Plug'n'Play", "yarn add", "yarn node"],
  ["pnpm", "pnpm add --ignore-scripts", "node"],
])("under %s", (_, add, node) => {
  let run;
  const bin = (name) => (node === "node" ? `node_modules/.bin/${name}` : `yarn ${name}`);
  beforeAll(() => {
    const [tools, root] = [app({}, { node: "node24" }), fs.mkdtempSync(`${WORKSPACE}/empty-`)];
    write(root, { ...FILES, ...yarnSettings() });
    run = (command) => sh(tools, `cd ${root} && export NODE_NO_WARNINGS=1 && ${command}`);
    run(`${add} ${PACKAGES}`);
  });

  test("the Babel plugin fills a call in a file that imports a package", () => {
    run(
      `${bin("babel")} --config-file ./plugin.json main.mjs note.mjs --out-dir out --keep-file-extension`,
    );
    expect(run(`${node} out/main.mjs`)).toBe("1s at 3\n");
  });

  test('"macros" dumps', () =>
    expect(run(`${bin("babel")} --config-file ./macros.json dumps.mjs | node`)).toBe(
      "[dumps.mjs:2:1] 1 + 1 = 2\n",
    ));

  test("Jest fills the call", () => expect(run(bin("jest"))).toContain("1s at 3"));

  test("register compiles ES modules, on Node 24 and on the Node that runs the tests", () => {
    const command = `${node} --import callsite.macro/register main.mjs`;
    const here = require("node:path").dirname(process.execPath);
    expect([run(command), run(`PATH=${here}:$PATH ${command}`)]).toEqual(
      Array(2).fill("1s at 3\n"),
    );
  });
});
