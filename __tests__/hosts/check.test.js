const { spawnSync } = require("node:child_process");
const { IMPORT, REPO, project } = require("../support/project");

const LOG = `${IMPORT}export class Logger { info(text: string, site = caller()) {} }
export const logger = new Logger(), note = (text: string, site = caller()) => {};
export interface Log { info(text: string): void }`;
const HEADER =
  'import { Logger, logger, note, type Log } from "./log"; import { useCallback } from "react";\n';

function check(files, ...args) {
  const cwd = project({ "src/log.ts": LOG, ...files });
  return spawnSync(process.execPath, [`${REPO}/dist/hosts/cli/index.js`, "check", ...args], {
    cwd,
    encoding: "utf8",
  });
}

test("it gives the place, the reason and the cure of each that is left", () => {
  const main = `${HEADER}logger.info("filled");
export const a = (log) => log.info("a");
export const b = (log: Log) => log.info("b");
export const c = (log: any, get: () => any) => { log.info("c"); get().info("c") };
["d"].forEach(note); note.call(null, "d");
export const e = (yes) => (yes ? logger : { info() {} }).info("e");
class Quiet extends Logger { info(text, more?) {} } export const f = (log: Logger) => log.info("f");`;
  const { stdout, status } = check({
    "src/main.ts": main,
    "src/apart.js": "export default ({ log }) => log.info();",
  });
  expect(stdout.split("\n")).toEqual([
    "src/apart.js:1:33: the parameter log has no type; annotate log",
    "src/main.ts:3:31: the parameter log has no type; annotate log",
    "src/main.ts:4:36: the type of Log.info marks no site; add the parameter site?: Caller to Log.info",
    "src/main.ts:5:54: the type of log names no class or interface; give log a type that does",
    "src/main.ts:5:71: nothing proves what get() gives; annotate the result of get, or a variable that holds it",
    "src/main.ts:6:15: note is passed as a value, so its calls get the unknown site; call it from an arrow, as in (x) => note(x)",
    "src/main.ts:6:22: note is called through .call; call it directly, or pass here() as its site",
    expect.stringMatching(/^src\/main.ts:7:58: .* may be one of several functions/),
    "src/main.ts:8:91: a subclass gives info other parameters; keep the site in the same position in each info",
    "filled 1 of 8",
    "",
  ]);
  expect(status).toBe(1);
});

test("it skips what is proven untracked, built in, silenced, ignored or installed", () => {
  const lost = "export default (log) => log.info();";
  const { stdout, status } = check({
    "src/main.tsx": `${HEADER}import lib from "lib"; import util from "node:util";
      console.info("a"); globalThis.console.info(); ({ info() {} }).info(); lib.info(); util.info(); ((c: Console) => c.info())();
      const kept = useCallback(note, []), alias = note; kept("b"); ((f: typeof note) => f("c"))(note);
      (log) => log.info(); // callsite-ignore
      // callsite-ignore: it is a mock
      ["d"].forEach(note);`,
    ...{
      ".gitignore": "dist/\n*.gen.js",
      "src/.gitignore": "old.js",
      "dist/a.js": lost,
      "src/a.gen.js": lost,
      "src/old.js": lost,
    },
    "node_modules/lib/index.js": lost,
    "node_modules/lib/index.d.ts": "declare const lib: { info(): void }; export default lib;",
  });
  expect([stdout, status]).toEqual(["filled 2 of 2\n", 0]);
});

test("it takes paths and --json, and reports a file that it cannot parse", () => {
  const files = {
    "src/a.vue": `<script>${HEADER}(l) => l.info()</script>`,
    "src/b.ts": `${HEADER}note(`,
    "other/c.ts": "(l) => l.info()",
  };
  const { stdout, status } = check(files, "src", "--json");
  expect([JSON.parse(stdout), status]).toMatchObject([
    {
      findings: [
        { file: "src/a.vue", line: 2, column: 10, kind: "call", cure: "annotate l" },
        { file: "src/b.ts", line: 2, kind: "error" },
      ],
      filled: 0,
      total: 1,
    },
    1,
  ]);
  expect(check({}, "nowhere")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("cannot read nowhere"),
  });
});

(process.platform === "linux" ? test : test.skip)("it shows progress on a terminal", () => {
  const command = `"${process.execPath}" "${REPO}/dist/hosts/cli/index.js" check`;
  const { stdout } = spawnSync("script", ["-qec", command, "/dev/null"], {
    cwd: project({ "log.ts": LOG }),
    encoding: "utf8",
  });
  expect(stdout).toBe("\r\x1b[Kchecking file 1 of 1\r\x1b[Kfilled 0 of 0\r\n");
});
