// The index in real hosts: what it fills, what it leaves alone, and what it spares.
const fs = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");
const { write } = require("../support/project");
const { app, eventually, serve, sh, watcherTest } = require("./support/hosts");
const { ALL, FILES } = require("./support/renamed");

const IMPORT = 'import { caller } from "callsite.macro";';

test("vite build gives the same bytes whether or not its resolver is asked about every import", () => {
  const root = app({
    ...FILES,
    "main.ts": 'import { all } from "./all"; import { f } from "./swapped"; console.log(all, f());',
    "swapped.ts": 'export const f = () => "plain";',
    "other.ts": `${IMPORT} export const f = (site = caller()) => site.file;`,
    "vite.config.mjs": `import callsite from "callsite.macro/vite";
      const asks = { name: "asks", enforce: "pre", resolveId() {} };
      export default {
        plugins: [callsite(), process.env.WHOLE && asks],
        resolve: { alias: { "./swapped": import.meta.dirname + "/other.ts" } },
        build: { lib: { entry: "main.ts", formats: ["es"], fileName: () => "main.mjs" } },
      };`,
  });
  const built = (env) => (sh(root, `${env} vite build`), sh(root, "cat dist/main.mjs"));
  expect(built("WHOLE=1")).toBe(built(""));
  expect(sh(root, "node dist/main.mjs")).toContain(`${ALL} main.ts`);
});

test.each(["node20", "next15"])(
  "the Vite of %s pre-bundles what it would without us",
  async (node) => {
    const bundled = async (plugins) => {
      const root = app(
        {
          "index.html": '<script type="module" src="/main.ts"></script>',
          "main.ts": `import type { Db } from "server-db"; import type { Css } from "only-types"; import { used } from "used";
          export const f = (db: Db, css: Css) => used(db.open(), css.get());`,
          "node_modules/server-db/package.json": { name: "server-db" },
          "node_modules/server-db/index.js": 'module.exports = require("./addon.node");',
          "node_modules/server-db/addon.node": Buffer.from([0x7f, 0xff, 0]),
          "node_modules/only-types/package.json": {
            name: "only-types",
            main: "",
            types: "index.d.ts",
          },
          "node_modules/only-types/index.d.ts": "export interface Css { get(): 1 }",
          "node_modules/used/package.json": { name: "used" },
          "node_modules/used/index.js": "exports.used = () => {};",
          "vite.config.mjs": `import callsite from "callsite.macro/vite"; export default { cacheDir: "cache", plugins: [${plugins}] };`,
        },
        { node },
      );
      await (await serve(root, "vite --host 127.0.0.1 --port PORT")).get("/main.ts");
      const metadata = () =>
        JSON.parse(fs.readFileSync(`${root}/cache/deps/_metadata.json`, "utf8"));
      return Object.keys((await eventually(metadata)).optimized);
    };
    expect([await bundled("callsite()"), await bundled("")]).toEqual([["used"], ["used"]]);
  },
);

test("Vite follows the table in a package's browser field", () => {
  const root = app({
    "package.json": { name: "app", browser: { "./log.js": "./log.browser.js" } },
    "log.js": 'export const log = () => "plain";',
    "log.browser.js": `${IMPORT} export const log = (site = caller()) => site.file;`,
    "main.js": 'import { log } from "./log.js"; console.log(log());',
    "vite.config.mjs": `import callsite from "callsite.macro/vite";
      export default { plugins: [callsite()], build: { lib: { entry: "main.js", formats: ["es"], fileName: () => "main.mjs" } } };`,
  });
  expect(sh(root, "vite build --logLevel error && node dist/main.mjs")).toBe("main.js\n");
});

