// After `compile`, a program has the sites that `expand` gives for the sources that tsc compiled. Or the
// command fails, writes nothing, and names a cure that works. Every build here is the real `tsc --build`.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const ts = require("typescript");
const { REPO, linkPackages, project, write } = require("../support/project");

const CLI = `${REPO}/dist/hosts/cli/index.js`;
const node = (cwd, args, env) =>
  spawnSync(process.execPath, args, { cwd, encoding: "utf8", env: { ...process.env, ...env } });
const compile = (root, folder = "dist") => node(root, [CLI, "compile", folder]);
const read = (root, name) => fs.readFileSync(path.join(root, name), "utf8");
const edit = (root, name, from, to) => write(root, { [name]: read(root, name).replace(from, to) });

function tsc(root, force = false) {
  const fail = ({ messageText }) => {
    throw new Error(ts.flattenDiagnosticMessageText(messageText, "\n"));
  };
  const host = ts.createSolutionBuilderHost(ts.sys, undefined, fail, () => {});
  ts.createSolutionBuilder(host, [root], { force }).build();
  // tsc goes by the files' times, so the next edit must not fall in the same tick of the clock.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
}

const contents = (folder) =>
  Object.fromEntries(
    fs
      .readdirSync(folder, { recursive: true })
      .filter((name) => fs.statSync(path.join(folder, name)).isFile() && !/tsbuildinfo/.test(name))
      .map((name) => [name, read(folder, name)]),
  );

const config = (options, references = []) => ({
  compilerOptions: {
    ...{ module: "nodenext", target: "es2022", lib: ["es5"], types: [], noCheck: true },
    ...{ composite: true, sourceMap: true, rootDir: "src", outDir: "dist", ...options },
  },
  include: ["src"],
  references: references.map((name) => ({ path: `../${name}` })),
});

const NOTE = `import { caller } from "callsite.macro";
export const note = (text: unknown, site = caller("args")) => console.log(site.module, site.line, site.function, ...site.args);`;
const MAIN = `import { note } from "./note";
const enum level { low = -1, high = 2 }
function pay(a = 1, b = 2) { note("paid " + (a - b) * level.high * level.low); }
pay();`;
const PRINTED = 'shop/src/main 3 pay "paid " + (a - b) * level.high * level.low\n';

function built(options, files) {
  const root = project({
    "tsconfig.json": config(options),
    "src/note.ts": NOTE,
    "src/main.ts": MAIN,
    ...files,
  });
  linkPackages(root);
  tsc(root);
  return root;
}

const outcome = (root) => compile(root).stderr + node(root, ["dist/main.js"]).stdout;

function expectRefusal(root, stderr) {
  const before = contents(`${root}/dist`);
  expect(compile(root)).toMatchObject({ status: 1, stderr: expect.stringMatching(stderr) });
  expect(contents(`${root}/dist`)).toEqual(before);
}

test.each([
  { sourceRoot: "/" },
  { sourceRoot: "./" },
  { sourceRoot: "https://example.com/src" },
  { mapRoot: "../maps" },
  { mapRoot: "https://example.com/maps" },
  { mapRoot: "/maps", sourceRoot: "src" },
])("with %j and allowJs, sites are the sources'", (options) => {
  const root = built(
    { ...options, allowJs: true },
    {
      "src/main.ts": `${MAIN}\nimport "./legacy";`,
      "src/legacy.js": 'import { note } from "./note";\n\n\n\n\nnote(6);',
      "test/main.ts": "export const namesake = 1;",
    },
  );
  const printed = `${PRINTED}shop/src/legacy 6  6\n`;
  expect([outcome(root), outcome(root)]).toEqual([printed, printed]);
});

test("a source that sourceRoot hides is found once that is taken out", () => {
  const root = project({
    "app/package.json": { name: "app" },
    "app/tsconfig.json": { ...config({ sourceRoot: "/", rootDir: "../src" }), include: ["../src"] },
    "src/note.ts": NOTE,
    "src/main.ts": MAIN,
  });
  linkPackages(root);
  const app = `${root}/app`;
  tsc(app);
  expectRefusal(app, /because of "sourceRoot".*--force/);
  edit(app, "tsconfig.json", /"sourceRoot": ?"."/, '"strict": true');
  tsc(app, true);
  expect(outcome(app)).toBe(PRINTED);
});

test("a source that has changed is refused, whatever its date, and one that was touched is not", () => {
  const root = built();
  for (const [from, to] of [
    [/pay/g, "buy"],
    ["paid", "sold"],
    ["a - b", "a + b"],
    ["a - b", "b - a"],
    ["level.low)", "level.low + 1)"],
    ["function", "\nfunction"],
    [/$/, "\nnote(2);"],
  ]) {
    write(root, { "src/main.ts": MAIN.replace(from, to) });
    fs.utimesSync(`${root}/src/main.ts`, 1, 1);
    expectRefusal(root, /main.ts:\d+:\d+ has changed since .* run tsc first/);
  }
  write(root, { "src/main.ts": MAIN });
  expect(outcome(root)).toBe(PRINTED);
});

