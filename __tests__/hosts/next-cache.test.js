// Next runs a loader again only where it must, and is never stale.
const fs = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");
const fc = require("fast-check");
const { write } = require("../support/project");
const { inBrowser } = require("./support/browser");
const { WORKSPACE, app, eventually, serve, sh, textsIn, watcherTest } = require("./support/hosts");

const IMPORT = 'import { caller } from "callsite.macro";';
/** It tells how many parameters it has before its site, what is in them, and the site's line. */
const note = (count, tag = "") => {
  const names = Array.from({ length: count }, (_, i) => `p${i}`);
  return `${IMPORT} export const note = (${names.map((name) => `${name} = "-", `).join("")}site = caller()) =>
    "${tag}" + [${names}].join("") + site.line;`;
};
const noted = (count, tag = "") => `${tag}${"-".repeat(count)}1`;
const route = (imports, value) =>
  `${imports} export const dynamic = "force-static", GET = () => new Response(${value});`;

const CONFIG = `import { withCallsite } from "callsite.macro/next";
  const counts = import.meta.dirname + "/counts.cjs";
  export default withCallsite({
    typescript: { ignoreBuildErrors: true },
    turbopack: { rules: { "*.ts": { condition: { not: "foreign" }, loaders: [counts] } } },
    webpack: (config, { dir }) => (config.module.rules.push({ test: /\\.ts$/, include: dir, loader: counts }), config),
  });`;

