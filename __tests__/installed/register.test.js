const { write } = require("../support/project");
const { setUp, shown } = require("../support/samples");
const { app, eventually, sh, start } = require("./support/hosts");
const { CHANGED, NOTE, printed, program } = require("./support/program");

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

test.each([`node ${FLAG} --watch main.ts`, `tsx watch ${FLAG} main.ts`])(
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

describe("NestJS", () => {
  const nestApp = (type, files, end = type === "module" ? ".js" : "") =>
    app({
      ...manifest(type),
      "nest-cli.json": { sourceRoot: "src" },
      "tsconfig.json": {
        compilerOptions: {
          ...{
            module: "nodenext",
            target: "es2023",
            strict: true,
            skipLibCheck: true,
            types: ["node"],
          },
          ...{
            experimentalDecorators: true,
            emitDecoratorMetadata: true,
            sourceMap: true,
            rootDir: "src",
            outDir: "dist",
          },
        },
        include: ["src"],
      },
      "src/note.ts": NOTE,
      "src/log.ts": `import { Injectable } from "@nestjs/common"; import { caller } from "callsite.macro"; import { note } from "./note${end}";
        @Injectable() export class Log { info(text: string, site = caller()) { console.log(note(text, site)); } }`,
      "src/main.ts": `import { Injectable, Module } from "@nestjs/common"; import { NestFactory } from "@nestjs/core";
import { Log } from "./log${end}";
interface Trap {
}
@Injectable() class Shop { constructor(private log: Log) {} open() { this.log.info("open"); } }
@Module({ providers: [Log, Shop] }) class App {}
NestFactory.createApplicationContext(App, { logger: false }).then((app) => app.get(Shop).open());`,
      ...files,
    });

  test.each(["module", "commonjs"])("built by tsc, as %s", (type) => {
    expect(sh(nestApp(type), shown("nest start"))).toContain("open at src/main.ts:5:79\n");
  });

  test("built by Rspack", () => {
    const root = nestApp("commonjs", setUp("rspack.config.js"));
    expect(
      sh(root, "ln -s ../node_modules && nest build --builder rspack && node dist/main.js"),
    ).toContain("open at src/main.ts:5:79\n");
  });
});
