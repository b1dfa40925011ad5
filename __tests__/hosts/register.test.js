const { write } = require("../support/project");
const { shown } = require("../support/samples");
const { app, eventually, sh, start, watcherTest } = require("./support/hosts");
const { CHANGED, printed, program } = require("./support/program");

const FLAG = "--import callsite.macro/register";
const manifest = (type) => ({ "package.json": { name: "app", type } });

describe.each(["module", "commonjs"])("in a package of type %s", (type) => {
  const tsx = shown("tsx --import");
  test.each([
    ...(type === "module" ? [["node24", shown("node --import")]] : []),
    ["node24", shown("bun --preload")],
    ...["node20", "node24"].flatMap((node) => [
      [node, tsx],
      [node, `node ${FLAG} --import tsx main.ts`],
      [node, `node --import tsx ${FLAG} main.ts`],
    ]),
  ])("%s: %s", (node, command) => {
    const root = app({ ...program(".ts"), ...manifest(type) }, { node });
    expect(sh(root, command)).toBe(printed());
    // Neither the order of the flags nor the type has a bearing on what is kept between runs.
    if (command.includes("--import tsx") || type === "commonjs") return;
    write(root, CHANGED);
    expect(sh(root, command)).toBe(printed("now at"));
  });

  test.each(["node20", "node24"])("Playwright Test on %s", (node) => {
    const spec = 'import { test } from "@playwright/test"; test("main", () => {});';
    const files = {
      ...program(".ts"),
      "a.spec.ts": `import "./main.ts"; ${spec}`,
      ...manifest(type),
    };
    expect(sh(app(files, { node }), shown("NODE_OPTIONS"))).toContain(printed());
  });
});

const PLAIN = {
  "note.cjs":
    'const { caller } = require("callsite.macro");\nexports.note = (site = caller()) => site.line;',
  "lib.js":
    'const { note } = require("./note.cjs");\nmodule.exports = note() + " " + typeof require.cache;',
  "main.mjs": `import { enforce } from "callsite.macro"; import fs from "node:fs";
import lib from "./lib.js"; import { note } from "./note.cjs";
console.log(lib, note(), fs.readFileSync("lib.js", "utf8").includes("note()"));
try { note(); enforce(0) } catch (error) { console.log(/main.mjs:\\d+:\\d+/.exec(error.stack.split("\\n")[1])[0]) }`,
};

test.each([
  ["node20", `node ${FLAG} --enable-source-maps`],
  ["node24", `node ${FLAG} --enable-source-maps`],
  ["node20", "node --require callsite.macro/register --enable-source-maps"],
])("plain JavaScript of both kinds, with true stacks, on %s: %s", (node, command) => {
  expect(sh(app(PLAIN, { node }), `${command} main.mjs`)).toBe("2 object 3 true\nmain.mjs:4:15\n");
});

test("Bun takes both kinds too", () => {
  expect(
    sh(app(PLAIN, { node: "node24" }), "bun --preload callsite.macro/register main.mjs"),
  ).toMatch(/^2 object 3 true\nmain.mjs:4:/);
});

test.each([
  [
    "node20",
    shown("node --import callsite.macro/register --test"),
    'import { it } from "node:test";',
  ],
  [
    "node24",
    shown("node --import callsite.macro/register --test"),
    'import { it } from "node:test";',
  ],
  ["node20", shown("mocha"), ""],
  ["node24", shown("mocha"), ""],
  ["node24", shown("bun test"), 'import { it } from "bun:test";'],
])("%s: %s", (node, command, header) => {
  const test = `${header} import { note } from "../note.cjs";\nit("notes", () => console.log("line", note()));`;
  expect(sh(app({ ...PLAIN, "test/a.test.mjs": test }, { node }), command)).toContain("line 2");
});

watcherTest.each([`node ${FLAG} --watch main.ts`, `tsx watch ${FLAG} main.ts`])(
  "%s is fresh",
  async (command) => {
    const root = app({ ...program(".ts"), ...manifest("module") }, { node: "node24" });
    const running = start(root, command);
    await eventually(() => expect(running.output).toContain(printed()));
    await eventually(() => {
      if (!running.output.includes("now at")) write(root, CHANGED);
      return new Promise((resolve) => setTimeout(resolve, 2000)).then(() =>
        expect(running.output).toContain(printed("now at")),
      );
    }, 20);
  },
);

