// A survey says that nothing is tracked only where the index would find every caller clear.
const fs = require("node:fs");
const { REPO, project } = require("../support/project");
const { DEFAULT_SETTINGS } = require(`${REPO}/dist/hosts/next/settings`);
const { tracksNothing } = require(`${REPO}/dist/hosts/next/survey`);
const { Index } = require(`${REPO}/dist/reach`);
const { jobOf } = require(`${REPO}/dist/drivers/job`);
const { transform } = require(`${REPO}/dist/drivers/text`);

const CHECK = 'import { caller } from "callsite.macro"; export function check(site = caller()) {}';
const PLAIN =
  'import { dump, type Site } from "callsite.macro"; export const check = () => dump(1);';
const TYPES = 'export declare function check(site?: import("callsite.macro").Caller): void;';

/** Each has the specifier by which web/app/page.ts gets `check`, the file that declares it, and other files. */
test.each([
  ["beside it", "./lib", "web/app/lib.ts"],
  ["in a hidden folder", "../.made/lib", "web/.made/lib.ts"],
  ["that is a hidden folder's index", "../.made", "web/.made/index.ts"],
  ["above the application", "../../lib", "lib.ts"],
  ["behind a link", "./linked.js", "lib.ts"],
  ["in a linked folder", "./shared", "shared/index.ts"],
  ["in a workspace", "shared", "shared/lib.ts", { "shared/index.ts": 'export * from "./lib";' }],
  [
    "by the tsconfig's paths",
    "~lib",
    "lib.ts",
    { "web/tsconfig.json": { compilerOptions: { paths: { "~lib": ["../lib.ts"] } } } },
  ],
  [
    "by the option alias",
    "~lib",
    "lib.ts",
    {
      "web/package.json": {
        name: "web",
        babelMacros: { callsite: { alias: { "~lib": "../lib" } } },
      },
    },
  ],
  [
    "in a package that another passes on",
    "p",
    "node_modules/q/index.d.ts",
    {
      "node_modules/p/index.js": "",
      "node_modules/p/index.d.ts": 'export * from "q";',
      "node_modules/q/index.js": "",
    },
  ],
])("a function %s", (_, specifier, file, others = {}) => {
  const page = `import { check } from "${specifier}"; check();`;
  const isTypes = file.endsWith(".d.ts");
  const answers = (
    isTypes ? [TYPES, "export declare function check(): void;"] : [CHECK, PLAIN]
  ).map((text) => {
    const root = project({ "web/app/page.ts": page, [file]: text, ...others });
    fs.symlinkSync(`${root}/lib.ts`, `${root}/web/app/linked.ts`);
    for (const link of ["web/app/shared", "node_modules/shared"])
      fs.symlinkSync(`${root}/shared`, `${root}/${link}`);
    const { output } = transform(jobOf(`${root}/web/app/page.ts`, page, { root }), {
      index: new Index(),
    });
    return {
      isFilled: !!output,
      tracksNothing: tracksNothing(`${root}/web`, ".next", {}, DEFAULT_SETTINGS),
    };
  });
  expect(answers).toEqual([
    { isFilled: true, tracksNothing: false },
    { isFilled: false, tracksNothing: true },
  ]);
});

test.each([
  'export type { Caller } from "callsite.macro";',
  'export * from "callsite.macro";',
  'import { currentFunction } from "callsite.macro";',
  'import * as all from "callsite.macro"; all.caller();',
  'const { caller } = require("callsite.macro");',
])("%s may track", (code) =>
  expect(tracksNothing(project({ "a.ts": code }), ".next", {}, DEFAULT_SETTINGS)).toBe(false),
);

test("the option crossFile: true turns the survey off", () =>
  expect(tracksNothing(project(), ".next", { crossFile: true }, DEFAULT_SETTINGS)).toBe(false));
