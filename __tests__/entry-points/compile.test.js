// `callsite-macro compile`, over what the real TypeScript emits.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { TraceMap, originalPositionFor } = require("@jridgewell/trace-mapping");
const ts = require("typescript");
const { REPO, linkPackages, project, splice, write } = require("../support/project");

const CLI = `${REPO}/dist/hosts/cli/index.js`;
const node = (cwd, ...args) => spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
const compile = (root, ...args) => node(root, CLI, "compile", "dist", ...args);

const NOTE = `import { caller, callerOf, type Caller } from "callsite.macro";
export const note = (text: string, site = caller("args", "callee", "mangled")) => console.log(text, JSON.stringify(site));
export default function trace(...args: unknown[]) { console.log(callerOf(args).column, args.length); }
export interface Log { info(text: string, site?: Caller): void }
export class Logger { constructor(readonly at = caller()) {} info(text: string, site = caller()) { console.log(text, site.line, this.at.line); } }
export const Row = ({ at = caller() }: { at?: Caller; id?: number }) => <i>{at.line}:{at.column}</i>;
export const limits = { most: 3, secret: "hunter2" }, most = 3;`;

const SOURCES = {
  "src/note.tsx": NOTE,
  "src/sink.ts":
    "export const enabled = (_: string, module: string) => (console.log(module), true), write = (record: object) => console.log(JSON.stringify(record));",
  "src/plain.ts": "export const one: number = 1;",
  "src/app/main.tsx": `import callsite, { assert, dump, log, mangledName, parameters } from "callsite.macro";
import * as all from "callsite.macro";
import { renderToStaticMarkup } from "react-dom/server";
import tell, { note as say, Logger, Row, most, type Log } from "../note.js";
import * as notes from "../note.js";
const decorate = (..._: unknown[]): any => {};
@decorate class Shop {
  field = say("field");
  constructor(private log: Log, private maybe?: Log) {}
  #own(site = callsite.caller()) { return site.column; }
  async open(count: number) {
    this.log.info("annotated"); this.maybe?.info("optional"); this.maybe?.info?.("call");
    console.log(await this.#own(), mangledName(), all.currentFunction("signature"), parameters());
    (say("cast" as string) as unknown); notes.note(\`\${count}\`)!;
    tell(1, 2); tell\`a\${1}\`;
    dump(most, count as number); dump.steps([most].concat(count));
    log.info("to the sink"); log.debug("left out");
    try { assert(count > most && tell(count)); } catch (error) { console.log((error as Error).message); }
  }
}
console.log(renderToStaticMarkup(<><Row /><Row id={1} key="a" /><notes.Row {...{ id: 2 }}></notes.Row></>));
void new Shop(new Logger(), new notes.Logger).open(1);`,
};
const OPTIONS = { logSink: "./src/sink.js", logLevels: { "src/app/main": "info" } };

/** Writes what tsc would for each of `names`. */
function emit(root, names, settings = {}, { folder = "dist", before = (code) => code } = {}) {
  for (const name of names) {
    const options = {
      module: "commonjs",
      target: "es2022",
      jsx: "react-jsx",
      sourceMap: true,
      experimentalDecorators: true,
      esModuleInterop: true,
      ignoreDeprecations: "6.0",
      ...settings,
    };
    const code = before(fs.readFileSync(path.join(root, name), "utf8"), name);
    const { outputText, sourceMapText } = ts.transpileModule(code, {
      compilerOptions: options,
      fileName: name,
    });
    const to = name.replace("src", folder).replace(/\.tsx?$/, ".js");
    const sources = [path.posix.relative(path.posix.dirname(to), name)];
    write(root, {
      [to]: outputText,
      ...(sourceMapText && { [`${to}.map`]: { ...JSON.parse(sourceMapText), sources } }),
    });
  }
}

function built(settings = {}, sources = SOURCES, callsite = OPTIONS) {
  const type = settings.module === "esnext" ? "module" : "commonjs";
  const root = project({
    ...sources,
    "package.json": { name: "shop", type, babelMacros: { callsite } },
  });
  linkPackages(root);
  emit(root, Object.keys(sources), settings);
  return root;
}

const contents = (folder) =>
  Object.fromEntries(
    fs
      .readdirSync(folder, { recursive: true })
      .filter((name) => path.extname(name))
      .map((name) => [name, fs.readFileSync(path.join(folder, name), "utf8")]),
  );

