const fs = require("node:fs");
const path = require("node:path");
const parser = require("@babel/parser");
const {
  IMPORT,
  REPO,
  compile,
  project,
  transform,
  warningsOf,
  write,
} = require("../support/project");

const tracked = (params = "") => `${IMPORT}export function f(${params}site = caller()) {}`;
const declared = 'export declare function f(site?: import("callsite.macro").Caller): void;';
const FILLED = /f\({\s+file: "src\/main.ts"/;
const callOf = (specifier) => `import { f } from "${specifier}";\nf();`;

function consulted(code, root) {
  return transform(code, { root }).metadata.callsite.dependencies.map((file) =>
    path.relative(root, file),
  );
}

test.each([
  ["./a.js", { "src/a.ts": tracked() }],
  ["./a", { "src/a.js": `${IMPORT}const api = (module.exports = { f(site = caller()) {} });` }],
  ["./a.mjs", { "src/a.mts": tracked() }],
  ["./a", { "src/a/index.tsx": `${tracked()} <a />` }],
  ["./a.js", { "src/a.js": "exports.f = () => {}", "src/a.d.ts": declared }],
  [
    "@/a",
    {
      "lib/a.ts": tracked(),
      "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./lib/*"] } } },
    },
  ],
  ["~/a", { "lib/a.ts": tracked() }, { alias: { "~": "./lib" } }],
  [
    "shop/a",
    { "lib/a.ts": tracked(), "package.json": { name: "shop", exports: { "./a": "./lib/a.ts" } } },
  ],
  [
    "lib/sub",
    {
      "tsconfig.json": "{ broken",
      "node_modules/lib/package.json": {
        exports: { "./sub": { types: "./types/index.d.ts", default: "./min.js" } },
      },
      "node_modules/lib/min.js": "throw 1",
      "node_modules/lib/types/index.d.ts": 'export * from "./f.js";',
      "node_modules/lib/types/f.d.ts": declared,
    },
  ],
  [
    "lib",
    {
      "node_modules/lib/package.json": { main: "min.js", types: "lib.d.ts" },
      "node_modules/lib/min.js": "",
      "node_modules/lib/lib.d.ts": `declare function lib(): void; declare namespace lib { ${declared.slice("export declare".length)} } export = lib;`,
    },
  ],
  ["./a", { "src/a.ts": `\uFEFF#!/usr/bin/env node\r\n${tracked().replaceAll("\n", "\r\n")}` }],
  ["./a", { "src/a.js": `// @flow\n${tracked()} type T = {| a: ?string |};` }],
  [
    "./a",
    { "src/a.ts": `${tracked()} export @dec class A { accessor x; constructor(@inject a) {} }` },
  ],
])("%s resolves in %j", (...[specifier, files, options]) => {
  expect(compile(callOf(specifier), { root: project(files), options })).toMatch(FILLED);
});

test("a workspace package is read through its symlink", () => {
  const root = project({
    "packages/lib/package.json": { name: "lib", main: "index.ts" },
    "packages/lib/index.ts": tracked(),
  });
  fs.symlinkSync(path.join(root, "packages/lib"), path.join(root, "node_modules/lib"), "junction");
  expect(compile(callOf("lib"), { root })).toMatch(FILLED);
  expect(consulted(callOf("lib"), root)).toEqual(["packages/lib/index.ts"]);
});

test.each([
  "./missing",
  "./broken",
  "./misused",
  "./binary",
  "./a.css",
  "./a.json",
  "./a.png",
  "./folder",
  "virtual:a",
  "node:fs",
  "./a.ts?raw",
  "",
])("importing %j changes nothing", (specifier) => {
  const root = project({
    "src/a.ts": tracked(),
    "src/broken.ts": `${tracked()} }{`,
    "src/misused.ts": `${IMPORT}export function f(site = caller("nope")) {}`,
    "src/binary.ts": Buffer.from([0xff, 0xfe, 0, 1]),
    "src/folder/readme": "",
    ...Object.fromEntries(
      ["css", "json", "png"].map((extension) => [`src/a.${extension}`, tracked()]),
    ),
  });
  expect(compile(callOf(specifier), { root })).toBe(callOf(specifier));
});

