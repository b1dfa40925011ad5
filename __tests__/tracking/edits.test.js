// After any series of edits, an index that has lived through them answers as a new one with no cache does.
const fs = require("node:fs");
const fc = require("fast-check");
const { REPO, project, write } = require("../support/project");
const { jobOf } = require(`${REPO}/dist/drivers/job`);
const { transform } = require(`${REPO}/dist/drivers/text`);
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
  "tsconfig.json": ["./*", "./a/*"].map((path) => ({
    compilerOptions: { paths: { "@/*": [path] } },
  })),
  "node_modules/.cache/callsite.macro": [undefined],
};
const CALLERS = {
  "one.ts": 'import { note } from "./barrel"; note();',
  "two.ts": 'import { log } from "./log"; log.note();',
  "three.ts": 'import { note } from "./a"; note();',
};

const edit = fc.oneof(
  ...Object.entries(VERSIONS).map(([file, texts]) =>
    fc.tuple(fc.constant(file), fc.constantFrom(...texts)),
  ),
);

function outputsOf(root, index) {
  return Object.entries(CALLERS).map(([file, code]) => {
    const { output, fingerprint } = transform(jobOf(`${root}/${file}`, code, { root }), { index });
    return [output?.code, fingerprint];
  });
}

function coldOutputsOf(root) {
  process.env.CALLSITE_DISABLE_CACHE = "1";
  try {
    return outputsOf(root, new Index());
  } finally {
    delete process.env.CALLSITE_DISABLE_CACHE;
  }
}

test.each([
  ["is told of nothing", () => new Index(), () => {}],
  ["is told that something has changed", () => new Index(true), (index) => index.refresh(true)],
  [
    "is told of each file",
    () => new Index(true),
    (index, path, isEdit) => (isEdit && index.edited(path)) || index.reset(),
  ],
])("an index that %s", (_, make, tell) => {
  const firsts = Object.entries(VERSIONS).flatMap(([file, [text]]) => (text ? [[file, text]] : []));
  const root = project({ ...Object.fromEntries(firsts), ...CALLERS });
  const index = make();
  const seen = new Set();
  for (const [file, text] of fc.sample(fc.noBias(edit), { seed: 34, numRuns: 150 })) {
    const path = `${root}/${file}`;
    const isEdit = text !== undefined && fs.existsSync(path);
    if (text === undefined) fs.rmSync(path, { recursive: true, force: true });
    else write(root, { [file]: text });
    tell(index, path, isEdit);
    const outputs = outputsOf(root, index);
    expect([file, text, outputs]).toEqual([file, text, coldOutputsOf(root)]);
    seen.add(String(outputs));
  }
  expect(seen.size).toBeGreaterThan(15);
});