test.each([
  ["node main.ts", "Run it with: node --import callsite.macro/register"],
  ["bun main.ts", "Run it with: bun --preload callsite.macro/register"],
])("%s is told what to do", (command, advice) => {
  expect(() =>
    sh(app({ ...program(".ts"), ...manifest("module") }, { node: "node24" }), command),
  ).toThrow(advice);
});

describe.each(["oldest", "node22"])("on the Node of %s", (node) => {
  test.each([
    ["module", shown("tsx --import")],
    ["commonjs", shown("tsx --import")],
    ["commonjs", `node --import tsx ${FLAG} main.ts`],
  ])("a package of type %s: %s", (type, command) => {
    const root = app({ ...program(".ts"), ...manifest(type) }, { node });
    expect(sh(root, `NODE_NO_WARNINGS=1 ${command}`)).toBe(printed());
  });

  test("CommonJS keeps its require, and import-in-the-middle its hook", () => {
    const root = app(
      {
        ...PLAIN,
        "hook.mjs": `import { register } from "node:module"; import { Hook } from "import-in-the-middle";
          register("import-in-the-middle/hook.mjs", import.meta.url);
          new Hook(["os"], (exported) => { exported.arch = () => "hooked"; });`,
        "app.mjs": 'import { arch } from "os"; import "./main.mjs"; console.log(arch());',
      },
      { node },
    );
    for (const flags of [`${FLAG} --import ./hook.mjs`, `--import ./hook.mjs ${FLAG}`])
      expect(sh(root, `node ${flags} app.mjs`)).toMatch(
        /^2 object 3 true\nmain.mjs:4:\d+\nhooked\n$/,
      );
  });
});

test("the oldest Node that is tested is the oldest that is admitted", () => {
  expect(sh(app({}, { node: "oldest" }), "node -p process.versions.node")).toBe(
    `${require("../../package.json").engines.node.slice(2)}.0\n`,
  );
});

test.each(["node22", "node24"])("on %s, require loads an ES module", (node) => {
  const files = {
    ...PLAIN,
    "es.mjs": 'import { note } from "./note.cjs";\nexport const line = note();',
    "app.cjs": 'console.log(require("./es.mjs").line);',
  };
  expect(sh(app(files, { node }), `node ${FLAG} app.cjs`)).toBe("2\n");
});

describe.each(["node20", "node24"])("on %s", (node) => {
  const FILES = {
    ...PLAIN,
    "package.json": {
      name: "app",
      imports: { "#note": { test: "./fake.cjs", default: "./note.cjs" } },
    },
    "fake.cjs": 'exports.note = (own = "own") => own;',
    "app.mjs": 'import { note } from "#note";\nconsole.log(note());',
    "paths.ts": 'import { note } from "~note";\nconsole.log(note());',
    "tsconfig.json": { compilerOptions: { paths: { "~note": ["./note.cjs"] } } },
    "other.json": { compilerOptions: { paths: { "~note": ["./fake.cjs"] } } },
    "query.mjs": 'import { note } from "./note.cjs?v=1";\nconsole.log(note());',
    "bin/www": '#!/usr/bin/env node\nconsole.log(require("../note.cjs").note());',
  };

  test("imports are resolved as the process resolves them, on one cache", () => {
    const root = app(FILES, { node });
    const commands = [
      ...[`node ${FLAG} app.mjs`, `node -C test ${FLAG} app.mjs`, `node ${FLAG} app.mjs`],
      ...[`tsx ${FLAG} paths.ts`, `tsx --tsconfig other.json ${FLAG} paths.ts`],
      ...[`node ${FLAG} query.mjs`, `node ${FLAG} bin/www`],
    ];
    expect(commands.map((command) => sh(root, command)).join("")).toBe("2\nown\n2\n2\nown\n2\n2\n");
  });

  test.each([`${FLAG} app.mjs`, "../node_modules/.bin/callsite-macro check"])(
    "without addons, node %s names the cause",
    (rest) => {
      const run = `CALLSITE_DISABLE_CACHE=1 node --no-addons ${rest} 2>&1 || true`;
      const output = sh(app(FILES, { node }), run);
      expect(output).toContain("--no-addons forbids that");
      expect(output).not.toMatch(/npm has a bug|filled \d/);
    },
  );
});
