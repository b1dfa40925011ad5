// `callsite-macro dumps`, which lists dumps and takes them out.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const fc = require("fast-check");
const { REPO, project, run, write } = require("../support/project");
const { findDumps } = require(`${REPO}/dist/dumps`);

const IMPORT = 'import { dump } from "callsite.macro";\n';
const cli = (cwd, ...args) =>
  spawnSync(process.execPath, [`${REPO}/dist/hosts/cli/index.js`, "dumps", ...args], {
    cwd,
    encoding: "utf8",
  });

const root = project();
function removed(code, file = "a.tsx") {
  write(root, { [file]: code });
  expect(findDumps([`${root}/${file}`], true).errors).toEqual([]);
  return fs.readFileSync(`${root}/${file}`, "utf8");
}

test("it lists each dump that prints, and exits with 1 until they are removed", () => {
  const cwd = project({
    "src/a.ts": `${IMPORT}dump(a,\n  b);\nout(dump.record(a), dump.time(f()));`,
    "src/b.js": "const dump = () => {}; dump(1);",
  });
  expect(cli(cwd)).toMatchObject({
    status: 1,
    stdout: "src/a.ts:2:1: dump(a, b)\nsrc/a.ts:4:26: dump.time(f())\n",
  });
  expect(JSON.parse(cli(cwd, "--json", "src").stdout).dumps[0]).toEqual({
    file: "src/a.ts",
    line: 2,
    column: 1,
    text: "dump(a, b)",
  });
  expect(cli(cwd, "--remove")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("removed 2 dumps from 1 file\n"),
  });
  expect(fs.readFileSync(`${cwd}/src/a.ts`, "utf8")).toBe(`${IMPORT}out(dump.record(a), f());`);
  expect(cli(cwd)).toMatchObject({ status: 0, stdout: "" });
});

test("a file that cannot be read is named and left alone, and the others are done", () => {
  const files = {
    "bad.js": `${IMPORT}dump(1); if (`,
    "latin.js": Buffer.from(`${IMPORT}dump("\xe9");`, "latin1"),
    "wide.js": Buffer.from(`\uFEFF${IMPORT}dump(1);`, "utf16le"),
  };
  const cwd = project({ ...files, "good.js": `${IMPORT}dump(1);\nf();\n` });
  fs.chmodSync(`${cwd}/good.js`, 0o755);
  const { status, stderr } = cli(cwd, "--remove");
  expect([status, stderr.match(/\w+\.js(?= could)/g)]).toEqual([1, Object.keys(files)]);
  for (const [file, bytes] of Object.entries(files))
    expect(fs.readFileSync(`${cwd}/${file}`)).toEqual(Buffer.from(bytes));
  expect([
    fs.readFileSync(`${cwd}/good.js`, "utf8"),
    fs.statSync(`${cwd}/good.js`).mode & 0o777,
  ]).toEqual(["f();\n", 0o755]);
});

test("a global dump is found under the option, and without it is only mentioned", () => {
  const cwd = project({ "a.js": "dump(a);\nf();\n" });
  expect(cli(cwd, "--remove").stderr).toContain("sees the option globalDump only in package.json");
  write(cwd, { "package.json": { babelMacros: { callsite: { globalDump: true } } } });
  expect(cli(cwd, "--remove").stdout).toContain("removed 1 dump");
  expect(fs.readFileSync(`${cwd}/a.js`, "utf8")).toBe("f();\n");
});

test.each([
  ["f();\n  dump(a, b.c, `${d}`, { e }, () => g());\ng();", "f();\ng();"],
  ["dump(\n  a,\n  b,\n);\nf();", "f();"],
  ["f(); dump(a);\ndump(b); g();", "f();\ng();"],
  ["dump(a); // why\ndump(b /* this */);", "// why\n/* this */"],
  ["dump(a, save(), b);", "save();"],
  ["dump(f(), a, g());", "f(), g();"],
  ["dump(...xs);", "[...xs];"],
  ["if (a) dump(a); else f();", "if (a) {} else f();"],
  ["x = dump(a + b) * 2;", "x = (a + b) * 2;"],
  ["x = dump<T>(a + b);", "x = a + b;"],
  ["x = dump(a, b);", "x = [a, b];"],
  ["x = dump();", "x = undefined;"],
  ["x = dump(dump.steps(a.b().c));", "x = a.b().c;"],
  ["x = dump.changed(\n  a,\n);", "x = a;"],
  ["x = dump(a?.b).c;", "x = (a?.b).c;"],
  ["dump(o.m)();", "(0, o.m)();"],
  ["f = () => dump({ a });", "f = () => ({ a });"],
  ["f = () => { return dump(// why\n a); };", "f = () => { return (// why\n a); };"],
  ["x = <p>{dump(a)}</p>;", "x = <p>{a}</p>;"],
  ["a = b\ndump(a)\n;[1].map(f)", "a = b\n;[1].map(f)"],
  ["a = b\ndump(a);\n[1].map(f)", "a = b\n;\n[1].map(f)"],
  ["a = b\ndump([f()]).map(f)", "a = b\n;[f()].map(f)"],
  ['function f() { dump(); "use strict"; }', 'function f() { ; "use strict"; }'],
])("%j becomes %j", (before, after) => expect(removed(IMPORT + before)).toBe(after));

