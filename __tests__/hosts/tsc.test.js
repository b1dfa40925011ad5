// Programs that TypeScript's own compiler builds or runs.
const fs = require("node:fs");
const path = require("node:path");
const { write } = require("../support/project");
const { setUp, shown } = require("../support/samples");
const { WORKSPACE, app, eventually, serve, sh } = require("./support/hosts");
const { CHANGED, NOTE, printed, program } = require("./support/program");
const { npm } = require("./support/workspace");

const BUILD = shown("tsc &&");
const manifest = (type) => ({ "package.json": { name: "app", type } });
const tsconfig = (more) => ({
  "tsconfig.json": {
    compilerOptions: {
      module: "nodenext",
      target: "es2022",
      strict: true,
      skipLibCheck: true,
      types: ["node"],
      ...more,
    },
  },
});
const EMITS = { sourceMap: true, outDir: "dist", rootDir: ".", types: [] };

test("examples/service runs as it is deployed", async () => {
  const root = app({}, { example: "service" });
  sh(root, "npm run build");
  const deployed = fs.mkdtempSync(path.join(WORKSPACE, "empty-"));
  fs.cpSync(`${root}/dist`, `${deployed}/dist`, { recursive: true });
  const json = JSON.parse(fs.readFileSync(`${root}/package.json`, "utf8"));
  json.dependencies["callsite.macro"] = "file:../callsite.macro.tgz";
  write(deployed, { "package.json": json });
  npm(deployed, "install", "--package-lock-only");
  npm(deployed, "ci", "--omit=dev");
  expect(fs.existsSync(`${deployed}/node_modules/typescript`)).toBe(false);

  const server = await serve(deployed, "port=PORT; PORT=$port node dist/main.js");
  expect([await server.get("/tea"), await server.get("/milk")]).toEqual(["1 left\n", "sold out\n"]);
  await eventually(() => expect(server.output).toMatch(/no milk left.*\n/));
  expect(
    server.output
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line))
      .slice(-2),
  ).toMatchObject([
    {
      msg: "taken",
      by: "src/main.ts:8",
      site: { file: "src/stock.ts", line: 9, function: "Stock.take" },
    },
    { msg: "refused", req: { url: "/milk" }, site: { module: "service/src/main", line: 10 } },
  ]);
});

test.each([
  ["node20", "commonjs"],
  ["node24", "module"],
])("an incremental build with the tsc of %s, as %s", (node, type) => {
  const files = {
    ...program(".js"),
    ...manifest(type),
    ...tsconfig({ ...EMITS, incremental: true }),
  };
  const root = app(files, { node });
  const run = () => sh(root, `${BUILD} && node dist/main.js`);
  expect(run()).toBe(`2 files changed, 1 call filled\n${printed()}`);
  expect(run()).toBe(`0 files changed, 1 call filled\n${printed()}`);
  write(root, CHANGED);
  expect(run()).toBe(`2 files changed, 1 call filled\n${printed("now at")}`);
});

test("tsc-alias runs between tsc and compile, also in an incremental build", () => {
  const root = app({
    ...tsconfig({ ...EMITS, incremental: true, paths: { "@/*": ["./*"] } }),
    "note.ts": NOTE,
    "main.ts": `import { note } from "@/note";
import("@/note.js").then(() => console.log(note("late")));`,
  });
  const run = () =>
    sh(root, "tsc && tsc-alias && callsite-macro compile dist && node dist/main.js");
  expect(run()).toBe("2 files changed, 1 call filled\nlate at main.ts:2:44\n");
  expect(run()).toBe("0 files changed, 1 call filled\nlate at main.ts:2:44\n");
});

test("what swc's command line writes gets the sources' sites", () => {
  const root = app({
    ".swcrc": JSON.stringify({
      jsc: { target: "es2022", parser: { syntax: "typescript" } },
      module: { type: "commonjs" },
    }),
    "src/note.ts": NOTE,
    "src/legacy.js": 'import { note } from "./note";\n\n\nconsole.log(note("old"));',
  });
  sh(root, "swc src --out-dir dist --strip-leading-paths --source-maps");
  const run = () => sh(root, "callsite-macro compile dist && node dist/legacy.js");
  for (const output of [run(), run()]) expect(output).toContain("old at src/legacy.js:4:13\n");
});

