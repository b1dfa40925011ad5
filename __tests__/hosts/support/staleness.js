// A caller that never changes, and the edits to other files that must change its output.
const fs = require("node:fs");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { write } = require("../../support/project");
const { eventually } = require("./hosts");

const IMPORT = 'import { caller, type Caller } from "callsite.macro";\n';
const note = (tag, params) =>
  `${IMPORT}export const note = (text: string, ${params}site = caller()) => "${tag}" + site.line;`;
const types = (params) => `${IMPORT}export interface Log { info(${params}site?: Caller): number }`;

const untracked = (tag) => `export const note = (...args: unknown[]) => "${tag}" + args.length;`;

/**
 * `~` is the host's alias for src. No host's module graph holds types.ts. Both callers start out
 * clear. `info` is made from text, since a function in view that reads its arguments gets no site.
 */
const FILES = {
  "src/note.ts": untracked("plain"),
  "src/other.ts": note("d", "a = 1, b = 2, c = 3, "),
  "src/barrel.ts": 'export { note } from "./note";',
  "src/types.ts": "export interface Log { info(): number }",
  "src/noted.ts": 'import { note } from "~/barrel";\n\n\nexport const noted = () => note("x");',
  "src/counted.ts": `import type { Log } from "./types";
const count = (log: Log) => log.info();
export const counted = () => count({ info: Function("return arguments.length") as any });`,
  "src/result.ts": `import { noted } from "./noted"; import { counted } from "./counted";
export const result = () => noted() + " " + counted();`,
};

const EDITS = [
  ["as it starts", {}, "plain1 0"],
  ["tracked behind the barrel", { "src/note.ts": note("a", "") }, "a4 0"],
  ["a type is marked", { "src/types.ts": types("") }, "a4 1"],
  ["a new parameter", { "src/note.ts": note("b", "added = 0, ") }, "b4 1"],
  ["untracked", { "src/note.ts": untracked("again") }, "again1 1"],
  ["the barrel points elsewhere", { "src/barrel.ts": 'export { note } from "./other";' }, "d4 1"],
  ["only a type changes", { "src/types.ts": types("added?: 1, ") }, "d4 2"],
  ["consulted files are deleted", null, "d4 0"],
];

/** `observe` gives `result()`. If it is `live`, it may take a moment to notice an edit. */
async function expectFresh(root, observe, { live = false, afterDeleting = {} } = {}) {
  for (const [edit, files, expected] of EDITS) {
    if (live) await sleep(500); // a watcher that has only just started, or fired, may miss an edit
    if (!files) for (const file of ["types.ts", "note.ts"]) fs.rmSync(path.join(root, "src", file));
    write(root, files ?? afterDeleting);
    await eventually(
      async () => expect(`${edit}: ${await observe()}`).toBe(`${edit}: ${expected}`),
      live ? 30 : 0,
    );
  }
}

/** For test runners: a test that leaves the result in a file, and a way to read it. */
const REPORTS = {
  "result.test.ts": `import { writeFileSync } from "node:fs";
import { result } from "./src/result";
test("result", () => writeFileSync("result.txt", result()));`,
};
const reported = (root) => fs.readFileSync(path.join(root, "result.txt"), "utf8");

module.exports = { FILES, REPORTS, expectFresh, reported };
