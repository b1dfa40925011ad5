const { spawnSync } = require("node:child_process");
const { demangleStream } = require("../../dist/mangle/filter");
const { version } = require("../../package.json");
const { IMPORT, REPO, project } = require("../support/project");

const CLI = `${REPO}/dist/hosts/cli/index.js`;
const NAME = "_D4shop3src4cart04Cart5totalMFZv";
const READABLE = "shop/src/cart:Cart.total";

const cwd = project({
  "package.json": { name: "shop", babelMacros: { callsite: { dump: "strip" } } },
  "note.ts": `${IMPORT}export const note = (site = caller()) => site;`,
  "main.tsx": `${IMPORT}import { note } from "./note";\nconst n: number = dump(1), a = <b>{note().line}</b>;`,
  "plain.js": "\uFEFFlet  a\r\n",
  "misused.js": `${IMPORT}xs.map(dump)`,
  "broken.js": "let a b",
  "utf16.js": Buffer.from(`\uFEFF${IMPORT}`, "utf16le"),
});
const cli = (args, input) =>
  spawnSync(process.execPath, [CLI, ...args], { cwd, input, encoding: input ? "buffer" : "utf8" });

test("--help and --version", () => {
  expect(cli(["--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("expand FILE"),
  });
  expect(cli(["--version"]).stdout).toBe(`${version}\n`);
});

test.each([
  [[], "no command given", 2],
  [["mangle"], 'unknown command "mangle"', 2],
  [["compile"], "compile takes one folder", 2],
  [["check", "--out-dir", "a"], "--out-dir goes with compile", 2],
  [["compile", "plain.js"], "it is not a folder", 1],
  [["expand"], "expand takes one file", 2],
  [["demangle", "--fast"], "--fast", 2],
  [["expand", "nowhere.ts"], "cannot read nowhere.ts: no such file", 1],
  [["expand", "."], "it is a folder", 1],
  [["expand", "utf16.js"], "not UTF-8", 1],
])("%j is a one-line error", (args, message, status) => {
  const result = cli(args);
  expect(result).toMatchObject({
    status,
    stdout: "",
    stderr: expect.stringMatching(/^callsite-macro: .*\n$/),
  });
  expect(result.stderr).toContain(message);
});

test("expand keeps types and JSX, fills calls, and reads package.json", () => {
  expect(cli(["expand", "main.tsx"]).stdout).toMatch(
    /const n: number = 1,\s+a = <b>{note\({\s+file: "main.tsx",\s+line: 3/,
  );
  expect(cli(["expand", "plain.js"]).stdout).toBe("\uFEFFlet  a\r\n");
});

test.each([
  ["misused.js", /misused.js:2:8: dump must be called[^]*> 2 \|/],
  ["broken.js", /broken.js:1:6: Missing semicolon[^]*> 1 \|/],
])("expand %s shows a code frame", (file, stderr) => {
  expect(cli(["expand", file])).toMatchObject({ status: 1, stderr: expect.stringMatching(stderr) });
});

test("demangle prints each name, and anything else as it is", () => {
  expect(cli(["demangle", NAME, "_D1aZ", "_D1a04a$0aFZv", "other"]).stdout).toBe(
    `${READABLE}\na\na:a\\x0a\nother\n`,
  );
});

const LOG = `\xff\x00 ${NAME}\r\n{"f":"${NAME}"} x${NAME} ${NAME}x \x1b[32m${NAME}\x1b[0m _D6$c3$a9Z ${NAME}`;
const FILTERED = `\xff\x00 ${READABLE}\r\n{"f":"${READABLE}"} x${NAME} ${NAME}x \x1b[32m${READABLE}\x1b[0m \xc3\xa9 ${READABLE}`;

test("as a filter it leaves every other byte alone", () => {
  const long = `_D${"1a".repeat(500_000)} `;
  expect(cli(["demangle"], Buffer.from(long + LOG, "latin1")).stdout.toString("latin1")).toBe(
    long + FILTERED,
  );
});

test.each([1, 2, 7, 33])("the filter finds names across chunks of %i bytes", async (size) => {
  const chunks = LOG.match(new RegExp(`[^]{1,${size}}`, "g")).map((text) =>
    Buffer.from(text, "latin1"),
  );
  let output = "";
  for await (const chunk of demangleStream(chunks)) output += chunk.toString("latin1");
  expect(output).toBe(FILTERED);
});

(process.platform === "win32" ? test.skip : test)(
  "the filter streams, and ends quietly on a closed pipe",
  () => {
    const script = `yes ${NAME} 2>/dev/null | "${process.execPath}" "${CLI}" demangle | head -1; echo \${PIPESTATUS[1]}`;
    expect(spawnSync("bash", ["-c", script], { encoding: "utf8" })).toMatchObject({
      stdout: `${READABLE}\n0\n`,
      stderr: "",
    });
  },
);
