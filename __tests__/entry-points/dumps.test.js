// `callsite-macro dumps`, which lists dumps and takes them out.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { REPO, project, write } = require("../support/project");
const { typeErrors } = require("../support/type-check");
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
  ["dump(o.m)();", "(void 0, o.m)();"],
  ["dump(f)(1);", "f(1);"],
  ["y = a/dump(/r/);", "y = a/ /r/;"],
  ["y = a+dump(+b)-dump(--c);", "y = a+(+b)-(--c);"],
  ["y = dump(b!)==1 && dump(/r/)in o;", "y = b! ==1 && /r/ in o;"],
  ["y = a/dump(/* c */ b);", "y = a/ /* c */ b;"],
  ['a = b\ndump("see http://x.test/a", a)\n;[1].map(f)', "a = b\n;[1].map(f)"],
  [`dump(a, ${"/".repeat(99)}\n b);\nf();`, `${"/".repeat(99)}\nf();`],
  ["x = dump(a // c\n)!;", "x = (a // c\n)!;"],
  ["x = dump(a // c\n) as T;", "x = (a // c\n) as T;"],
  ["// why\n// eslint-disable-next-line x\n  // @ts-expect-error\ndump(a);\nf();", "// why\nf();"],
  ["f();\ndump(a); // eslint-disable-line\ng();", "f();\ng();"],
  ["// @ts-expect-error\ndump(a); f();", "// @ts-expect-error\nf();"],
  ["// @ts-expect-error\ndump(f());", "// @ts-expect-error\nf();"],
  ["dump(JSON.stringify(user, null, 2), Object.keys(o).length, dump(a));\nf();", "f();"],
  [
    "dump(JSON.stringify(user, replace), Object.keys(f()));",
    "JSON.stringify(user, replace), Object.keys(f());",
  ],
  ["(JSON) => { dump(JSON.stringify(a)); };", "(JSON) => { JSON.stringify(a); };"],
  ["dump.deep(a);\ndump.changed.by(a.id, a);\nf();", "f();"],
  ["x = dump.changed.by(a.id, a);", "x = a;"],
  [
    "x = [dump.changed.by(f(), a, b), dump.changed.by(f())];",
    "x = [(f(), [a, b]), (f(), undefined)];",
  ],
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

test("each statement that stays is listed, at its new place", () => {
  const cwd = project({
    "a.js": `${IMPORT}dump(a);\n  dump(a, dump(queue.pop()));\nx = dump(f());\n`,
  });
  const { status, stdout } = cli(cwd, "--remove");
  expect([status, stdout.split("\n").slice(-3)]).toEqual([
    0,
    ["a.js:1:3: kept, as it may have an effect: queue.pop();", "removed 4 dumps from 1 file", ""],
  ]);
});

test("a dump in a template is listed, and keeps its import", () => {
  const component = (script) =>
    `<script setup>\n${IMPORT}${script}</script>\n<template><p>{{ dump(a) }}</p></template>\n`;
  const cwd = project({ "a.vue": component("dump(1);\n") });
  expect(cli(cwd).stdout).toBe("a.vue:3:1: dump(1)\na.vue:5:17: dump(…)\n");
  expect(cli(cwd, "--remove")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("a.vue:4:17: not removed, as it is in a template"),
  });
  expect(fs.readFileSync(`${cwd}/a.vue`, "utf8")).toBe(component(""));
});

test("tsc accepts what is left", () => {
  const code = `${IMPORT}declare const o: { m?(n: number): void }, f: () => void;
    dump(o.m!)(1); dump(f)(); export const g = dump(() => {}), type = typeof dump(f);`;
  expect(typeErrors({ "a.ts": removed(code, "a.ts") })).toBe("");
});

test("a file whose result would mean something else is named and left", () => {
  // Without the dumps, TypeScript reads one call of `a`, with type arguments.
  const code = `${IMPORT}f(dump(a < b), dump(c > (d)));`;
  const cwd = project({ "a.ts": code });
  expect(cli(cwd, "--remove")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("remove them by hand"),
  });
  expect(fs.readFileSync(`${cwd}/a.ts`, "utf8")).toBe(code);
});

test("a read-only file is named and left, and the others keep their links and their owner", () => {
  const code = `${IMPORT}dump(1);\nf();\n`;
  const cwd = project({ "locked.js": code, "linked.js": code, "theirs.js": code });
  fs.chmodSync(`${cwd}/locked.js`, 0o444);
  fs.linkSync(`${cwd}/linked.js`, `${cwd}/link.txt`);
  if (process.getuid?.() === 0) fs.chownSync(`${cwd}/theirs.js`, 1234, 1234);
  const { uid } = fs.statSync(`${cwd}/theirs.js`);
  expect(cli(cwd, "--remove")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/locked.js .* read-only/),
  });
  const texts = ["locked.js", "link.txt", "theirs.js"].map((file) =>
    fs.readFileSync(`${cwd}/${file}`, "utf8"),
  );
  expect([texts, fs.statSync(`${cwd}/theirs.js`).uid]).toEqual([[code, "f();\n", "f();\n"], uid]);
});

test("line ends, a byte-order mark and a component's markup stay", () => {
  expect(removed(`\uFEFF${IMPORT}f();\n\tdump(a);\ng();\n`.replaceAll("\n", "\r\n"))).toBe(
    "\uFEFFf();\r\ng();\r\n",
  );
  const component = (script) =>
    `<script setup>\n${script}const a = 1;\n</script>\n<template><p>dump(a)</p></template>\n`;
  expect(removed(component(`${IMPORT}dump(1);\n`), "a.vue")).toBe(component(""));
});
