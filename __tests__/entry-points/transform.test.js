const path = require("node:path");
const { withCallsite } = require("../../dist/hosts/next");
const { jobOf } = require("../../dist/drivers/job");
const { transform, transformAsync } = require("../../dist/drivers/text");
const { Index } = require("../../dist/reach");
const { IMPORT, project } = require("../support/project");

const root = project({ "lib/note.ts": `${IMPORT}export const note = (site = caller()) => site;` });
const job = (file, code, options) => jobOf(path.join(root, file), code, { root, options });
const output = (file, code) => transform(job(file, code)).output?.code;

test.each([
  ["a.tsx", "const f = <T,>(x: T) => <a b={x satisfies T} />;"],
  ["a.ts", "const n = <number> x;"],
  ["a.js", "const a = <>{b}</>;"],
  ["a.ts", "@dec\nexport class A {\n  constructor(@inject\n  a) {}\n}"],
  ["a.ts", "@a.b()\nclass A {}"],
  ["a.js", "export @dec\nclass A {\n  @dec\n  accessor x = 1;\n}"],
  ["a.mjs", 'import a from "./a.json" with { type: "json" };'],
  ["a.mjs", 'import a from "./a.json" assert { type: "json" };'],
  ["a.mts", 'import defer * as a from "a";'],
  ["a.js", "await using a = b;\nusing c = d;"],
  ["a.ts", "declare const a: 1;\nconst enum E {\n  a,\n}"],
  ["a.js", 'const a = /* @__PURE__ */import(/* webpackChunkName: "é" */"./é");'],
])("%s passes: %j", (file, code) => {
  expect(output(file, `${IMPORT}${code}\nx = here();`)).toContain(`\n${code}\nx = { file:`);
});

test("directives stay first, and a module stays a module", () => {
  expect(output("a.ts", `"use client";\n${IMPORT}assert(a);`)).toMatch(
    /^"use client"; export {}; let _part;\n\n_assert/,
  );
  expect(
    output("a.js", 'const { here } = require("callsite.macro");\nreturn here().line;'),
  ).not.toContain("export");
});

test.each([
  "let a = 1",
  'import { note } from "./lib/note"; use(note);',
  'import type { Site } from "callsite.macro";',
  'import a from "a"; this is no script',
])("a file that needs nothing has no output: %s", (code) =>
  expect(output("a.ts", code)).toBeUndefined(),
);

test("a syntax error in a file with macros is not papered over", () => {
  expect(() => output("a.ts", `${IMPORT}dump(a) b`)).toThrow(
    /a.ts:2:8: Missing semicolon[^]*> 2 \|/,
  );
});

test("the host is asked once, and only what our resolver cannot settle; its failures are survived", async () => {
  const code =
    'import { note } from "virtual"; import x from "x"; import "./lib/note"; note(); x();';
  const asked = [];
  const resolve = async (specifier) => {
    asked.push(specifier);
    return specifier === "x" ? Promise.reject(new Error()) : `${root}/lib/note.ts`;
  };
  const reach = { index: new Index(true), host: { redirects: () => false, resolve } };
  const results = await Promise.all(
    ["a.ts", "b.ts"].map((file) => transformAsync(job(file, code), reach)),
  );
  expect(asked).toEqual(["virtual", "x"]);
  for (const { output } of results) expect(output.code).toMatch(/note\({[^]*x\(\);/);
});

describe("withCallsite", () => {
  const svg = { loaders: ["svg"], as: "*.js" };
  const user = {
    basePath: "/a",
    turbopack: { root: "/r", rules: { "*.svg": svg } },
    webpack: (config, { dev }) => ({ ...config, dev }),
  };

  test.each([
    ["an object", () => withCallsite(user)],
    ["a function", () => withCallsite((phase) => phase === "build" && user)("build")],
    ["an async function", () => withCallsite(async () => user)()],
  ])("keeps the settings of %s", async (_, make) => {
    const config = await make();
    expect(config).toMatchObject({ basePath: "/a", turbopack: user.turbopack });
    expect(config.webpack({ module: { rules: ["theirs"] } }, { dev: true })).toMatchObject({
      dev: true,
      module: { rules: ["theirs", { enforce: "pre" }] },
    });
  });

  test("checks its options at once", () => {
    expect(() => withCallsite({}, { dump: "off" })).toThrow('"print", "strip" or "error"');
  });
});
