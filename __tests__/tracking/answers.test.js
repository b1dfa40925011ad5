// A file's size, its dialect, its parser, the cache and the order of calls change no answer.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { expectAsOracle } = require("../support/each-call");
const {
  IMPORT,
  REPO,
  compile,
  outOf,
  project,
  splice,
  warningsOf,
  write,
} = require("../support/project");
const { sourcesOf } = require("../support/real-code");
const { nativeRecord } = require(`${REPO}/dist/source/native-record`);
const { parsePrograms } = require(`${REPO}/dist/source/programs`);
const { possibleImports, recordFrom } = require(`${REPO}/dist/source/record`);

const CHECK = `${IMPORT}export function check(site = caller()) {}`;
const CALLER = 'import type { Caller } from "callsite.macro";';
const ONLY_CALLER = 'import { caller } from "callsite.macro";';
const CALL = 'import { check } from "./lib"; check();';
const FILLED = /file: "(?:src\/)?main\./;

/** Runs `expand` in a process of its own, without the packages in `missing`. */
function expand(root, file, ...missing) {
  const hide = `const Module = require("module"), { _load } = Module;
    Module._load = (name, ...rest) => { if (${JSON.stringify(missing)}.includes(name)) throw new Error("no build of " + name); return _load(name, ...rest); };`;
  write(root, { "hide.cjs": hide });
  const args = ["-r", "./hide.cjs", `${REPO}/dist/hosts/cli/index.js`, "expand", file];
  return spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" });
}

test.each([
  ["a type argument of require", {}, 'const lib = require<any>("./lib"); lib.check()'],
  ["import.defer", {}, 'const lib = await import.defer("./lib"); lib.check(); export {}'],
  [
    "a type that is exported beside module.exports",
    {
      "b.ts": 'export type T = 1; module.exports = { c: require("./lib").check }',
      "all.ts": 'export * from "./b"',
    },
    'import { c } from "./all"; c()',
  ],
  [
    "a declaration that is not marked as exported",
    {
      "b.js": "",
      "b.d.ts": `${CALLER} export declare const a: 1; declare function c(site?: Caller): void;`,
      "all.ts": 'export * from "./b"',
    },
    'import { c } from "./all"; c()',
  ],
  [
    "the project's own @types folder",
    { "@types/log.d.ts": `${CALLER} export interface Log { info(site?: Caller): void }` },
    'import type { Log } from "./@types/log"; export const f = (log: Log) => log.info()',
  ],
  [
    "an inherited method that returns this",
    {
      "base.ts": "export class Base { on() { return this } }",
      "b.ts": `${IMPORT}import { Base } from "./base"; class B extends Base { m(site = caller()) {} } export const b = new B().on();`,
    },
    'import { b } from "./b"; b.m()',
  ],
  [
    "a write that is reached by another import",
    {
      "app.ts": "export const app = {};",
      "holder.ts": 'import { app } from "./app"; export const holder = { app };',
      "plugin.ts": 'import { app } from "./app"; import { check } from "./lib"; app.note = check;',
    },
    'import "./plugin"; import { holder } from "./holder"; holder.app.note()',
  ],
  [
    "a write to an installed package's object",
    {
      "node_modules/app/index.js": 'export * from "./inner.js";',
      "node_modules/app/inner.js": "export const app = {};",
      "plugin.ts": 'import { app } from "app"; import { check } from "./lib"; app.note = check;',
    },
    'import "./plugin"; import { app } from "app"; app.note()',
  ],
])("a call is filled through %s", (_, files, main) => {
  const root = project({ "lib.ts": CHECK, "main.ts": main, ...files });
  expect(expectAsOracle(root, ["main.ts"]).filled).toEqual(["main.ts"]);
});

