// What is parsed, and when what was found is trusted.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const parser = require("@babel/parser");
const { IMPORT, REPO, compile, project, splice, write } = require("../support/project");

const CHECK = `${IMPORT}export function check(site = caller()) {}`;
const TYPES = 'export declare function check(site?: import("callsite.macro").Caller): void;';

/** Compiles `files`, and gives the names of the project's files whose text was parsed, once for each time. */
function parsedFor(all, files) {
  const root = project(all);
  const parse = jest.spyOn(parser, "parse");
  for (const file of files) splice(all[file], { root, file });
  const texts = parse.mock.calls.map(([code]) => code);
  parse.mockRestore();
  return texts.flatMap((text) => Object.keys(all).find((name) => all[name] === text) ?? []).sort();
}

test("only the files that a tracked function comes to are parsed, and each once", () => {
  const files = {
    "lib.ts": CHECK,
    "plain.ts": 'import { f } from "big"; export const plain = () => f();',
    "all.ts": 'export * from "./lib"; export * from "./plain"; export * from "./user";',
    "user.ts":
      'import { check, plain } from "./all"; import { f } from "big"; export const use = () => { check(); plain(); f() };',
    "far.ts": 'import { use, plain } from "./all"; use(); plain();',
    "node_modules/big/index.js": "",
    "node_modules/big/index.d.ts": 'export * from "./f";',
    "node_modules/big/f.d.ts": 'import "./index"; export declare function f(): void;',
  };
  const sources = ["far.ts", "user.ts", "all.ts", "plain.ts", "lib.ts"];
  for (const order of [sources, sources.toReversed()])
    expect(parsedFor(files, order)).toEqual(["all.ts", "lib.ts", "user.ts"]);
});

test("a call through a parameter does not cause the file's libraries to be parsed", () => {
  const files = {
    "lib.ts": CHECK,
    "main.ts": `import { check } from "./lib"; import { useForm } from "big";
      export function run(say: typeof check) { useForm({ mode: "all" }).set(say); say(); }`,
    "node_modules/big/index.js": "export const useForm = () => ({ set() {} });",
  };
  expect(parsedFor(files, ["main.ts"])).toEqual(["lib.ts", "main.ts"]);
});

describe("what installed packages share", () => {
  const parts = Array.from({ length: 10 }, (_, i) => `part${i}`);
  const PLAIN = "export declare function check(): void;";
  const FILES = {
    ...Object.fromEntries(parts.map((name) => [`node_modules/shared/${name}.d.ts`, "export {};"])),
    "node_modules/shared/package.json": { version: "1.0.0" },
    "node_modules/shared/check.d.ts": PLAIN,
    "node_modules/shared/index.d.ts": [...parts, "check"]
      .map((name) => `export * from "./${name}";`)
      .join(""),
    "node_modules/a/index.d.ts": 'export * from "shared";',
    "node_modules/b/index.d.ts": 'export * from "shared";',
  };
  const callInto = (root, name) =>
    splice(`import { check } from "${name}"; check();`, { root, file: `${name}.ts` });

  test("is read once, however many files come to it", () => {
    const root = project(FILES);
    const read = jest.spyOn(fs, "readFileSync");
    for (const name of ["a", "b"]) callInto(root, name);
    const paths = read.mock.calls.map(([path]) => String(path));
    read.mockRestore();
    expect(paths.filter((path) => path.endsWith("part0.d.ts"))).toHaveLength(1);
  });

  test("is read again after an upgrade", () => {
    const root = project(FILES);
    expect(callInto(root, "a")).toContain("check();");
    write(root, {
      "node_modules/shared/package.json": { version: "2.0.0" },
      "node_modules/shared/check.d.ts": TYPES,
    });
    for (const name of ["b", "a"]) expect(callInto(root, name)).toContain("check({");
  });
});

test("with macros that track nothing, no other file is parsed", () => {
  const files = {
    "a.ts": `${IMPORT}export const f = () => here();`,
    "b.ts": 'import { f } from "./a"; f();',
  };
  expect(parsedFor(files, ["b.ts", "a.ts"])).toEqual(["a.ts"]);
});

test("comments after a dynamic import are read in linear time", () => {
  const code = `import(/* @vite-ignore */ name);\n${"/* a */ /* b */ function f() {}\n".repeat(4000)}`;
  expect(splice(code)).toBe(code);
});

describe.each(["development", "production"])(
  "a Babel process in %s notices at once when",
  (envName) => {
    test.each([
      ["a function becomes tracked behind a barrel", { "lib.ts": CHECK }],
      ["a barrel gains a name", { "empty.ts": CHECK.replace("check", "other") }],
      ["a file appears", { "late.ts": CHECK }],
      [
        "an alias is turned",
        { "base.json": { compilerOptions: { paths: { it: ["./tracked.ts"] } } } },
      ],
      [
        "a package is installed",
        { "node_modules/new/index.js": "", "node_modules/new/index.d.ts": TYPES },
      ],
      [
        "a package is upgraded",
        { "node_modules/old/package.json": { version: "2" }, "node_modules/old/m20.d.ts": TYPES },
      ],
    ])("%s", (_, change) => {
      const chain = Array.from({ length: 20 }, (_, i) => [
        `node_modules/old/m${i}.d.ts`,
        `export * from "./m${i + 1}";`,
      ]);
      const root = project({
        ...Object.fromEntries(chain),
        "node_modules/old/package.json": { version: "1" },
        "node_modules/old/index.js": "",
        "node_modules/old/index.d.ts": 'export * from "./m0";',
        "node_modules/old/m20.d.ts": "export declare function check(): void;",
        "tsconfig.json": { extends: "./base.json" },
        "base.json": { compilerOptions: { paths: { it: ["./plain.ts"] } } },
        "plain.ts": "export function check() {}",
        "lib.ts": "export function check() {}",
        "empty.ts": "export const unused = 1;",
        "all.ts": 'export * from "./lib"; export * from "./empty";',
        "tracked.ts": CHECK,
      });
      const imports = ["./all", "./late", "it", "new", "old"].map(
        (from, i) => `import { check as c${i} } from "${from}"; c${i}();`,
      );
      const code = `${imports.join("")} import { other } from "./all"; other();`;
      const sitesIn = (file) =>
        compile(code, { root, file, babel: { envName } }).split("line: 1").length - 1;
      expect(sitesIn("first.ts")).toBe(0);
      write(root, change);
      expect(sitesIn("second.ts")).toBe(1);
    });
  },
);

