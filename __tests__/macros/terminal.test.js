// What a person sees, from a real process on a pipe and on a terminal.
const { spawnSync } = require("node:child_process");
const { IMPORT, compile, outOf, project, run, write } = require("../support/project");

function start(code, { options, env, terminal } = {}) {
  const cwd = project();
  write(cwd, { "out.mjs": compile(IMPORT + code, { root: cwd, file: "a.js", options }) });
  const [command, ...args] = terminal
    ? ["script", "-qec", `"${process.execPath}" out.mjs`, "/dev/null"]
    : [process.execPath, "out.mjs"];
  return spawnSync(command, args, {
    cwd,
    env: { PATH: process.env.PATH, TERM: "xterm-256color", ...env },
    encoding: "utf8",
  });
}

test("when one of several values takes several lines, the place stands alone and each entry follows", () => {
  const { logs } = run(
    "const xs = ['a'.repeat(40), 'b'.repeat(40)], n = 1;\ndump(xs, n, 'two\\nlines');\ndump.steps(xs.length)",
  );
  const xs = `  xs = [\n    '${"a".repeat(40)}',\n    '${"b".repeat(40)}'\n  ]`;
  expect(logs).toEqual([
    `[src/main.ts:3:1]\n${xs}\n  n = 1\n  two\n  lines`,
    `[src/main.ts:4:6] ${xs.replace(/^ {2}/gm, "")}`,
    "[src/main.ts:4:6] xs.length = 2",
  ]);
});

test("a template has no label, except in a record or for a sink", () => {
  const code = "const n = 3; out(dump(`n is ${n}`), dump.record(`${n}`))";
  expect(run(code)).toMatchObject({
    logs: ["[src/main.ts:2:18] n is 3"],
    out: ["n is 3", { "`${n}`": "3" }],
  });
  const files = {
    "src/main.ts": IMPORT + code,
    "sink.js": "export const write = ({ entries }) => out(entries[0].label);",
  };
  expect(outOf(files, { options: { dumpSink: "./sink.js" } })[0]).toBe("`n is ${n}`");
});

describe("colour", () => {
  const CODE = "const n = 1;\ndump(n);\nlog.info('a');";
  const PLAIN = "[a.js:3:1] n = 1\n[a.js:4:5] a\n";
  const COLOURED =
    "\x1b[2m[a.js:3:1]\x1b[22m \x1b[1mn\x1b[22m = \x1b[33m1\x1b[39m\n\x1b[32mINFO \x1b[39m \x1b[2m[a.js:4:5]\x1b[22m a\n";
  const LEVELLED = PLAIN.replace("\n", "\nINFO  ");

  test.each([
    [{}, PLAIN],
    [{ FORCE_COLOR: "1" }, COLOURED],
    [{ FORCE_COLOR: "0" }, PLAIN],
  ])("on a pipe, with %j", (env, shown) => expect(start(CODE, { env }).stdout).toBe(shown));

  (process.platform === "linux" ? test : test.skip).each([
    [{}, COLOURED],
    [{ NO_COLOR: "1" }, LEVELLED],
    [{ FORCE_COLOR: "0" }, LEVELLED],
  ])("on a terminal, with %j", (env, shown) => {
    expect(start(CODE, { env, terminal: true }).stdout.replaceAll("\r", "")).toBe(shown);
  });
});

test("dumpStream sends every kind of dump to standard error, but in a browser to the log", () => {
  const code = "dump(1); console.log(dump(2), dump.steps([3].length))";
  const options = { dumpStream: "stderr" };
  const { stdout, stderr } = start(code, { options });
  expect([stdout, stderr.match(/^\[a.js/gm).length]).toEqual(["2 1\n", 4]);
  expect(run("dump(1)", { options, globals: { process: undefined } }).calls[0][0]).toBe("log");
});

test.each([
  [{ maxArrayLength: Infinity }, "Array.from({ length: 101 }, (_, i) => i)", /99,\s+100\s+]/],
  [{ maxArrayLength: 1 }, "[1, 2, 3]", /v = \[ 1, ... 2 more/],
  [{ depth: 0 }, "({ a: { b: 1 } })", /v = { a: \[Object\] }/],
  [{ maxStringLength: 2 }, "['abcd']", /v = \[ .ab.... 2 more/],
  [{ breakLength: null }, "({ a: 'a'.repeat(99), b: 1 })", /v = { a: .a+., b: 1 }/],
])("inspect: %j applies to dump and assert", (inspect, value, shown) => {
  const code = `const v = ${value}; dump(v); dump.steps(v); try { assert(!v) } catch (e) { out(e.message) }`;
  const { logs, out } = run(code, { options: { inspect } });
  const inBrowser = outOf(code, { options: { inspect }, globals: { process: undefined } });
  expect([...logs, ...out, ...inBrowser]).toEqual(Array(4).fill(expect.stringMatching(shown)));
});