test.each(["plugin", "text"])("a virtual module is a file that is not there, by %s", (adapter) => {
  const root = project({ "src/f.ts": tracked() });
  const code = `import { g } from "./\\0g"; import { h } from "\\0h";\n${callOf("./f")} g(); h();`;
  expect(compile(code, { root, adapter, file: "src/\0shim.ts" })).toMatch(
    /f\({[^}]+line: 3,[^}]+}\);\s+g\(\);\s+h\(\);/,
  );
});

test("a name that two stars supply proves nothing", () => {
  const root = project({
    "src/a.ts": tracked(),
    "src/b.ts": "export const f = 1;",
    "src/all.ts": 'export * from "./a"; export * from "./b";',
  });
  expect(compile(callOf("./all"), { root })).toBe(callOf("./all"));
});

test("metadata lists the files that imported names come from, tracked or not", () => {
  const root = project({
    "src/barrel.ts":
      'export { f } from "./a"; export { g } from "./plain"; export { h } from "./unused";',
    "src/a.ts": tracked(),
    "src/plain.ts": "export const g = () => {};",
    "src/unused.ts": tracked(),
  });
  const code = 'import { f, g } from "./barrel"; f(); g();';
  expect(consulted(code, root)).toEqual(["src/a.ts", "src/barrel.ts", "src/plain.ts"]);
  expect(consulted("f()", root)).toEqual([]);
});

test("a file is parsed once, and again when it changes, however quickly", () => {
  const root = project({ "src/a.ts": tracked("  ") });
  const parse = jest.spyOn(parser, "parse");
  const parses = () =>
    parse.mock.calls.filter(([code]) => code.includes("export function f")).length;
  for (let i = 0; i < 3; i++) expect(compile(callOf("./a"), { root })).toMatch(FILLED);
  expect(parses()).toBe(1);
  write(root, { "src/a.ts": tracked("a,") });
  expect(compile(callOf("./a"), { root })).toContain("f(void 0, {");
  fs.rmSync(path.join(root, "src/a.ts"));
  expect(compile(callOf("./a"), { root })).toBe(callOf("./a"));
  write(root, { "src/a/index.ts": tracked() });
  expect(compile(callOf("./a"), { root })).toMatch(FILLED);
  parse.mockRestore();
});

test("changes are seen in files and folders old enough to be known by their stamps", async () => {
  const root = project({ "src/a.js": tracked("  "), "lib/b.js": tracked() });
  await new Promise((resolve) => setTimeout(resolve, 2100));
  const outputs = () =>
    ["./a", "../lib/b"].map((specifier) => compile(callOf(specifier), { root }));
  expect([...outputs(), ...outputs()]).toEqual(Array(4).fill(expect.stringMatching(FILLED)));
  write(root, { "src/a.js": tracked("a,"), "lib/b.ts": tracked("a,") });
  // b.js and b.ts now disagree.
  expect(outputs()).toEqual([expect.stringContaining("f(void 0, {"), callOf("../lib/b")]);
});

test("a name behind a large barrel depends only on the way to it", () => {
  const names = Array.from({ length: 2000 }, (_, i) => `m${i}`);
  const root = project({
    ...Object.fromEntries(names.map((name) => [`src/${name}.ts`, `export const ${name} = 1;`])),
    "src/m7.ts": tracked(),
    "src/barrel.ts": names.map((name) => `export * from "./${name}";`).join("\n"),
  });
  expect(consulted(callOf("./barrel"), root)).toEqual(["src/barrel.ts", "src/m7.ts"]);
  write(root, { "src/m7.ts": "export {};", "src/m8.ts": tracked("a, ") });
  expect(compile(callOf("./barrel"), { root })).toContain("f(void 0, {");
});