test.each([
  ['import { dump, here } from "callsite.macro";', 'import { here } from "callsite.macro";'],
  ['import { here, dump } from "callsite.macro";', 'import { here } from "callsite.macro";'],
  [
    'import {\n  dump,\n  here,\n} from "callsite.macro";',
    'import {\n  here,\n} from "callsite.macro";',
  ],
  [
    'const { here, dump } = require("callsite.macro");',
    'const { here } = require("callsite.macro");',
  ],
  ['const a = 1, { dump } = require("callsite.macro");', "const a = 1;"],
  ['f();\nconst dump = require("callsite.macro").dump;', "f();"],
  ['// a licence\nimport callsite from "callsite.macro";\ncallsite.dump(1);', "// a licence"],
  [
    'import { dump as d } from "callsite.macro";\nd(1); (function () { return this })();',
    "export {};\n(function () { return this })();",
  ],
])("the import in %j leaves %j", (before, after) => {
  const used = /\bdump\(|\bd\(/.test(before) ? "" : "dump(1);\n";
  expect(removed(`${before}\n${used}`)).toBe(`${after}\n`);
});

test("line ends, a byte-order mark and a component's markup stay", () => {
  expect(removed(`\uFEFF${IMPORT}f();\n\tdump(a);\ng();\n`.replaceAll("\n", "\r\n"))).toBe(
    "\uFEFFf();\r\ng();\r\n",
  );
  const component = (script) =>
    `<script setup>\n${script}const a = 1;\n</script>\n<template><p>dump(a)</p></template>\n`;
  expect(removed(component(`${IMPORT}dump(1);\n`), "a.vue")).toBe(component(""));
});

test('generated programs do after it what they do under dump: "strip"', () => {
  const fill = (templates, ...parts) =>
    fc
      .tuple(fc.constantFrom(...templates), ...parts)
      .map(([template, ...texts]) => template.replace(/\$(\d)/g, (_, n) => texts[n]));
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(
        "n",
        "o.n",
        "see(1)",
        "n++",
        "o?.n",
        "1",
        '"s"',
        "[n]",
        "({ n })",
        "o.self",
        "(() => 1)",
        "-n",
      ),
      fill(
        [
          "dump($0)",
          "dump($0, $1)",
          "dump($0,\n$1,\n)",
          "dump(/* c */ $0 // d\n)",
          "dump.time($0)",
          "dump.changed($0)",
          "dump(...[$0])",
          "dump()",
        ],
        tie("expression"),
        tie("expression"),
      ),
      fill(
        [
          "dump($0 + $1)",
          "dump($0 ? $1 : 2)",
          "dump(n = $0)",
          "dump({ a: $0 })",
          "dump(function () {}).name",
          "dump(o.self)()",
          "dump(o?.x)?.y",
          "dump($0 || $1)",
          'dump("n" in o)',
        ],
        tie("expression"),
        tie("expression"),
      ),
      fill(
        ["$0 * $1", "- $0", "typeof $0", "see($0)", "[$0]?.[0]", "(() => $0)()", "`${$0}`"],
        tie("expression"),
        tie("expression"),
      ),
    ),
  }));
  const statement = fill(
    [
      "dump($0)",
      "dump(n, $0)",
      "dump(n)",
      "out($0)",
      "if (n) dump($0)\nelse out(0)",
      "for (let i = $0; ; ) break",
      "n = 1",
      "[1].forEach(see)",
      "out((() => { return $0 })())",
    ],
    expression,
  );
  const line = fc.tuple(statement, fc.constantFrom(";\n", "\n", "; ", " // c\n"));
  const PRELUDE = `${IMPORT}let n = 1; const see = (x) => (out("see", x), x), o = { n: 2, self() { return this === o } };\n`;
  const outcome = (code, options) => {
    write(root, { "p.mjs": code });
    const out = [];
    const show = (value) => (typeof value === "function" ? "function" : JSON.stringify(value));
    try {
      run(
        {},
        {
          root,
          file: "p.mjs",
          options,
          globals: { out: (...values) => out.push(values.map(show)) },
        },
      );
    } catch (error) {
      out.push(error.name);
    }
    return out;
  };
  let ran = 0;
  const holds = (lines) => {
    const code = PRELUDE + lines.flat().join("") + ";out(n);";
    const expected = outcome(code, { dump: "strip" });
    fc.pre(!expected.includes("SyntaxError"));
    ran++;
    const after = removed(code, "p.mjs");
    expect(after.slice(after.indexOf("let n"))).not.toContain("dump");
    expect(after.match(/\/[/*] [cd]/g)?.length).toBe(code.match(/\/[/*] [cd]/g)?.length);
    expect(outcome(after, {})).toEqual(expected);
  };
  fc.assert(fc.property(fc.array(line, { minLength: 1, maxLength: 5 }), holds), {
    seed: 26,
    numRuns: 250,
  });
  expect(ran).toBeGreaterThan(200);
});