describe("an untracked function is seen where nothing else is tracked, when it comes by", () => {
  const OTHER = "const other = (data) => {};";
  const HOOKS = "export const hooks = { run() {}, log: null as any, all: [] };";
  const setup = (write) => ({
    "hooks.ts": HOOKS,
    "setup.ts": `import { hooks } from "./hooks"; ${OTHER} ${write}`,
  });
  const viaHooks = (value) => `import { hooks } from "./hooks"; import "./setup"; say = ${value}`;

  test.each([
    [
      "an imported function's argument",
      { "b.ts": "export const pick = (f: () => void) => f;" },
      'import { pick } from "./b"; say = pick(other)',
    ],
    [
      "an imported constructor's argument",
      { "b.ts": "export class Box { f: any; constructor(f: () => void) { this.f = f } }" },
      'import { Box } from "./b"; say = new Box(other).f',
    ],
    [
      "an imported setter",
      { "b.ts": "export let held; export function set(f: () => void) { held = f }" },
      'import { held, set } from "./b"; set(other); say = held',
    ],
    [
      "a library's wrapper of a setter",
      {
        "node_modules/wrap/index.d.ts": "export declare function wrap<T>(f: T): T;",
        "node_modules/wrap/index.js": "",
      },
      'import { wrap } from "wrap"; wrap((f: () => void) => { say = f })(other)',
    ],
    ["a write", setup("hooks.run = other"), viaHooks("hooks.run")],
    ["a write to an empty place", setup("hooks.log = { run: other }"), viaHooks("hooks.log.run")],
    ["a push", setup("hooks.all.push(other)"), viaHooks("hooks.all[0]")],
    [
      "an override",
      {
        "base.ts": "export class Base { run() {} }",
        "sub.ts": 'import { Base } from "./base"; export class Sub extends Base { run(data?) {} }',
      },
      'import { Base } from "./base"; import { Sub } from "./sub"; declare const b: Base; say = b.run',
    ],
  ])("%s", (_, files, code) => {
    const main = `import { check } from "./lib"; ${OTHER} let say: typeof check = check; ${code}; say();`;
    const root = project({ "lib.ts": CHECK, "main.ts": main, ...files });
    expect(expectAsOracle(root, ["main.ts"]).filled).toEqual([]);
  });

  test("a write that is added while the cache is warm", () => {
    const main = `import { check } from "./lib"; let say: typeof check = check; ${viaHooks("hooks.run")}; say();`;
    const root = project({ "lib.ts": CHECK, "main.ts": main, ...setup("") });
    expect(expand(root, "main.ts").stdout).toMatch(FILLED);
    write(root, setup("hooks.run = other"));
    expect(expand(root, "main.ts").stdout).toContain("say();");
  });
});

test.each([
  ["as it is", ""],
  ["with a Flow type", "type T = {| a: 1 |};"],
  ["with a long comment", `/* ${"word ".repeat(30_000)} */`],
])(
  "a module behind a barrel is in view only if a name is imported from it: a caller %s",
  (_, more) => {
    const root = project({
      "log.js": `${ONLY_CALLER}export const log = { info(site = caller()) {} };`,
      "patch.js":
        'import { log } from "./log"; export function mute() { log.info = (data) => data; }',
      "all.js": 'export * from "./log"; export * from "./patch";',
    });
    const compiled = (names) =>
      splice(`import { ${names} } from "./all"; log.info(); ${more}`, { root, file: "main.js" });
    expect(compiled("log")).toMatch(FILLED);
    expect(compiled("log, mute")).not.toMatch(FILLED);
  },
);

test("where another module's push leads is found anew after an edit on the way", () => {
  const target = (value) => ({
    "target.ts": `import { all } from "./all"; export const target = ${value};`,
  });
  const root = project({
    "lib.ts": CHECK,
    "all.ts": 'import { check } from "./lib"; export const all = [check];',
    "setup.ts": 'import { target } from "./target"; target.unshift(unknown());',
    ...target("[]"),
  });
  const compiled = () =>
    compile('import { all } from "./all"; import "./setup"; all[0]();', { root, file: "main.ts" });
  expect(compiled()).toMatch(FILLED);
  write(root, target("all"));
  expect(compiled()).not.toMatch(FILLED);
});

