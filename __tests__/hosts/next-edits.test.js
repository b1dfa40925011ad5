// Builds of an application in web/, from the folder above, whose callers lie beside it as in a workspace.
const fs = require("node:fs");
const fc = require("fast-check");
const { write } = require("../support/project");
const { app, sh, textsIn } = require("./support/hosts");
const { configWith, route } = require("./support/next");
const { IMPORT, note, noted } = require("./support/notes");

const PLAIN = "export const note = (...args) => `given ${args.length}`;";
const types = (params) => `export interface Log { info(${params}): number }`;
const MARK = 'site?: import("callsite.macro").Caller';

/** The texts that each file may have, and what the program makes of each. With `undefined` it is deleted. */
const NOTES = [[PLAIN, "given 0"], ...[0, 1, 2].map((count) => [note(count), noted(count)])];
const VERSIONS = {
  "src/a/index.ts": NOTES,
  "src/a.ts": [[undefined], ...NOTES],
  "src/b.ts": NOTES,
  "src/barrel.ts": [
    ['export * from "./a";', "a"],
    ['export { note } from "./b";', "b"],
  ],
  "src/types.ts": [
    [types(""), 0],
    [types(MARK), 1],
    [types(`added?: 1, ${MARK}`), 2],
  ],
};
const CALLERS = {
  "src/noted.ts": 'import { note } from "~/barrel"; export const noted = () => note();',
  // `info` is made from text, since a function in view that reads its arguments gets no site.
  "src/counted.ts": `import type { Log } from "./types"; const count = (log: Log) => log.info();
    export const counted = () => count({ info: Function("return arguments.length") as any });`,
  "web/app/result/route.ts": route(
    'import { noted } from "../../../src/noted"; import { counted } from "../../../src/counted";',
    'noted() + " " + counted()',
  ),
};

const [OURS, NEXTS, LEDGER] = ["node_modules", "web/.next/cache", "web/.next/cache/callsite.macro"];

test("after any edit, and with any cache lost or put back, a build gives what a cold one would", () => {
  const root = app(
    {
      "web/next.config.mjs": configWith(`{
        typescript: { ignoreBuildErrors: true }, turbopack: { resolveAlias: { "~/barrel": "../src/barrel.ts" } } }`)[
        "next.config.mjs"
      ],
      "web/first.ts": note(0),
      "web/app/first/route.ts": route("", '"first"'),
    },
    { warm: "web" },
  );
  fs.mkdirSync(`${root}/node_modules`);
  const meanings = {};
  const edit = (file, version) => {
    const [text, meaning] = VERSIONS[file][version % VERSIONS[file].length];
    meanings[file] = meaning;
    if (text === undefined) fs.rmSync(`${root}/${file}`, { force: true });
    else write(root, { [file]: text });
  };
  const lose = (cache) => fs.rmSync(`${root}/${cache}`, { recursive: true, force: true });
  const keep = (cache) =>
    sh(root, `mkdir -p kept/${cache} ${cache} && cp -a ${cache}/. kept/${cache}`);
  const restore = (cache) => (lose(cache), sh(root, `cp -a kept/${cache} ${cache}`));
  const expectFresh = (step) => {
    sh(root, "mkdir -p node_modules && next build web");
    const { "src/a.ts": nearer, "src/a/index.ts": a, "src/b.ts": b } = meanings;
    const expected = `${meanings["src/barrel.ts"] === "b" ? b : (nearer ?? a)} ${meanings["src/types.ts"]}`;
    expect([step, ...textsIn(`${root}/web/.next/server`, /result\.body$/)]).toEqual([
      step,
      expected,
    ]);
  };

  // The older node_modules is from before there was any caller.
  sh(root, "next build web");
  keep(OURS);
  write(root, CALLERS);
  for (const file of Object.keys(VERSIONS)) edit(file, file === "src/a/index.ts" ? 1 : 0);
  expectFresh("the callers are added");
  keep(NEXTS);
  restore(OURS);
  edit("src/a/index.ts", 2);
  expectFresh("the first node_modules is back");

  const MISHAPS = [
    () => {},
    () => lose(OURS),
    () => lose(LEDGER),
    () => restore(OURS),
    () => restore(NEXTS),
  ];
  const anEdit = fc.tuple(fc.constantFrom(...Object.keys(VERSIONS)), fc.nat(59));
  const steps = fc.tuple(
    fc.array(anEdit, { minLength: 3, maxLength: 3 }),
    fc.nat(MISHAPS.length - 1),
  );
  for (const step of fc.sample(fc.noBias(steps), { seed: 34, numRuns: 8 })) {
    const [edits, mishap] = step;
    for (const [file, version] of edits) edit(file, version);
    MISHAPS[mishap]();
    expectFresh(step);
  }
});

test("under Turbopack, a workspace's imports follow the application's tsconfig", () => {
  const paths = (more) => ({ compilerOptions: { paths: { "@/*": ["./*"], ...more } } });
  const root = app(
    {
      "ui/tsconfig.json": paths(),
      "ui/lib/utils.ts": `${IMPORT} export const cn = (site = caller()) => "ui";`,
      "ui/button.ts":
        'import { cn } from "@/lib/utils"; import { note } from "only-web"; export const button = () => cn() + note();',
      "web/other.json": paths({ "only-web": ["./lib/note.ts"] }),
      "web/lib/utils.ts": "export const cn = (...parts: unknown[]) => `${parts.length} parts, `;",
      "web/lib/note.ts": note(0),
      "web/app/result/route.ts": route('import { button } from "../../../ui/button";', "button()"),
      "web/next.config.mjs": `import { withCallsite } from "callsite.macro/next";
      export default withCallsite({ typescript: { ignoreBuildErrors: true, tsconfigPath: "other.json" } });`,
    },
    { warm: "web" },
  );
  sh(root, "next build web");
  expect(textsIn(`${root}/web/.next/server`, /result\.body$/)).toEqual(["0 parts, 1"]);
});
