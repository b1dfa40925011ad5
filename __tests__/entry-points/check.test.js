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
export const e = (yes) => (yes ? logger : { info(text, user) {} }).info("e");
class Quiet extends Logger { info(text, more?) {} } export const f = (log: Logger) => log.info("f");`;
  const { stdout, status } = check({
    "src/main.ts": main,
    "src/apart.js": "export default ({ log }) => log.info();",
  });
  expect(stdout.split("\n")).toEqual([
    "src/apart.js:1:33: the parameter log has no type; pass here() as its site",
    "src/main.ts:3:31: the parameter log has no type; annotate log",
    "src/main.ts:4:36: the type of Log.info has no site parameter; add the parameter site?: Caller to Log.info",
    "src/main.ts:5:54: the type of log names no class or interface; give log a type that does",
    "src/main.ts:5:71: nothing proves what get() gives; annotate the result of get, or a variable that holds it",
    "src/main.ts:6:15: note is passed as a value, so its calls get the unknown site; call it from an arrow, as in (x) => note(x)",
    "src/main.ts:6:22: note is called through .call; call it directly, or pass here() as its site",
    expect.stringMatching(/^src\/main.ts:7:68: .* may be one of several functions/),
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
        { file: "src/a.vue", line: 2, column: 10, kind: "call", cure: "pass here() as its site" },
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

test.each([
  ["a.ts", `${IMPORT}[1].map(dump)`, "dump must be called"],
  ["a.ts", "export const a = (;", "Unexpected token"],
  [
    "a.vue",
    `<script setup>${IMPORT}</script><template>{{ dump(1) }}</template>`,
    "dump is a macro",
  ],
  ["a.ts", `${IMPORT}dump(1)`, 'the option dump is "error"'],
])("a file that would fail the build is listed: %s %s", (file, code, reason) => {
  const { stdout, status } = check({
    [file]: code,
    "package.json": { babelMacros: { callsite: { dump: "error" } } },
  });
  expect([stdout, status]).toEqual([
    expect.stringMatching(new RegExp(`^${file}:\\d+:\\d+: .*${reason}.*\\nfilled`)),
    1,
  ]);
});

describe("each miss is listed, and its cure fills it", () => {
  const IMPORTS = `import { caller, callerOf, here, type Caller } from "callsite.macro"; import { Logger, logger, note } from "./log"; import { createElement } from "react"; import { inject, route, type Request } from "web"; const Row = ({ at = caller() }) => <i />;\n`;
  const HOLDER = "{ say(text: string, site?: Caller): void }";
  const FN = "(text, site = caller()) => {}";
  const pasted = (cure) => /as in (.*)/.exec(cure)[1];
  const byVariable = (receiver, around) => [
    around(`${receiver}.info("x")`),
    /const log: Logger = /,
    (cure) => around(`${pasted(cure)}; log.info("x")`),
  ];
  const byArrow = (value, around, cure = /\(x\) => logger.info\(x\)$/) => [
    around(value),
    cure,
    (given) => around(pasted(given)),
  ];
  const byEdit = (code, cure, from, to) => [code, cure, () => code.replace(from, to)];
  const component = (open, close, use) => [
    `${open}import { note } from "./log"; const say = () => 1;${close}${use}`,
    /from a function in the script/,
    () =>
      `${open}import { note } from "./log"; const say = () => note("x");${close}${use.replace("note", "say")}`,
  ];

  const MISSES = {
    "request.tsx": byVariable("req.log", (use) => `(req: Request) => { ${use} }`),
    "augmented.tsx": byVariable("req.own", (use) => `(req: Request) => { ${use} }`)
      .with(1, /const own: Logger = req.own/)
      .with(2, (cure) => `(req: Request) => { ${pasted(cure)}; own.info("x") }`),
    "context.tsx": byVariable("ctx.log", (use) => `route(({ ctx }) => { ${use} })`),
    "get.tsx": byVariable('c.get("log")', (use) => `route((c) => { ${use} })`),
    "inject.tsx": byVariable("inject(Logger)", (use) => use),
    "variable.tsx": [
      'const log = inject(Logger); log.info("x")',
      /const log: Logger = inject/,
      (cure) => `${pasted(cure)}; log.info("x")`,
    ],
    "parameter.tsx": byEdit('(log) => log.info("x")', /annotate log/, "(log)", "(log: Logger)"),
    "any.tsx": byEdit('(log: any) => log.info("x")', /give log a type/, "any", "Logger"),
    "result.tsx": byEdit(
      '(get: () => any) => get().info("x")',
      /annotate the result/,
      "any",
      "Logger",
    ),
    "unmarked.tsx": byEdit(
      '(log: { info(text): void }) => log.info("x")',
      /add the parameter/,
      "text",
      "text, site?: Caller",
    ),
    "choice.tsx": byEdit(
      'const say = route() ? note : (text, user) => {}; say("x")',
      /same parameters/,
      "user",
      "site = caller()",
    ),
    "override.tsx": byEdit(
      'class Own extends Logger { info(text, user) {} } (log: Logger) => log.info("x")',
      /same position/,
      "user",
      "site = caller(), user",
    ),
    "key.tsx": [
      '(level: string) => logger[level]("x")',
      /a type such as "info"/,
      (cure) => `(level: ${/as (.*)/.exec(cure)[1]}) => logger[level]("x")`,
    ],
    "tag.tsx": ["note`x`", /use callerOf/, () => "((...args) => callerOf(args))`x`"],
    "element.tsx": byEdit(
      "const Cell = (props, at = caller()) => null; <Cell />",
      /as a prop/,
      "props, at = caller()",
      "{ at = caller() }",
    ),
    "call.tsx": byEdit('note.call(null, "x")', /call it directly/, ".call(null, ", "("),
    "property.tsx": byArrow(
      "logger.info",
      (value) => `export const options = { onError: ${value} }`,
    ),
    "option.tsx": byArrow("logger.info", (value) => `route({ onError: ${value} })`),
    "bound.tsx": byArrow("logger.info.bind(logger)", (value) => `route().catch(${value})`),
    "create.tsx": byArrow(
      "Row",
      (value) => `createElement(${value})`,
      /\(props\) => <Row {...props} \/>/,
    ),
    "prop.tsx": byArrow(
      "Row",
      (value) => `<route.Route component={${value}} />`,
      /<Row {...props}/,
    ),
    "inline.tsx": [`route(${FN})`, /name it/, () => `const own = ${FN}; route((x) => own(x))`],
    "body.tsx": [
      "const Cell = (props) => { const { at = caller() } = props }; <Cell />",
      /move it to the parameters/,
      () => "const Cell = ({ at = caller() }) => {}; <Cell />",
    ],
    "loop.tsx": byEdit(
      `const log = {}; for (const level of ["say"]) log[level] = ${FN}; log.say("x")`,
      /annotate what holds it/,
      "log =",
      `log: ${HOLDER} =`,
    ),
    "factory.tsx": byEdit(
      `const make = () => ${FN}, log = {}; for (const level of ["say"]) log[level] = make(); log.say("x")`,
      /annotate what holds it/,
      "log =",
      `log: ${HOLDER} =`,
    ),
    "entries.tsx": byEdit(
      `const log = Object.fromEntries(["say"].map((level) => [level, ${FN}])); log.say("x")`,
      /annotate what holds it/,
      "log =",
      `log: ${HOLDER} =`,
    ),
    "reduce.tsx": byEdit(
      `const log = ["say"].reduce((all, level) => ({ ...all, [level]: ${FN} }), {}); log.say("x")`,
      /annotate what holds it/,
      "log =",
      `log: ${HOLDER} =`,
    ),
    "assign.tsx": byEdit(
      `const log = Object.assign(() => {}, { tell: ${FN} });`,
      /annotate what holds it/,
      /log =(.*)/,
      `log: ${HOLDER.replace("say", "tell")} =$1 log.tell("x")`,
    ),
    "global.ts": [
      'appLog.info("x")',
      /import it/,
      () => 'import { logger as appLog } from "./log"; appLog.info("x")',
    ],
    "automatic.ts": ['note("x")', /import it/, () => 'import { note } from "./log"; note("x")'],
    "template.vue": component(
      "<script setup>",
      "</script>",
      `<template><a @click="note('x')" /></template>`,
    ),
    "template.svelte": component("<script>", "</script>", "<a onclick={note}></a>"),
    "template.astro": component("---\n", "\n---\n", "<p>{note('x')}</p>"),
    // These have no proof, and are cured by a site that is given by hand.
    "typed.js": byEdit(
      'import { here } from "callsite.macro"; /** @param {import("./log").Logger} log */ (log) => log.info("x")',
      /pass here/,
      '"x"',
      '"x", here()',
    ),
    "decorated.tsx": byEdit(
      'class Own { @route info(text, site = caller()) {} } new Own().info("x")',
      /pass here/,
      '"x"',
      '"x", here()',
    ),
  };
  const AROUND = {
    "src/ambient.d.ts":
      'import type { Logger } from "./log"; declare global { var appLog: Logger } declare module "web" { interface Request { own: Logger } }',
    "node_modules/web/index.js": "",
    "node_modules/web/index.d.ts":
      "export interface Request { own: { info(): void } } export declare function inject(key: unknown): any; export declare function route(...all: any[]): any;",
  };
  const reportOn = (texts) => {
    const files = texts.map(([file, code]) => [
      `src/${file}`,
      (file.endsWith(".tsx") ? IMPORTS : "") + code,
    ]);
    return JSON.parse(check({ ...AROUND, ...Object.fromEntries(files) }, "--json").stdout);
  };

  test("all of them", () => {
    const all = Object.entries(MISSES);
    const { findings } = reportOn(all.map(([file, [code]]) => [file, code]));
    const cures = all.map(([file]) => [
      file,
      findings
        .filter((one) => one.file === `src/${file}`)
        .map(({ cure }) => cure)
        .slice(0, 1),
    ]);
    expect(cures).toEqual(all.map(([file, [, cure]]) => [file, [expect.stringMatching(cure)]]));
    const cured = reportOn(all.map(([file, [, , apply]], i) => [file, apply(cures[i][1][0])]));
    expect(cured).toEqual({ findings: [], filled: all.length - 2, total: all.length - 2 });
  });
});

describe("with several mistakes in one file", () => {
  const findingsOf = (code, callsite = {}) => {
    const root = project({
      "package.json": { name: "shop", babelMacros: { callsite } },
      "a.ts": IMPORT + code,
    });
    return require("../../dist/check").check([`${root}/a.ts`], () => {}).findings;
  };

  test("each forbidden dump is listed", () => {
    const findings = findingsOf("dump(1);\ndump(2);\ndump.time(3);", { dump: "error" });
    expect(findings.map(({ line, kind }) => `${kind} ${line}`)).toEqual([
      "error 2",
      "error 3",
      "error 4",
    ]);
    expect(findings[0].cure).toBe('remove the call, or set the option to "strip"');
  });

  test("and so is each other error, once", () => {
    const code =
      '[1].map(dump);\nfunction f(site = caller("no")) {}\nsourceText();\ncallerOf(x);\nconst g = here;';
    expect(findingsOf(code).map(({ line }) => line)).toEqual([2, 3, 4, 5, 6]);
  });

  test("what a built-in passes to a callback is not listed", () => {
    const code =
      "export const log2 = { error(site = caller()) {} };\nnew ReadableStream({ start(c) { c.error(1) } });\n((d) => d.error(1))(x);";
    expect(findingsOf(code).map(({ line }) => line)).toEqual([4]);
  });
});