test("a write is in view however many modules the callee comes through after it", () => {
  const links = [1, 2, 3, 4, 5].map((i) => [
    `m${i}.ts`,
    `import { v as w } from "./m${i - 1}"; export const v = () => w();`,
  ]);
  const root = project({
    "log.ts": `${ONLY_CALLER}export const log = { info(site = caller()) {}, warn(site = caller()) {} };`,
    "m0.ts": 'import { log } from "./log"; log.info = (data) => data; export const v = () => log;',
    ...Object.fromEntries(links),
  });
  const compiled = splice('import { v } from "./m5"; v().info(); v().warn();', {
    root,
    file: "main.ts",
  });
  expect(compiled).toContain("v().info(); v().warn({");
});

test.each(["", "a50(); a100();"])(
  "an untracked function behind 150 aliases objects, after %j",
  (before) => {
    const aliases = Array.from({ length: 150 }, (_, i) => `const a${i + 1} = c ? note : a${i};`);
    const code = `const c = false; function note(site = caller()) {} const a0 = (data = "none") => out(data);
    ${aliases.join("\n")} ${before} a150();`;
    expect(outOf(code).at(-1)).toBe("none");
  },
);

test("a name that an empty module behind a barrel comes to export is seen on a warm cache", () => {
  const root = project({
    "lib.ts": CHECK,
    "empty.ts": "",
    "more.ts": "export const one = 1;",
    "all.ts": 'export * from "./lib"; export * from "./empty"; export * from "./more";',
    "main.ts": 'import * as log from "./all"; log.check(); log.warn();',
  });
  expect(expand(root, "main.ts").stdout).toContain("log.warn();");
  write(root, { "more.ts": CHECK.replace("check", "warn") });
  expect(expand(root, "main.ts").stdout).toContain("log.warn({");
});

describe("deep nesting", () => {
  const nested = (n) => `const deep = ${"[".repeat(n)}${"]".repeat(n)};`;

  test("that Babel's parser cannot follow is warned of on every run", () => {
    const root = project({ "lib.ts": CHECK, "main.js": `${CALL} ${nested(5000)}` });
    const run = () =>
      spawnSync(
        process.execPath,
        [
          "-e",
          `require(${JSON.stringify(`${REPO}/dist/hosts/node/hooks`)}).compileFile(path.resolve("main.js"))`,
        ],
        { cwd: root, encoding: "utf8" },
      );
    for (const { stderr } of [run(), run()])
      expect(stderr).toContain("main.js is nested too deeply");
  });

  test.each([
    nested(10_000),
    `${"a => ".repeat(20_000)}1`,
    `${"if (a) {}\nelse ".repeat(20_000)};`,
    `${"<a>,".repeat(30_000)}${"</a>".repeat(30_000)}`,
    `a${".b()".repeat(100_000)}`,
  ])("does not reach oxc: %#", (deep) => {
    const root = project({
      "lib.ts": CHECK,
      "deep.js": `${CALL} ${deep}`,
      "main.ts": `${CALL} const never = () => import("./deep.js");`,
    });
    expect(expand(root, "main.ts")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(FILLED),
    });
  });
});

describe("without a native module", () => {
  const files = {
    "lib.ts": CHECK,
    "all.ts": 'export * from "./lib"',
    "main.ts": CALL.replace("lib", "all"),
  };

  test("Babel's parser takes oxc's place", () =>
    expect(expand(project(files), "main.ts", "oxc-parser").stdout).toMatch(FILLED));

  test("a missing resolver is named with its cause, and with a cure that works", () => {
    const root = project({ ...files, "dump.ts": `${IMPORT}import "./lib"; dump(1);` });
    const run = () => expand(root, "dump.ts", "oxc-parser", "oxc-resolver");
    expect(run().stderr).toMatch(/crossFile: false.*no build of oxc-resolver/);
    write(root, { "package.json": { babelMacros: { callsite: { crossFile: false } } } });
    expect(run()).toMatchObject({ status: 0, stdout: expect.stringContaining("dump.ts:2:17") });
  });
});