describe("limits", () => {
  const chain = (length, form) => {
    const links = Array.from({ length }, (_, i) => [
      `src/m${i}.ts`,
      form.replace("NEXT", `"./m${i + 1}"`),
    ]);
    return project({ ...Object.fromEntries(links), [`src/m${length}.ts`]: tracked() });
  };
  const expectOneWarning = (root, pattern) => {
    const twice = () =>
      [1, 2].forEach(() => expect(compile(callOf("./m0"), { root })).toBe(callOf("./m0")));
    expect(warningsOf(twice)).toEqual([expect.stringMatching(pattern)]);
  };

  test.each([
    "export { f } from NEXT;",
    "export * from NEXT;",
    "import { f } from NEXT; export { f };",
  ])("a chain of %s", (form) => {
    expect(compile(callOf("./m0"), { root: chain(256, form) })).toMatch(FILLED);
    expectOneWarning(chain(257, form), /over 256 re-exports.*m0\.ts/);
  });

  test.each(["PREVIOUS", "{ f: PREVIOUS.f }", "{ ...PREVIOUS }"])(
    "a chain of constants %s",
    (form) => {
      const links = Array.from(
        { length: 9000 },
        (_, i) => `const o${i + 1} = ${form.replace("PREVIOUS", `o${i}`)};`,
      );
      const code = `${IMPORT}const o0 = { f(site = caller()) {} };${links.join("")}export const { f } = o9000;`;
      expectOneWarning(project({ "src/m0.ts": code }), /over 256 re-exports or aliases.*m0\.ts/);
    },
  );

  test("the size of a file", () => {
    expectOneWarning(
      project({ "src/m0.ts": tracked() + " ".repeat(5 * 2 ** 20) }),
      /m0\.ts is over 5 MiB/,
    );
  });
});

test.each([
  "rxjs/src/internal/operators",
  "rxjs/src/internal/observable",
  "pino/lib",
  "eslint/lib/linter",
  "@logtape/logtape/dist",
])("the sources in %s come out byte for byte as without the plugin", (folder) => {
  const root = path.join(REPO, "node_modules", folder);
  const files = fs.readdirSync(root).filter((file) => /(?<!\.d)\.[jt]s$/.test(file));
  expect(files.length).toBeGreaterThan(5);
  for (const file of files) {
    const code = fs.readFileSync(path.join(root, file), "utf8");
    const settings = {
      root,
      file,
      babel: { parserOpts: { plugins: file.endsWith(".ts") ? ["typescript"] : [] } },
    };
    expect(compile(code, settings)).toBe(compile(code, { ...settings, adapter: "none" }));
  }
});

describe("where the host cannot be asked, every file that an import may mean must agree", () => {
  const plain = "export function f(options = {}) {}";
  const exports = { browser: "./browser.ts", default: "./node.ts" };
  const conditional = (browser) => ({
    "package.json": { name: "shop", imports: { "#a": exports } },
    "node.ts": tracked(),
    "browser.ts": browser,
  });

  test.each([
    ["./a", { "src/a.js": tracked(), "src/a.ios.js": plain }],
    ["./a", { "src/a/index.ts": tracked(), "src/a/index.web.tsx": tracked("first, ") }],
    ["./a", { "src/a.ts": tracked(), "src/a.js": plain }],
    ["./a.js", { "src/a.ts": tracked(), "src/a.js": plain }],
    [
      "./all",
      { "src/all.ts": 'export * from "./a"', "src/a.ts": tracked(), "src/a.native.ts": plain },
    ],
    ["#a", conditional(plain)],
  ])("%s is not filled in %j", (specifier, files) => {
    expect(compile(callOf(specifier), { root: project(files) })).toBe(callOf(specifier));
  });

  test.each([
    ["./a", { "src/a.js": tracked(), "src/a.ios.js": tracked(), "src/a.test.js": plain }],
    ["./a", { "src/a.android.js": tracked(), "src/a.ios.js": tracked() }],
    ["./a.js", { "src/a.js": tracked(), "src/a.ios.js": plain }],
    ["./a.js", { "src/a.ts": tracked(), "src/a.js": compile(tracked()) }],
    ["#a", conditional(tracked())],
    [
      "./a",
      {
        "src/a.js": `// @flow\n${tracked()} x = y as T; export component A(a as b: 1) renders B {} hook useA() {}`,
      },
    ],
  ])("%s is filled in %j", (specifier, files) => {
    expect(compile(callOf(specifier), { root: project(files) })).toMatch(FILLED);
  });
});
