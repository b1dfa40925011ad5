// After any series of edits, an index that has lived through them answers as a new one with no cache does.
const fs = require("node:fs");
const fc = require("fast-check");
const { REPO, project, write } = require("../support/project");
const { jobOf } = require(`${REPO}/dist/drivers/job`);
const { transform } = require(`${REPO}/dist/drivers/text`);
const { Readers } = require(`${REPO}/dist/hosts/readers`);
const { Index } = require(`${REPO}/dist/reach`);

const note = (params) =>
  `import { caller } from "callsite.macro"; export const note = (${params}site = caller()) => site;`;
const NOTES = [
  note(""),
  note("a, "),
  note("a, b, "),
  "export const note = (data) => data;",
  undefined,
];

/** The texts that each file may have. With `undefined` it is deleted. */
const VERSIONS = {
  "a/index.ts": NOTES,
  "a.ts": [undefined, ...NOTES],
  "b.ts": NOTES,
  "inner.ts": [
    'export * from "./a";',
    'export * from "./b";',
    'export { note } from "@/b";',
    "export {};",
    undefined,
  ],
  "barrel.ts": [
    'export * from "./inner";',
    'export { note } from "./a";',
    `export * from "./inner"; ${note("c, ")}`,
  ],
  "log.ts": [
    'import { note } from "./barrel"; export const log = { note };',
    'import * as log from "./b"; export { log };',
  ],
  // With "./c" there is a plain script, whose types say how it takes its site unless it has macros itself.
  "c.js": ["export const note = (...args) => args;", note("a, ")],
  "c.d.ts": [
    'export declare function note(site?: import("callsite.macro").Caller): void;',
    undefined,
  ],
  "deep/tsconfig.json": [undefined, { compilerOptions: { paths: { "@/b": ["../c.js"] } } }],
  "deep/er/far.ts": ['export { note } from "@/b";'],
  "tsconfig.json": ["./*", "./a/*"].map((path) => ({
    compilerOptions: { paths: { "@/*": [path] } },
  })),
  "node_modules/.cache/callsite.macro": [undefined],
};
const CALLERS = {
  "one.ts": 'import { note } from "./barrel"; note();',
  "two.ts": 'import { log } from "./log"; log.note();',
  "three.ts": 'import { note } from "./a"; note();',
  "four.ts": 'import { note } from "./c"; note();',
  "five.ts": 'import { note } from "./deep/er/far"; note();',
};

const edit = fc.oneof(
  ...Object.entries(VERSIONS).map(([file, texts]) =>
    fc.tuple(fc.constant(file), fc.constantFrom(...texts)),
  ),
);

const jobsOf = (root) =>
  Object.entries(CALLERS).map(([file, code]) => jobOf(`${root}/${file}`, code, { root }));
const shown = ({ output, fingerprint }) => [output?.code, fingerprint];

function coldOutputsOf(root) {
  process.env.CALLSITE_DISABLE_CACHE = "1";
  try {
    const index = new Index();
    return jobsOf(root).map((job) => shown(transform(job, { index })));
  } finally {
    delete process.env.CALLSITE_DISABLE_CACHE;
  }
}

/** Compiles every file again after each edit. */
function compilingAll(index, tell) {
  return (jobs) => (tell?.(index), jobs.map((job) => shown(transform(job, { index }))));
}

/** Keeps each file's output, as a dev server does, until the record says that it is stale. */
function compilingStale(tell) {
  const readers = new Readers();
  const kept = new Map();
  return async (jobs, path, isEdit) => {
    tell(readers, path, isEdit);
    for (const id of await readers.takeStale(undefined)) kept.delete(id);
    for (const job of jobs.filter(({ filename }) => !kept.has(filename))) {
      const result = transform(job, readers);
      readers.remember(job, result);
      kept.set(job.filename, shown(result));
    }
    return jobs.map(({ filename }) => kept.get(filename));
  };
}

test.each([
  ["an index that is told of nothing", () => compilingAll(new Index())],
  [
    "an index that is told that something has changed",
    () => compilingAll(new Index(true), (index) => index.refresh(true)),
  ],
  [
    "a server that is told of each file",
    () => compilingStale((readers, path, isEdit) => readers.noteChange(path, isEdit)),
  ],
  ["a server that looks for changes", () => compilingStale((readers) => readers.noteAnyChange())],
])("%s", async (_, start) => {
  const firsts = Object.entries(VERSIONS).flatMap(([file, [text]]) => (text ? [[file, text]] : []));
  const root = project({ ...Object.fromEntries(firsts), ...CALLERS });
  const outputsOf = start();
  const seen = new Set();
  for (const [file, text] of fc.sample(fc.noBias(edit), { seed: 34, numRuns: 150 })) {
    const path = `${root}/${file}`;
    const isEdit = text !== undefined && fs.existsSync(path);
    if (text === undefined) fs.rmSync(path, { recursive: true, force: true });
    else write(root, { [file]: text });
    const outputs = await outputsOf(jobsOf(root), path, isEdit);
    expect([file, text, outputs]).toEqual([file, text, coldOutputsOf(root)]);
    seen.add(String(outputs));
  }
  expect(seen.size).toBeGreaterThan(15);
});
