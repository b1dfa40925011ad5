const path = require("node:path");
const { project, write } = require("../support/project");
const { setUp } = require("../support/samples");
const { inBrowser, originOf } = require("./support/browser");
const { app, eventually, serve, sh, textsIn, watcherTest } = require("./support/hosts");
const { SINK } = require("./support/sink");
const { FILES, expectFresh } = require("./support/staleness");

const BUNDLERS = ["--turbopack", "--webpack"];
const START = "next start -H 127.0.0.1 -p PORT";
const configWith = (config, options = {}) => ({
  "next.config.mjs": `import { withCallsite } from "callsite.macro/next";
    export default withCallsite(${config}, ${JSON.stringify(options)});`,
});

const FONT_PAGE = `import localFont from "next/font/local";
  const font = localFont({ src: "../../../node_modules/next/dist/next-devtools/server/font/geist-latin.woff2" });
  export default function Page() { return <p className={font.className} />; }`;

async function expectExampleWorks(server, { mapped = true } = {}) {
  expect(await server.get("/api/node")).toBe("app/api/node/route.ts:4 GET");
  expect(await server.get("/api/edge")).toBe("app/api/edge/route.ts:8 GET");
  await inBrowser(server.url, async (page, { messages, errors }) => {
    const dumped = await eventually(async () => {
      const found = messages.find((message) => message.text().includes(":10:5 Counter.add"));
      if (!found) await page.click("#add"); // it does nothing until the page is hydrated
      expect(found).toBeDefined();
      return found;
    });
    const values = await Promise.all(dumped.args().map((handle) => handle.jsonValue()));
    expect(values).toEqual([
      "[app/counter.tsx%c:10:5 Counter.add] cart =",
      "",
      { count: 0, saved: "" },
      ", cart.count + 1000 =",
      1000,
    ]);
    if (mapped) expect(await originOf(dumped)).toBe("counter.tsx:10");

    const expected = [
      "app/page.tsx:12 Page",
      "app/counter.tsx:16 Counter",
      "app/page.tsx:13",
      "app/actions.ts:7 save",
    ];
    await eventually(async () =>
      expect(await page.locator("main p").allTextContents()).toEqual(expected),
    );
    const complaints = messages.filter(
      (message) => /error|warning/.test(message.type()) && !/404/.test(message.text()),
    );
    expect([...errors, ...complaints.map((message) => message.text())]).toEqual([]);

    await page.click("#pay");
    await eventually(() =>
      expect(errors[0]).toMatch(
        /^too few: assert\(cart.count > 5\) failed.*\n {2}cart = { count: \d, saved: "/,
      ),
    );
  });
  await inBrowser(`${server.url}/rows`, async (page, { messages }) => {
    const renders = () =>
      messages.filter((message) => message.text().includes("row of line 15")).length;
    await eventually(() => expect(renders()).toBeGreaterThan(0));
    expect(await page.locator("li").allTextContents()).toEqual([
      "app/rows/page.tsx:6:7",
      "app/rows/rows.tsx:15:7",
    ]);
    const before = renders();
    await page.click("ul button");
    await eventually(async () => expect(await page.textContent("ul button")).toBe("1"));
    expect(renders()).toBe(before);
  });
  expect(server.output).toContain("[app/page.tsx:9:3 Page] serverTotal * 21 = 42");
  expect(server.output).toContain("[app/actions.ts:6:7 save] saving 1");
  expect(server.output).toContain("[app/api/edge/route.ts:7:3 GET] 100%, request.method = 'GET'");
}

test.each([
  ["--turbopack", false],
  ["--turbopack", true],
  ["--webpack", true],
])(
  "the example builds and runs with next/font and %s, React Compiler %s",
  async (bundler, reactCompiler) => {
    const config = `() => (${JSON.stringify({ reactCompiler, productionBrowserSourceMaps: true })})`;
    const root = app(
      { ...configWith(config), "app/font/page.tsx": FONT_PAGE },
      { example: "next" },
    );
    expect(sh(root, `next build ${bundler}`)).not.toMatch(/Node.js API|with warnings/);
    // Turbopack's production maps end at React Compiler's output, with or without this package.
    const mapped = bundler === "--webpack" || !reactCompiler;
    await expectExampleWorks(await serve(root, START), { mapped });

    const client = textsIn(`${root}/.next/static`, /\.js$/).join();
    const counter = textsIn(`${root}/.next/static`, /\.js$/).find((text) =>
      text.includes("Counter.add"),
    );
    expect(counter.includes("react.memo_cache_sentinel")).toBe(reactCompiler);
    expect(client).not.toContain(root);
    expect(textsIn(`${root}/.next/server`, /\.js$/).join()).not.toMatch(
      /file: ?"\/|\[\/\S+\.tsx?:\d/,
    );
  },
);

test("the example runs in dev, with the documented configuration", async () => {
  await expectExampleWorks(
    await serve(
      app(setUp("next.config.mjs"), { example: "next" }),
      "next dev -H 127.0.0.1 -p PORT",
    ),
  );
});

test('with dump: "strip" no label is in the bundle', () => {
  const root = app(configWith("{ typescript: { ignoreBuildErrors: true } }", { dump: "strip" }), {
    example: "next",
  });
  sh(root, "next build");
  const bundles = ["static", "server"]
    .flatMap((part) => textsIn(`${root}/.next/${part}`, /\.js$/))
    .join();
  expect(bundles).toContain("app/counter.tsx");
  expect(bundles).not.toMatch(/cart\.count \+ 1000|serverTotal|"request\.method"/);
});

test.each(BUNDLERS)(
  "a .babelrc with macros dumps with %s, and takes an option once .next is deleted",
  async (bundler) => {
    const root = app({
      ...setUp(".babelrc"),
      "next.config.mjs": "export default { reactCompiler: true };",
      "app/layout.js":
        "export default function Layout({ children }) { return <html><body>{children}</body></html>; }",
      "app/page.js":
        '"use client";\nimport { dump } from "callsite.macro";\nexport default function Page() {\n  const n = 2;\n  return <p>{dump(n + 1)}</p>;\n}',
    });
    expect(sh(root, `next build ${bundler}`)).toContain("[app/page.js:5:14 Page] n + 1 = 3");
    // Without `.next` a build is cold under either bundler, and webpack's takes five times as long.
    if (bundler === "--webpack") return;
    write(root, { "package.json": { name: "app", babelMacros: { callsite: { dump: "error" } } } });
    expect(() => sh(root, `rm -r .next && next build ${bundler}`)).toThrow(/dump.*"error"/);
  },
);

test.each([
  ["--turbopack", "*.ts"],
  ["--turbopack", "*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}"],
  ["--webpack", ""],
])(
  "the user's loader runs after ours, a sink works, and files outside the root are read, with %s %s",
  (bundler, glob) => {
    const outside = project({
      "index.ts": 'export * from "./log";',
      "log.ts": 'export interface Log { info(site?: import("callsite.macro").Caller): number }',
    });
    const root = app({
      ...configWith(`{
      typescript: { ignoreBuildErrors: true },
      turbopack: { rules: { "${glob || "*.ts"}": { condition: { content: /THEIRS/ }, loaders: ["./shift.cjs"] } } },
      webpack: (config, { dir }) => (config.module.rules.push({ test: /route/, enforce: "pre", include: dir, loader: dir + "/shift.cjs" }), config),
    }`),
      ...SINK,
      "shift.cjs": 'module.exports = (code) => "\\n\\n" + code.replace("THEIRS", "line ");',
      "app/line/route.ts": `import { here } from "callsite.macro"; export const dynamic = "force-static";
      export const GET = () => new Response("THEIRS" + here().line);`,
      "app/log/route.ts": `import { log } from "callsite.macro"; export const dynamic = "force-static";
      export const GET = () => (log.info("built"), new Response());`,
      "app/outside/route.ts": `import type { Log } from "../../../../../${path.basename(outside)}";
      const log: Log = JSON.parse("{}"); log.info = (site) => site!.line;
      export const dynamic = "force-static", GET = () => new Response("line " + log.info());`,
    });
    expect(sh(root, `next build ${bundler}`)).toContain("built at line 2");
    expect(textsIn(`${root}/.next/server`, /line\.body$/)).toEqual(["line 2"]);
    expect(textsIn(`${root}/.next/server`, /outside\.body$/)).toEqual(["line 3"]);
  },
);

describe.each(BUNDLERS)("callers are never stale with %s", (bundler) => {
  // The app is in web/ and the edited files are beside it, as in a workspace.
  const staleApp = () =>
    app({
      ...FILES,
      "web/next.config.mjs": configWith(`{
        typescript: { ignoreBuildErrors: true },
        turbopack: { resolveAlias: { "~/barrel": "../src/barrel.ts" } },
        webpack: (config, { dir }) => ((config.resolve.alias["~"] = dir + "/../src"), config),
      }`)["next.config.mjs"],
      "web/app/result/route.ts": `import { result } from "../../../src/result";
        export const dynamic = "force-static";
        export const GET = () => new Response(result());`,
    });

  // webpack.test.js makes these edits on webpack's own cache, and next-cache.test.js tries Next's use of it.
  if (bundler === "--turbopack")
    test("on a warm build cache", async () => {
      const root = staleApp();
      await expectFresh(
        root,
        () => (
          sh(root, `next build web ${bundler}`),
          textsIn(`${root}/web/.next/server`, /result\.body$/)
        ),
      );
    });

  watcherTest("in dev", async () => {
    const root = staleApp();
    const server = await serve(root, `next dev web ${bundler} -H 127.0.0.1 -p PORT`);
    await expectFresh(root, () => server.get("/result"), { live: true });
  });
});

watcherTest("a line added above keeps a component's state in dev", async () => {
  const page = (above) => `"use client";
    import { useState } from "react"; import { start } from "../start";${above}
    export default function Page() {
      const [n, set] = useState(start(0));
      return <button onClick={() => set(n + 1)}>{n} on {start(0, undefined, true)}</button>;
    }`;
  const root = app({
    ...configWith("{ webpack: (config) => config }"),
    "start.js":
      'import { caller } from "callsite.macro"; export const start = (n, site = caller(), line) => line ? site.line : n;',
    "app/layout.js":
      "export default function Layout({ children }) { return <html><body>{children}</body></html>; }",
    "app/page.js": page(""),
  });
  const server = await serve(root, "next dev -H 127.0.0.1 -p PORT");
  expect(server.output).toContain(
    "the `webpack` function in your Next.js configuration does not run",
  );
  await inBrowser(server.url, async (tab) => {
    const text = () => tab.locator("body > button").textContent();
    await eventually(async () => {
      if ((await text()) === "0 on 5") await tab.click("body > button");
      expect(await text()).toBe("1 on 5");
    });
    write(root, { "app/page.js": page("\n// a comment") });
    await eventually(async () => expect(await text()).toMatch(/on 6$/));
    expect(await text()).toBe("1 on 6");
  });
});