test.each([
  { module: "commonjs" },
  { module: "esnext", verbatimModuleSyntax: true },
  { module: "commonjs", target: "es2017", experimentalDecorators: false },
])("with %j, dist runs alone, and as it would through any other adapter", (settings) => {
  const root = built(settings);
  emit(root, Object.keys(SOURCES), settings, {
    folder: "first",
    before: (code, file) => splice(code, { root, file }),
  });
  const expected = node(root, "first/app/main.js");
  expect(expected).toMatchObject({
    stderr: "",
    stdout: expect.stringContaining("annotated 12 22"),
  });

  expect(compile(root)).toMatchObject({
    status: 0,
    stderr: "",
    stdout: "2 files changed, 15 calls filled\n",
  });
  for (const gone of ["src", "node_modules/callsite.macro"])
    fs.rmSync(path.join(root, gone), { recursive: true });
  expect(node(root, "dist/app/main.js")).toMatchObject({ stderr: "", stdout: expected.stdout });
});

const SMALL = {
  "src/note.ts":
    'import { caller } from "callsite.macro";\nexport const note = (site = caller()) => site;',
  "src/main.ts":
    'import { note } from "./note";\ninterface Trap {\n}\nconsole.log(note()?.line); console.log("after");',
};
const small = (settings) => built(settings, SMALL, {});

test("run again, also after only the declaring file was built, it gives what a clean build does", () => {
  const root = small();
  const clean = (files) => {
    const other = built({}, files, {});
    return (compile(other), contents(`${other}/dist`));
  };
  compile(root);
  expect(compile(root).stdout).toBe("0 files changed, 1 call filled\n");
  for (const note of [
    SMALL["src/note.ts"].replace("(site", "(first = 1, site"),
    "export const note = () => {};",
  ]) {
    write(root, { "src/note.ts": note });
    expect(compile(root).stderr).toMatch(/note.ts has changed since .* run tsc first/);
    emit(root, ["src/note.ts"]);
    expect(compile(root).status).toBe(0);
    expect(contents(`${root}/dist`)).toEqual(clean({ ...SMALL, "src/note.ts": note }));
  }
});

test("--out-dir leaves tsc's output alone, copies the rest, and keeps the maps true", () => {
  const root = small();
  write(root, { "dist/data.json": "{}" });
  const before = contents(`${root}/dist`);
  expect(compile(root, "--out-dir", "out/deep").status).toBe(0);
  expect(contents(`${root}/dist`)).toEqual(before);
  const after = contents(`${root}/out/deep`);
  expect(Object.keys(after)).toEqual(Object.keys(before));
  const lines = after["main.js"].split("\n");
  const line = lines.findIndex((text) => text.includes("note_1.note"));
  const generated = { line: line + 1, column: lines[line].indexOf("console") };
  expect(originalPositionFor(new TraceMap(after["main.js.map"]), generated)).toMatchObject({
    source: "../../src/main.ts",
    line: 4,
    column: 0,
  });
  expect(node(root, "out/deep/main.js").stdout).toBe("4\nafter\n");
});

test("a map may be inline, or in another folder", () => {
  const root = small();
  const {
    "main.js": main,
    "main.js.map": mainMap,
    "note.js": note,
    "note.js.map": noteMap,
  } = contents(`${root}/dist`);
  write(root, {
    "dist/main.js": main.replace("=main", "=maps/main"),
    "dist/maps/main.js.map": mainMap.replace("../", "../../"),
    "dist/note.js": note.replace("=note.js.map", `=data:application/json;base64,${btoa(noteMap)}`),
    "dist/show.js":
      'const { note } = require("./note"); console.log = (x) => process.stdout.write(`${x} `); require("./main")',
  });
  expect(node(root, "--import", "callsite.macro/register", "dist/show.js")).toMatchObject({
    stdout: "4 after ",
    stderr: "",
  });
  expect([compile(root).stdout, compile(root).stdout]).toEqual([
    "2 files changed, 1 call filled\n",
    "0 files changed, 1 call filled\n",
  ]);
  expect(node(root, "dist/main.js").stdout).toBe("4\nafter\n");
});

const append = (root, file, text) =>
  write(root, { [file]: text + fs.readFileSync(path.join(root, file), "utf8") });