describe("the cache on disk", () => {
  const FILES = {
    "lib.ts": CHECK,
    "all.ts": 'export * from "./lib"',
    "main.ts": 'import { check } from "./all"; check();',
  };
  /** What a new process makes of main.ts, and the parsers that it loads to do so. */
  const SCRIPT = `const { jobOf } = require(${JSON.stringify(`${REPO}/dist/drivers/job`)});
    const { fingerprint, output } = require(${JSON.stringify(`${REPO}/dist/drivers/text`)}).transform(jobOf("main.ts", fs.readFileSync("main.ts", "utf8"), {}));
    const parses = Object.keys(require.cache).some((path) => /(?:babel.|oxc-)parser/.test(path));
    JSON.stringify({ fingerprint, code: output.code, parses })`;
  const start = (cwd, env) =>
    JSON.parse(
      execFileSync(process.execPath, ["-p", SCRIPT], { cwd, env: { ...process.env, ...env } }),
    );
  const folderOf = (root) => `${root}/node_modules/.cache/callsite.macro`;
  const entriesOf = (root) =>
    fs.readdirSync(folderOf(root)).map((name) => `${folderOf(root)}/${name}`);

  test("spares a second run every parse, unless it is damaged or switched off", () => {
    const root = project(FILES);
    const cold = start(root);
    expect(cold).toMatchObject({ parses: true, code: expect.stringContaining("line: 1") });
    expect(start(root)).toEqual({ ...cold, parses: false });
    expect(start(root, { CALLSITE_DISABLE_CACHE: "1" })).toEqual(cold);
    for (const damage of [
      (text) => text.replace("line: 1", "line: 2").replace("check", "cheek"),
      () => "{",
    ]) {
      for (const entry of entriesOf(root))
        fs.writeFileSync(entry, damage(fs.readFileSync(entry, "utf8")));
      expect(start(root)).toEqual(cold);
    }
  });

  test("is not written when it is switched off", () => {
    const root = project(FILES);
    start(root, { CALLSITE_DISABLE_CACHE: "1" });
    expect(fs.existsSync(folderOf(root))).toBe(false);
  });

  test("keeps a caller's fingerprint over an edit to a body, and not over one to the parameters", () => {
    const root = project(FILES);
    const after = (text) => (write(root, { "lib.ts": text }), start(root).fingerprint);
    const first = after(CHECK);
    expect(after(CHECK.replace("{}", "{ work(); }"))).toBe(first);
    expect(after(CHECK.replace("(site", "(first, site"))).not.toBe(first);
  });

  test("loses the entries that are a month old", () => {
    const root = project({
      ...FILES,
      "node_modules/.cache/callsite.macro/old": "",
      "node_modules/.cache/callsite.macro/new": "",
    });
    fs.utimesSync(`${folderOf(root)}/old`, 0, 0);
    start(root);
    expect(["old", "new"].map((name) => fs.existsSync(`${folderOf(root)}/${name}`))).toEqual([
      false,
      true,
    ]);
  });
});

test("code that is not the file's on disk is judged as it is given", () => {
  const root = project({ "lib.ts": CHECK, "main.ts": "export {}" });
  expect(compile('import { check } from "./lib"; check()', { root, file: "main.ts" })).toContain(
    "line: 1",
  );
});

describe("a file that calls a tracked function hands nothing on", () => {
  const LIB = `import { caller } from "callsite.macro"; export const id = (site = caller()) => "id";
    export class Failure extends Error { constructor(site = caller()) { super() } }
    export const log = { info(site = caller()) { return 1 }, child: () => log };`;

  test.each([
    "export const v = id();",
    "export const v = () => ({ key: wrap(id()) });",
    "export const v = () => new Failure();",
    "export const v = () => log.child().info();",
    "export class v { key = id(); fail() { throw new Failure() } }",
    "export const v = (list: List) => { list.push(log); return 1 };",
    "export const v = () => { shelf.say = id; return 1 };",
  ])("by %s", (code) => {
    const files = {
      "lib.ts": LIB,
      "other.ts":
        "export const wrap = (x) => x; export const shelf = {}; export interface List { push(x): void }",
      "user.ts": `import { id, Failure, log } from "./lib"; import { wrap, shelf, type List } from "./other"; ${code}`,
      "far.ts": 'import { v } from "./user"; import { wrap } from "./other"; wrap(v());',
    };
    expect(parsedFor(files, ["far.ts"])).not.toContain("far.ts");
  });
});

test("a large file beside the logger, behind the same barrel, is not parsed", () => {
  const files = {
    "lib.ts": CHECK,
    "data.ts": `export const data = [${"{ a: [1, 2] },\n".repeat(50_000)}];`,
    "all.ts": 'export * from "./lib"; export * from "./data";',
    "main.ts": 'import { check } from "./all"; check();',
  };
  expect(parsedFor(files, ["main.ts"])).toEqual(["all.ts", "lib.ts", "main.ts"]);
});
