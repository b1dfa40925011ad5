// Next runs a loader again only where it must, and is never stale.
const fs = require("node:fs");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { REPO, write } = require("../support/project");
const { app, eventually, serve, sh, textsIn, watcherTest } = require("./support/hosts");
const { UNMINIFIED, route } = require("./support/next");
const { note, noted } = require("./support/notes");
const { Pages } = require("./support/pages");

/** Or Next's first build would write one, on which webpack's cache depends. */
const TSCONFIG = fs.readFileSync(`${REPO}/examples/next/tsconfig.json`, "utf8");

const CONFIG = `import { withCallsite } from "callsite.macro/next";
  const counts = import.meta.dirname + "/counts.cjs";
  export default withCallsite({
    typescript: { ignoreBuildErrors: true },
    turbopack: { rules: { "*.ts": { condition: { not: "foreign" }, loaders: [counts] } } },
    webpack: (config, { dir }) => (config.module.rules.push({ test: /\\.ts$/, include: dir, loader: counts }), (${UNMINIFIED})(config)),
  });`;

function countingApp(files, warm) {
  const root = app(
    {
      "next.config.mjs": CONFIG,
      "tsconfig.json": TSCONFIG,
      "counts.cjs": `module.exports = function (code) {
      require("fs").appendFileSync(__dirname + "/runs/all.txt", require("path").basename(this.resourcePath) + "\\n");
      return code;
    };`,
      "lib/note.ts": note(0),
      "lib/all.ts": 'export * from "./note"; export * from "./plain";',
      "lib/plain.ts": 'import "./effect"; export const plain = 1;',
      "lib/effect.ts": "export {};",
      "lib/caller.ts": 'import { note } from "./all"; export const called = () => note();',
      "app/result/route.ts": route('import { called } from "../../lib/caller";', "called()"),
      ...files,
    },
    { warm },
  );
  for (const folder of ["node_modules", "runs"]) fs.mkdirSync(`${root}/${folder}`);
  /** The files that the user's loader has run on since this was last called. */
  const takeRuns = () => {
    const text = fs.existsSync(`${root}/runs/all.txt`)
      ? fs.readFileSync(`${root}/runs/all.txt`, "utf8")
      : "";
    fs.rmSync(`${root}/runs/all.txt`, { force: true });
    return [...new Set(text.split("\n"))].sort().join(" ").trim();
  };
  return { root, takeRuns };
}

// This goes first, on a cold cache. On a warm one, Turbopack begins by running again what an earlier build had.
test("a build that tracks nothing fills the first function that is tracked, and warns of one that it cannot see", () => {
  const { root } = countingApp(
    {
      "lib/note.ts":
        'import { here } from "callsite.macro"; export const note = () => "line " + here().line;',
    },
    "--turbopack",
  );
  const build = (files = {}) => (write(root, files), sh(root, "next build"));
  const result = () => textsIn(`${root}/.next/server`, /result\.body$/)[0];
  // Our loader leaves a receipt for each file that it is given.
  const compiled = () =>
    textsIn(`${root}/.next/cache/callsite.macro/production/receipts`, /^\w+$/)
      .map((text) => path.basename(JSON.parse(text).path))
      .filter((name) => name.endsWith(".ts"));
  build();
  expect([result(), compiled()]).toEqual(["line 1", ["note.ts"]]);

  const hidden = {
    "next.config.mjs": fs
      .readFileSync(`${root}/next.config.mjs`, "utf8")
      .replace(
        "const settled",
        'given.turbopack.resolveAlias = { hidden: "./.hidden/note.ts" }; const settled',
      ),
    ".hidden/note.ts": note(0),
    "lib/effect.ts": 'import "hidden";',
    "lib/caller.ts":
      'import "./effect"; import { note } from "./all"; export const called = () => note();',
  };
  expect(build(hidden)).toMatch(/hidden.note.ts may ask for its caller.*crossFile: true/);

  expect(build({ "lib/note.ts": note(1) })).not.toContain("crossFile");
  expect([result(), compiled()]).toEqual([noted(1), expect.arrayContaining(["caller.ts"])]);
});