function countingApp(files) {
  const root = app({
    "next.config.mjs": CONFIG,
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
  });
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

describe.each(["--turbopack", "--webpack"])("with %s", (bundler) => {
  test("a build runs loaders only on files whose text or fingerprint has changed, whichever cache is lost", () => {
    const { root, takeRuns } = countingApp();
    const build = (files = {}, ...lost) => {
      write(root, files);
      for (const path of lost) fs.rmSync(`${root}/${path}`, { recursive: true, force: true });
      sh(root, `next build ${bundler}`);
      return [textsIn(`${root}/.next/server`, /result\.body$/)[0], takeRuns()];
    };
    build();
    // Next's first build writes a tsconfig.json, which webpack's cache depends on.
    if (bundler === "--webpack") build();
    expect(build()).toEqual([noted(0), ""]);
    expect(build({ "lib/note.ts": note(0, "a") })).toEqual([noted(0, "a"), "note.ts"]);
    expect(build({ "lib/note.ts": note(1) })).toEqual([noted(1), "caller.ts note.ts"]);
    expect(build({}, "node_modules/.cache")).toEqual([noted(1), ""]);
    expect(build({ "lib/note.ts": note(2) }, "node_modules/.cache")[0]).toBe(noted(2));
    if (bundler === "--webpack") return;
    expect(build({ "lib/note.ts": note(3) }, ".next/cache/callsite.macro")[0]).toBe(noted(3));
    expect(build({ "lib/note.ts": note(0) }, ".next")[0]).toBe(noted(0));
  });

  watcherTest(
    "the dev server does so too, also after edits that were made while it was down",
    async () => {
      const { root, takeRuns } = countingApp();
      const start = () => serve(root, `next dev ${bundler} -H 127.0.0.1 -p PORT`);
      let server = await start();
      const after = async (files, expected) => {
        write(root, files);
        await eventually(async () => expect(await server.get("/result")).toBe(expected), 30);
        await sleep(1000);
        return takeRuns();
      };
      await after({}, noted(0));
      await after({ "lib/note.ts": note(0, "first") }, noted(0, "first"));
      expect(await after({ "lib/note.ts": note(0, "a") }, noted(0, "a"))).toBe("note.ts");
      expect(await after({ "lib/note.ts": note(1) }, noted(1))).toBe("caller.ts note.ts");
      expect(server.output).not.toMatch(/to settle|callsite\.macro:/);
      await server.stop("SIGINT");

      write(root, { "lib/note.ts": note(2) });
      server = await start();
      expect(await server.get("/result")).toBe(noted(2));
    },
  );

  watcherTest(
    "the dev server stays fresh over a seeded series of edits, imports, cycles and deleted pages",
    async () => {
      const COUNT = 4;
      const state = {
        params: 0,
        imports: Array.from({ length: COUNT }, () => new Set()),
        gone: new Set(),
      };
      const fileOf = (i) => `app/r${i}/route.ts`;
      const routeOf = (i) => {
        const types = [...state.imports[i]].map(
          (n) => `import type { T as T${n} } from "../r${n}/route";`,
        );
        return route(
          `import { note } from "../../lib/all"; ${types.join("")} export type T = 1;`,
          "note()",
        );
      };
      const { root } = countingApp(
        Object.fromEntries(state.imports.map((_, i) => [fileOf(i), routeOf(i)])),
      );
      const server = await serve(root, `next dev ${bundler} -H 127.0.0.1 -p PORT`);
      const page = fc.nat(COUNT - 1);
      const numRuns = bundler === "--webpack" ? 6 : 24;
      const steps = fc.sample(fc.noBias(fc.tuple(page, page, fc.nat(4))), { seed: 7, numRuns });
      for (const [turn, [i, other, kind]] of steps.entries()) {
        if (kind === 0) {
          state.gone.add(i);
          fs.rmSync(`${root}/app/r${i}`, { recursive: true, force: true });
        } else {
          if (!state.imports[i].delete(other)) state.imports[i].add(other);
          state.gone.delete(i);
          write(root, { [fileOf(i)]: routeOf(i) });
        }
        state.params = (state.params + 1 + (kind % 2)) % 4;
        write(root, { "lib/note.ts": note(state.params, turn) });
        for (const n of state.imports.keys()) {
          const expectFresh = async () =>
            expect(await server.get(`/r${n}`)).toBe(noted(state.params, turn));
          if (!state.gone.has(n)) await eventually(expectFresh, 30);
        }
      }
    },
  );
});

test("a build from the folder above is fresh, whichever older node_modules is restored", () => {
  const root = app({
    "web/next.config.mjs": CONFIG.replace(/turbopack: .*/, ""),
    "web/note.ts": note(0),
    "web/app/first/route.ts": route("", '"first"'),
  });
  fs.mkdirSync(`${root}/node_modules`);
  const build = (files) => (write(root, files), sh(root, "next build web"));
  build({});
  fs.cpSync(`${root}/node_modules`, `${root}/kept`, { recursive: true });
  build({ "web/app/result/route.ts": route('import { note } from "../../note";', "note()") });
  sh(root, "rm -r node_modules && mv kept node_modules");
  build({ "web/note.ts": note(1) });
  expect(textsIn(`${root}/web/.next/server`, /result\.body$/)).toEqual([noted(1)]);
});

test("a static export with a distDir keeps its cache, also when it is built from the folder above", () => {
  const { root, takeRuns } = countingApp({
    "next.config.mjs": CONFIG.replace(
      "typescript:",
      'output: "export", distDir: "dist", typescript:',
    ),
  });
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

test("a call goes where Turbopack resolves it, and a file of the type text is unchanged", () => {
  const plain = "export const note = (...args) => `given ${args.length}`;";
  const NAMES = ["./swapped", "./folder", "outer", "conditional"];
  const sample = 'import { here } from "callsite.macro"; here();';
  const root = app({
    "package.json": { name: "app", browser: { "./app/swapped.js": "./app/plain.js" } },
    "jsconfig.json": {
      compilerOptions: {
        paths: { outer: ["./app/tracked.js"], conditional: ["./app/tracked.js"] },
      },
    },
    "next.config.mjs": `import { withCallsite } from "callsite.macro/next";
      const config = withCallsite({ turbopack: {
        rules: { "*.sample.js": { type: "text" } },
        resolveAlias: { conditional: { browser: "./app/plain.js" } },
        resolveExtensions: [".mine.js", ".js", ".json"],
      } });
      config.turbopack.resolveAlias = { ...config.turbopack.resolveAlias, outer: "./app/plain.js" };
      export default config;`,
    ...Object.fromEntries(
      ["swapped", "tracked", "folder/index"].map((name) => [`app/${name}.js`, note(0)]),
    ),
    ...Object.fromEntries(["plain", "folder/index.mine"].map((name) => [`app/${name}.js`, plain])),
    ...Object.fromEntries(
      NAMES.map((name, i) => [
        `app/use${i}.js`,
        `import { note } from "${name}"; export default () => note();`,
      ]),
    ),
    "app/layout.js": "export default ({ children }) => <html><body>{children}</body></html>;",
    "app/page.js": `"use client"; import { useEffect } from "react"; ${NAMES.map((_, i) => `import use${i} from "./use${i}";`).join("")}
      export default function Page() { useEffect(() => { document.title = [use0, use1, use2, use3].map((one) => one()).join(); }); return null; }`,
    "a.sample.js": sample,
    "app/text/route.js": route('import text from "../../a.sample.js";', "text"),
  });
  sh(root, "next build");
  expect(textsIn(`${root}/.next/server`, /text\.body$/)).toEqual([sample]);
  return serve(root, "next start -H 127.0.0.1 -p PORT").then(({ url }) =>
    inBrowser(url, (page) =>
      eventually(
        async () => expect(await page.title()).toBe(NAMES.map(() => "given 0").join()),
        10,
      ),
    ),
  );
});

test("a file that depends on its sources notices a better match for an import", () => {
  const root = app({
    "next.config.mjs": CONFIG.replace(/turbopack: .*/, ""),
    "lib/note/index.ts": note(0),
    // Two candidates for one import make a file depend on its sources.
    "lib/other.ts": note(0),
    "lib/other.web.ts": note(0),
    "lib/all.ts": 'export { note } from "./note";',
    "app/result/route.ts": route(
      'import { note } from "../../lib/all"; import { note as other } from "../../lib/other";',
      "note() + other()",
    ),
  });
  sh(root, "next build");
  write(root, { "lib/note.ts": note(1) });
  sh(root, "next build");
  expect(textsIn(`${root}/.next/server`, /result\.body$/)).toEqual([noted(1) + noted(0)]);
});

test("under Turbopack, a workspace's imports follow the application's tsconfig", () => {
  const paths = (more) => ({ compilerOptions: { paths: { "@/*": ["./*"], ...more } } });
  const root = app({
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
  });
  sh(root, "next build web");
  expect(textsIn(`${root}/web/.next/server`, /result\.body$/)).toEqual(["0 parts, 1"]);
});

test("under Turbopack, compiled MDX gets no wrong site, and a file that is read as text is unchanged", () => {
  const root = app({
    "next.config.mjs": `import mdx from "@next/mdx"; import { withCallsite } from "callsite.macro/next";
      const rules = { "*.sample.js": { loaders: ["raw-loader"], as: "*.js" } };
      export default withCallsite(mdx()({ pageExtensions: ["js", "mdx"], turbopack: { rules } }), { locate: ["console"] });`,
    "mdx-components.js": "export const useMDXComponents = () => ({});",
    "where.js": `${IMPORT} export const where = (site = caller()) => site.file + ":" + site.line;`,
    "app/layout.js": "export default ({ children }) => <html><body>{children}</body></html>;",
    "app/page.mdx": 'import { where } from "../where";\n\n# Title\n\n{where()}\n',
    "a.sample.js": 'console.log("as it is");',
    "app/text/route.js": route('import text from "../../a.sample.js";', "text"),
  });
  sh(root, "next build");
  expect(textsIn(`${root}/.next/server`, /index\.html$/)[0]).toMatch(
    /&lt;unknown caller&gt;:0|app\/page\.mdx:5/,
  );
  expect(textsIn(`${root}/.next/server`, /text\.body$/)).toEqual(['console.log("as it is");']);
});

test("the example runs as it is deployed, and next start loads no compiler", async () => {
  const root = app({}, { example: "next" });
  const manifest = JSON.parse(fs.readFileSync(`${root}/package.json`, "utf8"));
  manifest.dependencies["callsite.macro"] = "file:../../callsite.macro.tgz";
  // Out of the workspace's projects, whose packages would stand in for those that are pruned.
  const deployed = `${fs.mkdtempSync(`${WORKSPACE}/deployed-`)}/app`;
  fs.renameSync(root, deployed);
  write(deployed, {
    "package.json": manifest,
    "spy.cjs": `process.on("exit", () =>
      require("fs").appendFileSync("loaded.txt", Object.keys(require.cache).join("\\n")));`,
  });
  sh(deployed, "npm install && npm run build && npm prune --omit=dev");
  expect(fs.existsSync(`${deployed}/node_modules/typescript`)).toBe(false);
  const server = await serve(
    deployed,
    "node -r ./spy.cjs node_modules/.bin/next start -H 127.0.0.1 -p PORT",
  );
  expect(await server.get("/")).toContain("app/page.tsx:12 Page");
  await server.stop("SIGTERM");
  const loaded = fs.readFileSync(`${deployed}/loaded.txt`, "utf8");
  expect(loaded).toContain("callsite.macro/dist/hosts/next/index.js");
  expect(loaded).not.toMatch(/callsite\.macro\/dist\/(?:drivers|reach|proof)|oxc-|@babel\/parser/);
});