test("a source with only a new type is taken", () => {
  const root = built();
  write(root, { "src/main.ts": `${MAIN}\ntype Added = string;` });
  expect(outcome(root)).toBe(PRINTED);
});

test.each([
  ["nodenext", 'import { note } from "./note";'],
  ["esnext", 'import {\n  note,\n} from "./note";'],
  ["nodenext", 'export * from "./note";'],
  ["nodenext", 'import notes = require("./note"); notes.note(1);'],
  ["commonjs", 'void import("./note");'],
])("under %s, a source whose import is pointed elsewhere is refused: %s", (module, line) => {
  const main = `import { here } from "callsite.macro";\n${line}\nnote(here());`;
  const root = built({ module, importHelpers: true }, { "src/main.ts": main, "src/mute.ts": NOTE });
  edit(root, "src/main.ts", "./note", "./mute");
  expectRefusal(root, /main.ts:\d+:\d+ has changed since .* run tsc first/);
  tsc(root);
  expect(compile(root)).toMatchObject({ status: 0, stderr: "" });
});

test("the output of a renamed source is named once, and the rest is compiled", () => {
  const root = built({}, { "src/old.ts": 'import { note } from "./note"; note(1);' });
  compile(root);
  fs.renameSync(`${root}/src/old.ts`, `${root}/src/new.ts`);
  tsc(root);
  expect(outcome(root)).toMatch(
    /^callsite.macro: [^\n]*dist.old.js\. [^\n]*delete them.\nshop.src.main 3/,
  );
  fs.rmSync(`${root}/dist/old.js`);
  expect(outcome(root)).toBe(PRINTED);
});

test.each([
  ["edited", (root) => edit(root, "dist/main.js", "pay", "pay ")],
  ["without its map", (root) => fs.rmSync(`${root}/dist/main.js.map`)],
])("compiled output that is %s is cured by a forced build", (_, spoil) => {
  const root = built();
  compile(root);
  spoil(root);
  expectRefusal(root, /run "tsc --build --force"/);
  tsc(root, true);
  expect(outcome(root)).toBe(PRINTED);
});

test("a default that the target has moved is shown in the source, and cured by a higher one", () => {
  const root = built(
    { target: "es2019" },
    { "src/note.ts": NOTE.replace("unknown", "unknown = Math.PI ?? 3") },
  );
  expectRefusal(root, /src.note.ts:2:\d+: .*tsc has .* "target" in tsconfig.json[^]*> 2 \|/);
  edit(root, "tsconfig.json", "es2019", "es2022");
  tsc(root);
  expect(outcome(root)).toBe(PRINTED);
});

test("a module's name may be rewritten before compile, as tsc-alias does", () => {
  const main = 'import { note } from "@/note";\nimport("@/note").then(() => note(1));';
  const root = built({ paths: { "@/*": ["./src/*"] } }, { "src/main.ts": main });
  for (let build = 0; build < 2; build++) {
    tsc(root);
    edit(root, "dist/main.js", /"@\/note"/g, '"./note.js"');
    expect(outcome(root)).toBe("shop/src/main 2 <then> 1\n");
  }
});

test("output that release 0.2 compiled is taken", () => {
  const root = built();
  const expected = (compile(root), contents(`${root}/dist`));
  fs.cpSync(`${__dirname}/../support/compiled-by-0.2`, `${root}/dist`, { recursive: true });
  write(root, { "dist/main.js.4321.tmp": "half" });
  expect(outcome(root)).toBe(PRINTED);
  expect(contents(`${root}/dist`)).toEqual(expected);
});