test.each(["rxjs", "@trpc/server", "zod"])(
  "oxc and Babel's tree give the same records of %s",
  (name) => {
    for (const { file, code } of sourcesOf(name, "src", /\.ts$/)) {
      const [{ tree, comments }] = parsePrograms(file, code);
      const { imports, ...rest } = recordFrom([tree.root.node], code, comments);
      const sorted = ({ own, ...others }) => ({
        ...others,
        own: [...new Set(own)].sort(),
        forwards: others.forwards.toSorted(),
      });
      expect(sorted(nativeRecord(file, code))).toEqual(sorted({ imports, ...rest }));
      const possible = possibleImports(code).map(([specifier]) => specifier);
      expect(possible).toEqual(
        expect.arrayContaining([...imports.map(([specifier]) => specifier), ...rest.stars]),
      );
    }
  },
);

test("a file over the limit is refused if it needs compiling, and is left alone if not", () => {
  const root = project({ "lib.ts": CHECK });
  const padding = `/*${" ".repeat(5 * 2 ** 20)}*/`;
  expect(() => splice(CALL + padding, { root, file: "main.ts" })).toThrow(
    /main\.ts is over 5 MiB.*smaller file/,
  );
  expect(splice(`import "./other"; ${padding}`, { root, file: "main.ts" })).toHaveLength(
    padding.length + 18,
  );
});

test("a file over the limit may import a tracked function's neighbour, and locate warns of it", () => {
  const root = project({ "lib.ts": `${CHECK}; export const limit = 1;` });
  const code = `import { limit } from "./lib"; export * from "./lib"; console.log(limit); /*${" ".repeat(5 * 2 ** 20)}*/`;
  const warnings = warningsOf(() =>
    expect(splice(code, { root, file: "main.ts", options: { locate: ["console"] } })).toHaveLength(
      code.length,
    ),
  );
  expect(warnings).toEqual([
    expect.stringMatching(/main\.ts is over 5 MiB, so its log calls get no place/),
  ]);
});

test("an error names a file that overflows the stack, and shows only a part of a long line", () => {
  const deep = `${IMPORT}assert(${"f(".repeat(5000)}${")".repeat(5000)})`;
  expect(() => splice(deep)).toThrow(/main\.ts is nested too deeply/);
  const filler = "a;".repeat(100_000);
  expect(() => splice(`${IMPORT}${filler}f(dump);${filler}`)).toThrow(
    /:2:200003: [^]{1,700}> 2 \| …[a;]{97}f\(dump\);[a;]+…\n +\| {101}\^/,
  );
});

test("a cache that cannot be written is left with no drafts", () => {
  const root = project({ "lib.ts": CHECK, "main.ts": CALL });
  const rename = jest.spyOn(fs, "renameSync").mockImplementation(() => {
    throw Object.assign(new Error("no space left"), { syscall: "rename" });
  });
  expect(splice(CALL, { root, file: "main.ts" })).toMatch(FILLED);
  rename.mockRestore();
  expect(fs.readdirSync(`${root}/node_modules/.cache/callsite.macro`)).toEqual(["trimmed"]);
});

test("in a large project, Babel sees a function become tracked as soon as a file comes again", () => {
  const links = Array.from({ length: 200 }, (_, i) => [`m${i}.ts`, `export * from "./m${i + 1}";`]);
  const root = project({ ...Object.fromEntries(links), "m200.ts": "export function check() {}" });
  const compiled = () => compile(CALL.replace("lib", "m0"), { root, file: "main.ts" });
  expect(compiled()).not.toMatch(FILLED);
  write(root, { "m200.ts": CHECK });
  expect(warningsOf(() => expect(compiled()).toMatch(FILLED))).toEqual([]);
});