describe.each(["--turbopack", "--webpack"])("with %s", (bundler) => {
  test("a build runs loaders only on files whose text or fingerprint has changed, also when our cache is lost", () => {
    const { root, takeRuns } = countingApp({}, bundler);
    const build = (files = {}, ...lost) => {
      write(root, files);
      for (const cache of lost) fs.rmSync(`${root}/${cache}`, { recursive: true, force: true });
      sh(root, `next build ${bundler}`);
      return [textsIn(`${root}/.next/server`, /result\.body$/)[0], takeRuns()];
    };
    build();
    expect(build({ "lib/note.ts": note(1) }, "node_modules/.cache")).toEqual([
      noted(1),
      "caller.ts note.ts",
    ]);
    expect(build({ "lib/note.ts": note(1, "a") })).toEqual([noted(1, "a"), "note.ts"]);
  });

  watcherTest(
    "the dev server does so too, through a series of edits, and after one that is made while it is down",
    async () => {
      const pages = new Pages();
      const { root, takeRuns } = countingApp(pages.files);
      const start = () => serve(root, `next dev ${bundler} -H 127.0.0.1 -p PORT`);
      let server = await start();
      const after = async (files, expected) => {
        write(root, files);
        await sleep(1000);
        await eventually(async () => expect(await server.get("/result")).toBe(expected), 30);
        await sleep(500);
        return takeRuns();
      };
      await after({}, noted(0));
      await after({ "lib/note.ts": note(0, "first") }, noted(0, "first"));
      expect(await after({ "lib/note.ts": note(0, "a") }, noted(0, "a"))).toBe("note.ts");
      expect(await after({ "lib/note.ts": note(1) }, noted(1))).toBe("caller.ts note.ts");
      expect(server.output).not.toMatch(/to settle|callsite\.macro: (?!note .* wrong parameter)/);

      await pages.expectFresh(root, server, bundler === "--webpack" ? 4 : 24);
      await after({ "lib/note.ts": note(1) }, noted(1));
      await server.stop("SIGINT");

      write(root, { "lib/note.ts": note(2) });
      server = await start();
      expect(await server.get("/result")).toBe(noted(2));
    },
  );
});

test("a static export with a distDir keeps its cache, also when it is built from the folder above", () => {
  const { root, takeRuns } = countingApp(
    {
      "next.config.mjs": CONFIG.replace(
        "typescript:",
        'output: "export", distDir: "dist", typescript:',
      ),
      "lib/caller.ts": 'import { note } from "./note"; export const called = () => note();',
    },
    "--turbopack",
  );
  const build = () => (sh(root, `cd .. && next build ${root}`), takeRuns());
  expect([build(), build()]).toEqual([expect.stringContaining("caller.ts"), ""]);
});

describe.each([
  ["with events", ""],
  ["with none", "--require ./deaf.cjs"],
])("Turbopack's dev server, %s", (_, flag) => {
  watcherTest("is fresh after its ledger, or a hidden folder, is deleted", async () => {
    const { root } = countingApp({
      "deaf.cjs":
        'require("fs").watch = () => Object.assign(new (require("events"))(), { close() {} });',
      ".made/note.ts": note(0),
      "lib/note.ts": 'export * from "../.made/note";',
    });
    const server = await serve(
      root,
      `NODE_OPTIONS="$NODE_OPTIONS ${flag}" next dev -H 127.0.0.1 -p PORT`,
    );
    for (const [count, lost] of ["none", ".next/cache", "none", ".made", "none"].entries()) {
      fs.rmSync(`${root}/${lost}`, { recursive: true, force: true });
      write(root, { ".made/note.ts": note(count) });
      await eventually(async () => expect(await server.get("/result")).toBe(noted(count)), 30);
    }
  });
});