describe("a workspace of three packages", () => {
  const NAMES = ["base", "middle", "app"];
  const SOURCES = {
    "base/src/log.ts": `import { caller, callerOf } from "callsite.macro";
export const deep = (text: string, line = caller().line) => console.log(text, line);
export const rest = (...args: unknown[]) => console.log(callerOf(args).line, args.length);
export class Logger { info(text: string, site = caller()) { console.log(text, site.file, site.line, site.function); } }`,
    "base/src/index.ts": 'export * from "./log";',
    "middle/src/index.ts": `import { Logger, deep } from "base";
export { deep, rest } from "base";
export class Shop { log: Logger = new Logger(); open() { deep("middle"); } }`,
    "app/src/part0.ts": 'import { rest } from "middle";\nrest(1, 2);',
    "app/src/spare.ts": 'import { deep } from "middle";\ndeep("spare");',
    "app/src/index.ts": `import { Shop, deep } from "middle";
import "./part0";
function run0(shop: Shop) { shop.log.info("typed"); shop.open(); deep("app"); }
run0(new Shop());`,
  };

  function workspace(sources) {
    const root = project(sources);
    linkPackages(root);
    NAMES.forEach((name, i) => {
      write(root, {
        [`${name}/package.json`]: { name, main: "dist/index.js", types: "dist/index.d.ts" },
        [`${name}/tsconfig.json`]: config({}, NAMES.slice(0, i)),
      });
      fs.symlinkSync(`${root}/${name}`, `${root}/node_modules/${name}`, "junction");
    });
    tsc(`${root}/app`);
    return root;
  }

  const sourcesOf = (root) =>
    Object.fromEntries(
      NAMES.flatMap((name) =>
        Object.entries(contents(`${root}/${name}/src`)).map(([file, text]) => [
          `${name}/src/${file}`,
          text,
        ]),
      ),
    );

  /** What the program prints when each source goes through `expand` before tsc. */
  function expanded(root) {
    const names = Object.keys(sourcesOf(root));
    const other = workspace(
      Object.fromEntries(names.map((name) => [name, node(root, [CLI, "expand", name]).stdout])),
    );
    return node(other, ["app/dist/index.js"]).stdout;
  }

  /** Ends the process just before it would replace its nth file. */
  const KILLER = `const fs = require("fs"), rename = fs.renameSync; let left = Number(process.env.LEFT);
    fs.renameSync = (from, to) => /dist/.test(to) && left-- === 0 ? process.kill(process.pid, "SIGKILL") : rename(from, to);`;

  test("a series of edits, builds and kills gives what a clean build does", () => {
    let seed = 1;
    const below = (count) => (seed = (seed * 48271) % 2147483647) % count;
    const root = workspace(SOURCES);
    write(root, { "killer.js": KILLER });
    let [part, steps] = [0, below(5)];
    const EDITS = [
      () =>
        edit(root, "base/src/log.ts", /info\(text: string, (?:more = 1, )?/, (text) =>
          text.includes("more") ? "info(text: string, " : `${text}more = 1, `,
        ),
      () => edit(root, "app/src/index.ts", /run\d/g, `run${steps % 10}`),
      () => edit(root, "middle/src/index.ts", /^/, "\n"),
      () => fs.utimesSync(`${root}/base/src/index.ts`, new Date(), new Date()),
      () => {
        fs.renameSync(`${root}/app/src/part${part}.ts`, `${root}/app/src/part${++part}.ts`);
        edit(root, "app/src/index.ts", /part\d/, `part${part}`);
      },
      () => fs.rmSync(`${root}/app/src/spare.ts`),
    ];
    for (let round = 0; round < EDITS.length / 2; round++) {
      for (let made = 0; made < 2; made++) EDITS[steps++ % EDITS.length]();
      // Before tsc has run, it fails and writes nothing, or there was nothing to see.
      const before = contents(`${root}/app/dist`);
      if (compile(root, "app/dist").status !== 0)
        expect(contents(`${root}/app/dist`)).toEqual(before);
      tsc(`${root}/app`);
      node(root, ["--require", "./killer.js", CLI, "compile", "app/dist"], { LEFT: below(3) });
      const order = NAMES.map((name) => [below(100), name]).sort(([a], [b]) => a - b);
      for (const [, name] of order)
        expect(compile(root, `${name}/dist`).stderr).toMatch(/^$|have no source any more/);

      const clean = workspace(sourcesOf(root));
      for (const name of NAMES) {
        compile(clean, `${name}/dist`);
        const ours = contents(`${root}/${name}/dist`);
        expect(ours).toMatchObject(contents(`${clean}/${name}/dist`));
        expect(Object.keys(ours).join()).not.toContain("draft");
      }
    }
    const { stdout } = node(root, ["app/dist/index.js"]);
    expect(stdout).toMatch(/^2 2\ntyped src.index.ts 3 run\d\nmiddle 4\napp 3\n$/);
    expect(stdout).toBe(expanded(root));
  });

  test("a library with no macros may be out of date", () => {
    const root = workspace({
      "base/src/index.ts": "export const one = 1;",
      "middle/src/index.ts": 'export * from "base";',
      "app/src/index.ts":
        'import { here } from "callsite.macro"; import { one } from "base"; console.log(here().line + one);',
    });
    edit(root, "base/src/index.ts", "1", "2");
    expect(compile(root, "app/dist").stderr + node(root, ["app/dist/index.js"]).stdout).toBe("2\n");
  });

  test("a library whose source has moved on is refused", () => {
    const root = workspace(SOURCES);
    edit(root, "base/src/log.ts", "info(text: string, ", "info(text: string, more = 1, ");
    expectRefusal(`${root}/app`, /base.src.log.ts:4:\d+ has changed since/);
  });
});