test("a library that tsc has built is filled through its declarations", () => {
  const library = app({
    "note.ts": NOTE,
    "package.json": { name: "noter", main: "dist/note.js" },
    ...tsconfig({ ...EMITS, declaration: true }),
  });
  sh(library, `${BUILD} && rm note.ts`);
  const main = program()["main.ts"].replace("./note", "noter");
  const user = app({ "main.ts": main, ...tsconfig(EMITS) });
  fs.cpSync(library, `${user}/node_modules/noter`, { recursive: true });
  expect(sh(user, `${BUILD} && node dist/main.js`)).toBe(
    `1 file changed, 1 call filled\n${printed()}`,
  );
});

const MISTYPED = { "note.ts": `${NOTE}\nexport const n: number = "one";` };

test.each([
  ["commonjs", shown("ts-node")],
  ["module", shown("node --loader ts-node/esm")],
])("ts-node, as %s, runs the macros and still checks types", (type, command) => {
  const root = app({
    ...program(".js"),
    ...manifest(type),
    ...tsconfig(),
    ...(type === "commonjs" && program()),
  });
  expect(sh(root, `NODE_NO_WARNINGS=1 ${command}`)).toBe(printed());
  write(root, MISTYPED);
  expect(() => sh(root, `TS_NODE_LOG_ERROR=1 ${command} && false`)).toThrow(
    /note.ts\(5,14\).*TS2322/,
  );
});

test("ts-jest, as a preset, runs the macros and still checks types", () => {
  const root = app({
    ...setUp("jest.config.cjs"),
    ...program(),
    ...tsconfig({ module: "commonjs", types: ["jest"] }),
    "main.test.ts":
      'import { note } from "./note"; import "./main";\ntest("", () => expect(note("a")).toBe("a at main.test.ts:2:23"));',
  });
  expect(sh(root, "jest")).toContain(printed());
  write(root, MISTYPED);
  expect(() => sh(root, "jest")).toThrow(/note.ts.*5.*14.*TS2322/);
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

  test("started from its sources, as ES modules", () =>
    expect(sh(nestApp("module"), shown("nest start"))).toContain("open at src/main.ts:5:79\n"));

  test("built by tsc, as CommonJS", () =>
    expect(
      sh(nestApp("commonjs"), `${shown("nest build")} && rm -r src && node dist/main.js`),
    ).toContain("open at src/main.ts:5:79\n"));

  test("its Logger is located by how its calls are spelt, also over nestjs-pino", () => {
    const callsite = { locate: [{ receiver: "this.logger" }] };
    const root = nestApp("commonjs", {
      "package.json": { name: "app", babelMacros: { callsite } },
      "src/main.ts": `import { Logger, Module } from "@nestjs/common"; import { NestFactory } from "@nestjs/core";
class Shop { private logger = new Logger("Shop"); open(text: string) { this.logger.log(text); } }
import { Logger as Pino, LoggerModule } from "nestjs-pino";
@Module({ imports: [LoggerModule.forRoot()] }) class App {}
new Shop().open("first");
NestFactory.createApplicationContext(App, { logger: false }).then((app) => {
  app.useLogger(app.get(Pino));
  new Shop().open("open");
});`,
    });
    sh(root, shown("nest build"));
    const [own, pino] = sh(root, "node dist/main.js").split("\n");
    expect(own).toMatch(/LOG \[Shop] \[src\/main.ts:2:84 Shop.open] first$/);
    expect(JSON.parse(pino)).toMatchObject({
      context: "Shop",
      msg: "[src/main.ts:2:84 Shop.open] open",
    });
  });

  test("built by Rspack", () => {
    const root = nestApp("commonjs", setUp("rspack.config.js"));
    expect(
      sh(root, "ln -s ../node_modules && nest build --builder rspack && node dist/main.js"),
    ).toContain("open at src/main.ts:5:79\n");
  });
});
