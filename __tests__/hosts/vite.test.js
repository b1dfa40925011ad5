const { write } = require("../support/project");
const { setUp } = require("../support/samples");
const { inBrowser, originOf } = require("./support/browser");
const { app, eventually, serve, sh, start, watcherTest } = require("./support/hosts");
const { CHANGED, printed, program } = require("./support/program");
const { SINK } = require("./support/sink");
const { FILES, REPORTS, expectFresh, reported } = require("./support/staleness");

const configWith = (rest) => ({
  "vite.config.mjs": `import callsite from "callsite.macro/vite";
    export default { plugins: [callsite()], resolve: { alias: { "~": import.meta.dirname + "/src" } }, ${rest} };`,
});
const page = (script) => ({ "index.html": `<script type="module" src="/${script}"></script>` });
const DEV = "vite --host 127.0.0.1 --port PORT";

test.each([DEV, "vite build --sourcemap && vite preview --host 127.0.0.1 --port PORT"])(
  "%s",
  async (command) => {
    const root = app({
      ...setUp("vite.config.mjs"),
      ...page("main.ts"),
      "note.ts":
        'import { caller } from "callsite.macro";\nexport const note = (site = caller()) => site.column;',
      "main.ts":
        'import { dump } from "callsite.macro";\nimport { note } from "./note";\ninterface Gone {}\nconst n: number = note();\ndump({ n }, "5%c");',
    });
    await inBrowser((await serve(root, command)).url, async (_, { messages }) => {
      const dumped = await eventually(() =>
        messages.find((message) => message.text().includes("main.ts")).valueOf(),
      );
      const values = await Promise.all(dumped.args().map((handle) => handle.jsonValue()));
      expect(values).toEqual(["[main.ts:5:1] { n } =", { n: 19 }, ", 5%c"]);
      expect(await originOf(dumped)).toBe("main.ts:5");
    });
  },
);

test("a sink, and the entry points for run time, work in the dev server's pages", async () => {
  const root = app({
    ...setUp("vite.config.mjs"),
    ...page("src/main.ts"),
    ...SINK,
    "src/main.ts": `import { log, mangledName } from "callsite.macro"; import { demangle } from "callsite.macro/mangle";
      log.info(demangle(mangledName()).module);`,
  });
  await inBrowser((await serve(root, DEV)).url, (_, { messages }) =>
    eventually(() =>
      expect(messages.map((message) => message.text())).toContain("app/src/main at line 2"),
    ),
  );
});

test.each([
  ["node20", DEV],
  ["node20", "vite build && vite preview --host 127.0.0.1 --port PORT"],
  ["next15", DEV],
])(
  "a worker, and an installed package that imports the macros, in %s: %s",
  async (node, command) => {
    const root = app(
      {
        ...setUp("vite.config.mjs"),
        ...page("main.js"),
        "main.js": `import { where } from "raw";
        new Worker(new URL("./work.js", import.meta.url), { type: "module" }).onmessage = ({ data }) => console.log(data, where());`,
        "work.js": 'import { here } from "callsite.macro";\npostMessage(here().line);',
        "node_modules/raw/package.json": { name: "raw", type: "module" },
        "node_modules/raw/index.js":
          'import { caller, here } from "callsite.macro"; export const where = (at = caller()) => here().module + at.line;',
      },
      { node },
    );
    await inBrowser((await serve(root, command)).url, (_, { messages }) =>
      eventually(
        () => expect(messages.map((message) => message.text())).toContain("2 raw/index2"),
        20,
      ),
    );
  },
);

test("a page that was not compiled is told what to do", async () => {
  const root = app({
    ...page("main.js"),
    "main.js": 'import { dump } from "callsite.macro"; dump(1);',
  });
  await inBrowser((await serve(root, DEV)).url, (_, { errors }) =>
    eventually(() => expect(errors[0]).toMatch(/not compiled.\nAdd the macros to your bundler/)),
  );
});

test("a misused macro fails the build with a code frame", () => {
  const root = app({
    ...setUp("vite.config.mjs"),
    ...page("main.ts"),
    "main.ts": 'import { dump } from "callsite.macro";\n[].map(dump);',
  });
  expect(() => sh(root, "vite build")).toThrow(/dump must be called[^]*> 2 \|/);
});

test.each([
  [
    /Move the inline script/,
    {
      "index.html":
        '<script type="module">import { dump } from "callsite.macro"; dump(1);</script>',
    },
  ],
  [
    /Write the import in a script/,
    {
      "main.ts": "dump(1);",
      "vite.config.mjs": `import callsite from "callsite.macro/vite"; import auto from "unplugin-auto-import/vite";
        export default { plugins: [callsite(), auto({ dts: false, imports: [{ "callsite.macro": ["dump"] }] })] };`,
    },
  ],
])("a macro that gets past us fails the build with %s", (cure, files) => {
  const root = app({ ...setUp("vite.config.mjs"), ...page("main.ts"), ...files });
  expect(() => sh(root, "vite build")).toThrow(cure);
});