test.each([
  [
    "a mistake",
    /src.z.ts:2:8: dump must be called[^]*> 2 \|/,
    (root) => (
      write(root, { "src/z.ts": 'import { dump } from "callsite.macro";\n[].map(dump);' }),
      emit(root, ["src/z.ts"])
    ),
  ],
  [
    "no maps",
    /set "sourceMap": true/,
    (root) => emit(root, Object.keys(SMALL), { sourceMap: false }),
  ],
  [
    "a source that has moved on",
    /main.ts:\d+:\d+ has changed since .* run tsc first/,
    (root) => append(root, "src/main.ts", "\n"),
  ],
  [
    "no sources at all",
    /built from src.main.ts, which is not there/,
    (root) => fs.rmSync(`${root}/src`, { recursive: true }),
  ],
  [
    "output that was edited since",
    /main.js or its map has changed/,
    (root) => (compile(root), append(root, "dist/main.js", ";")),
  ],
  [
    "a map that is gone since",
    /main.js has lost its source map/,
    (root) => (compile(root), fs.rmSync(`${root}/dist/main.js.map`)),
  ],
  [
    "a target that has no defaults",
    /raise its "target"/,
    (root) => emit(root, Object.keys(SMALL), { target: "es5" }),
  ],
])("with %s it fails, and writes nothing", (_, stderr, spoil) => {
  const root = small();
  spoil(root);
  const before = contents(`${root}/dist`);
  expect(compile(root)).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(stderr),
  });
  expect(contents(`${root}/dist`)).toEqual(before);
});

test("under CommonJS, assert lists the members of an exported variable", () => {
  const code = `import { assert } from "callsite.macro";
export const v = { a: { b: 1 } };
try { assert(v.a.b > 2) } catch (error) { console.log((error as Error).message) }`;
  const root = built({}, { "src/main.ts": code }, {});
  compile(root);
  expect(node(root, "dist/main.js").stdout).toContain(
    "\n  v = { a: { b: 1 } }\n  v.a = { b: 1 }\n  v.a.b = 1\n",
  );
});

test("the work for calls on one line grows with their number", () => {
  const syntax = require("../../dist/source/syntax");
  const work = (count) => {
    const main = `import { note } from "./note";\nexport const all = [${"note(),".repeat(count)}];`;
    const root = built({}, { ...SMALL, "src/main.ts": main }, {});
    const compared = jest.spyOn(syntax, "calledName");
    expect(require("../../dist/compile").compile(`${root}/dist`).filled).toBe(count);
    const { length } = compared.mock.calls;
    compared.mockRestore();
    return length;
  };
  expect(work(500)).toBeLessThan(11 * work(50));
});

describe("register", () => {
  test("compiles a file whose extension is in capitals", () => {
    const root = built({}, {}, {});
    write(root, {
      "main.JS": 'const { here } = require("callsite.macro"); console.log(here().file)',
    });
    expect(node(root, "--require", "callsite.macro/register", "main.JS").stdout).toBe("main.JS\n");
  });

  test("leaves a file that is imported as text as it is", () => {
    const { loadSync } = require("../../dist/hosts/node/hooks");
    const url = require("node:url").pathToFileURL(`${small()}/src/note.ts`).href;
    const sourceFor = (importAttributes) =>
      loadSync(url, { importAttributes }, (_, given) => given).source;
    expect(sourceFor({})).toContain("<unknown caller>");
    expect(sourceFor({ type: "text" })).toBeUndefined();
  });
});

test.each([
  [{ minify: true }, true],
  [{ minifyWhitespace: true, minifyIdentifiers: true, minifySyntax: true }, true],
  [{ minifySyntax: true }, false],
  [{ minify: true, platform: "node" }, false],
  [{ minify: true, define: { "process.env.NODE_ENV": "'development'" } }, false],
])("esbuild with %j builds for production: %s", async (settings, isProduction) => {
  const root = project({ "a.js": 'import { dump } from "callsite.macro"; dump(1)' });
  const plugins = [require("../../dist/hosts/esbuild")({ env: { production: { dump: "error" } } })];
  const outcome = await require("esbuild")
    .build({
      entryPoints: [`${root}/a.js`],
      bundle: true,
      write: false,
      logLevel: "silent",
      plugins,
      ...settings,
    })
    .then(() => "built", String);
  expect(outcome).toMatch(isProduction ? /not allowed in this build/ : /^built$/);
});

describe("register, over tsc's output", () => {
  const MAIN = {
    "src/sink.ts": SOURCES["src/sink.ts"],
    "src/main.ts": 'import { log } from "callsite.macro";\nlog.info("out"); log.warn("in");',
  };
  const run = (root) => node(root, "--import", "callsite.macro/register", "dist/main.js");

  test.each(["src", "dist"])("takes a sink and levels that are named from %s", (folder) => {
    const root = built({}, MAIN, {
      logSink: `./${folder}/sink.js`,
      logLevels: { [`${folder}/main`]: "warn" },
    });
    expect(run(root)).toMatchObject({
      stderr: "",
      stdout: expect.stringMatching(/^shop\/src\/main\n{"level":"warn".*\n$/),
    });
  });

  test("warns once if the sources are gone", () => {
    const root = small();
    fs.rmSync(`${root}/src`, { recursive: true });
    expect(run(root).stderr).toMatch(
      /^callsite.macro: dist\/\w+.js was compiled from .* which is not here.*compile.*\n$/,
    );
  });
});