describe("an edit inside a function's body recompiles no other file", () => {
  const note = (body, params = "") =>
    `${IMPORT} export const note = (${params}site = caller()) => ${body};`;
  const files = {
    "note.js": note("1"),
    "caller.js": 'import { note } from "./note.js"; export default note();',
    "main.js": 'import "./caller.js";',
  };
  /** `compiled` gives the files that the host has compiled since it was last called. */
  const script = (setUp) => `import fs from "node:fs"; import path from "node:path";
    const seen = (globalThis.seen = []); ${setUp}
    for (const text of ${JSON.stringify([note("1"), note("2"), note("2", "added, ")])}) {
      await edit(() => fs.writeFileSync("note.js", text));
      console.log(seen.splice(0).map((file) => path.basename(file)).sort().join());
    }
    process.exit();`;
  const EXPECTED = "caller.js,main.js,note.js\nnote.js\ncaller.js,note.js\n";

  test("in Vite's dev server", () => {
    const root = app(files);
    write(root, {
      "run.mjs":
        script(`import { createServer } from "vite"; import callsite from "callsite.macro/vite";
        const counts = { name: "counts", transform: (_, id) => void seen.push(id) };
        const server = await createServer({ plugins: [callsite(), counts], logLevel: "error", server: { middlewareMode: true, ws: false, watch: null, preTransformRequests: false } });
        const { client } = server.environments;
        async function edit(change) {
          change();
          await client.pluginContainer.watchChange(path.resolve("note.js"), { event: "update" });
          client.moduleGraph.onFileChange(path.resolve("note.js"));
          for (const file of ["main", "caller", "note"]) await client.transformRequest("/" + file + ".js");
        }`),
    });
    expect(sh(root, "node run.mjs")).toBe(EXPECTED);
  });

  test("in webpack", () => {
    const root = app(files);
    write(root, {
      "counts.cjs":
        "module.exports = function (code) { seen.push(this.resourcePath); return code; };",
      "run.mjs": script(`import webpack from "webpack";
        const hash = { hash: true };
        const compiler = webpack({ mode: "development", entry: "./main.js", snapshot: { module: hash },
          module: { rules: [{ test: /\\.js$/, use: ["./counts.cjs", "callsite.macro/loader"] }] } });
        const edit = (change) => (change(), compiler.purgeInputFileSystem(), new Promise((done) => compiler.run(done)));`),
    });
    expect(sh(root, "node run.mjs")).toBe(EXPECTED);
  });
});

describe("Vite's dev server follows an import that comes to lead elsewhere", () => {
  const TRACKED = `${IMPORT} export const info = (text, site = caller()) => {};`;
  const PLAIN = "export const info = (text, data) => {};";
  const shared = { "tracked.js": TRACKED, "plain.js": PLAIN };
  const workspace = (to) => ({ "log/package.json": { name: "log", exports: `./${to}.js` } });

  watcherTest.each([
    [
      "#log",
      { ...shared, "package.json": { name: "app", imports: { "#log": "./tracked.js" } } },
      { "package.json": { name: "app", imports: { "#log": "./plain.js" } } },
    ],
    [
      "log",
      { "log/tracked.js": TRACKED, "log/plain.js": PLAIN, ...workspace("tracked") },
      workspace("plain"),
    ],
    ["@/log", { "src/log/index.js": TRACKED }, { "src/log.js": PLAIN }],
  ])("%s", async (specifier, files, change) => {
    const root = app({
      ...files,
      "other.js": "export {};",
      "main.js": `import { info } from "${specifier}"; import "./other.js"; info("x");`,
      "vite.config.mjs": `import callsite from "callsite.macro/vite";
        export default { plugins: [callsite()], resolve: { alias: { "@": import.meta.dirname + "/src" } } };`,
    });
    fs.mkdirSync(`${root}/node_modules`);
    fs.symlinkSync(`${root}/log`, `${root}/node_modules/log`);
    const server = await serve(root, "vite --host 127.0.0.1 --port PORT");
    expect(await server.get("/main.js")).toContain('info("x", {');
    await sleep(500);
    write(root, { "other.js": "export const changed = 1;", ...change });
    await eventually(async () => expect(await server.get("/main.js")).toContain('info("x");'), 15);
  });
});