test("a package that is pre-bundled for the server is compiled", () => {
  const root = app({
    ...configWith('ssr: { optimizeDeps: { include: ["lib"] }, noExternal: ["lib"] }'),
    "node_modules/lib/package.json": { name: "lib", type: "module" },
    "node_modules/lib/index.js":
      'import { here } from "callsite.macro";\nexport const { line } = here();',
    "main.js": 'import { line } from "lib"; console.log(line);',
    "run.mjs": `import { createServer } from "vite";
      const server = await createServer({ logLevel: "error", server: { middlewareMode: true, ws: false } });
      await server.ssrLoadModule("/main.js"); await server.close();`,
  });
  expect(sh(root, "node run.mjs")).toBe("2\n");
});

test("Rollup, with its alias plugin", () => {
  const root = app({
    "rollup.config.mjs": `import alias from "@rollup/plugin-alias"; import callsite from "callsite.macro/vite";
      export default { input: "main.js", output: { file: "out.mjs" }, plugins: [alias({ entries: { lib: import.meta.dirname + "/note.js" } }), callsite()] };`,
    "note.js":
      'import { caller, dump } from "callsite.macro";\nexport const note = (site = caller()) => dump(site.line);',
    "main.js": 'import { note } from "lib";\n\nnote();',
  });
  expect(sh(root, "rollup -c --silent && node out.mjs")).toBe(
    "[note.js:2:42 note] site.line = 3\n",
  );
});

describe("callers are never stale", () => {
  const MAIN = {
    "main.ts":
      'import { result } from "./src/result"; globalThis.result = result(); console.log(result());',
  };

  watcherTest("in a page that the dev server updates", async () => {
    const root = app({ ...FILES, ...MAIN, ...page("main.ts"), ...configWith("") });
    await inBrowser((await serve(root, DEV)).url, (tab) =>
      expectFresh(root, () => tab.evaluate("result"), { live: true }),
    );
  });

  test("when the watcher reports a save half done, and drops the event for the rest", () => {
    const root = app({
      ...program(),
      ...configWith("server: { middlewareMode: true, ws: false, watch: null }"),
      "save.mjs": `import fs from "node:fs"; import path from "node:path"; import { createServer } from "vite";
        const server = await createServer();
        await server.ssrLoadModule("/main.ts");
        fs.truncateSync("note.ts");
        server.watcher.emit("change", path.resolve("note.ts"));
        while (server.environments.ssr.moduleGraph.getModuleById(path.resolve("note.ts")).transformResult)
          await new Promise(setImmediate);
        fs.writeFileSync("note.ts", ${JSON.stringify(CHANGED["note.ts"])});
        await server.ssrLoadModule("/main.ts");
        await server.close();`,
    });
    expect(sh(root, "node save.mjs")).toContain(printed("now at"));
  });

  test("when that happens to a file of types, which nothing asks for", () => {
    const root = app({
      ...FILES,
      ...configWith("server: { middlewareMode: true, ws: false }"),
      "save.mjs": `import fs from "node:fs"; import { once } from "node:events"; import { createServer } from "vite";
        import { setTimeout as sleep } from "node:timers/promises";
        const server = await createServer();
        const counted = async () => (await server.ssrLoadModule("/src/counted.ts")).counted();
        await counted();
        await sleep(1000);
        fs.truncateSync("src/types.ts");
        await once(server.watcher, "change");
        await sleep(10); // The watcher drops what follows within 50 ms.
        fs.writeFileSync("src/types.ts", 'import type { Caller } from "callsite.macro"; export interface Log { info(site?: Caller): number }');
        for (let i = 0; i < 100 && !(await counted()); i++) await sleep(100);
        console.log("arguments: " + (await counted()));
        await server.close();`,
    });
    expect(sh(root, "node save.mjs")).toContain("arguments: 1");
  });

  watcherTest("in vite build --watch", async () => {
    const root = app({ ...FILES, ...MAIN, ...configWith("") });
    start(root, "vite build --watch --ssr main.ts");
    await expectFresh(root, () => sh(root, "node dist/main.mjs").trim(), { live: true });
  });

  const testApp = (cache, node) =>
    app({ ...FILES, ...REPORTS, ...configWith(`test: { globals: true, ${cache} }`) }, { node });

  test("in Vitest 4, on a warm module cache", async () => {
    const root = testApp("experimental: { fsModuleCache: true }");
    await expectFresh(root, () => (sh(root, "vitest run"), reported(root)));
  });

  watcherTest("in Vitest 5's watch mode, started on a cache from before an edit", async () => {
    const root = testApp("fsModuleCache: true", "node24");
    write(root, { "src/barrel.ts": 'export { note } from "./other";' });
    sh(root, "vitest run && rm result.txt");
    write(root, { "src/barrel.ts": FILES["src/barrel.ts"] });
    start(root, "vitest --watch");
    // Vitest starts no run for a deletion, so the test file is saved again.
    await expectFresh(root, () => reported(root), { live: true, afterDeleting: REPORTS });
  });
});
