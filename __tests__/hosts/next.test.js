// The example application, and the dev server.
const fs = require("node:fs");
const { write } = require("../support/project");
const { setUp } = require("../support/samples");
const { inBrowser, originOf } = require("./support/browser");
const { WORKSPACE, app, eventually, serve, sh, textsIn, watcherTest } = require("./support/hosts");
const { configWith } = require("./support/next");
const { FILES, expectFresh } = require("./support/staleness");

const START = "next start -H 127.0.0.1 -p PORT";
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

const withExtras = (reactCompiler) => ({
  ...configWith(`() => (${JSON.stringify({ reactCompiler, productionBrowserSourceMaps: true })})`),
  "app/font/page.tsx": FONT_PAGE,
});

function expectCleanBundles(root, reactCompiler) {
  const client = textsIn(`${root}/.next/static`, /\.js$/);
  const counter = client.find((text) => text.includes("Counter.add"));
  expect(counter.includes("react.memo_cache_sentinel")).toBe(reactCompiler);
  expect(client.join()).not.toContain(root);
  expect(textsIn(`${root}/.next/server`, /\.js$/).join()).not.toMatch(
    /file: ?"\/|\[\/\S+\.tsx?:\d/,
  );
}

const COMPLAINT = /Node.js API|with warnings/;

test("the example runs as it is deployed, with Turbopack and React Compiler, and next start loads no compiler", async () => {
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
  sh(deployed, "npm install");
  expect(sh(deployed, "npm run build")).not.toMatch(COMPLAINT);
  sh(deployed, "npm prune --omit=dev");
  expect(fs.existsSync(`${deployed}/node_modules/typescript`)).toBe(false);
  expectCleanBundles(deployed, true);

  const server = await serve(deployed, `node -r ./spy.cjs node_modules/.bin/${START}`);
  // Turbopack's production maps end at React Compiler's output, with or without this package.
  await expectExampleWorks(server, { mapped: false });
  await server.stop("SIGTERM");
  const loaded = fs.readFileSync(`${deployed}/loaded.txt`, "utf8");
  expect(loaded).toContain("callsite.macro/dist/hosts/next/index.js");
  expect(loaded).not.toMatch(/callsite\.macro\/dist\/(?:drivers|reach|proof)|oxc-|@babel\/parser/);
});

test.each([
  ["--turbopack", false],
  ["--webpack", true],
])(
  "the example builds and runs with next/font and %s, React Compiler %s",
  async (bundler, reactCompiler) => {
    const root = app(withExtras(reactCompiler), { example: "next", warm: bundler });
    expect(sh(root, `next build ${bundler}`)).not.toMatch(COMPLAINT);
    await expectExampleWorks(await serve(root, START));
    expectCleanBundles(root, reactCompiler);
  },
);

test("the example runs in dev, with the documented configuration", async () => {
  await expectExampleWorks(
    await serve(
      app(setUp("next.config.mjs"), { example: "next", node: "node20" }),
      "next dev -H 127.0.0.1 -p PORT",
    ),
  );
});

test('with dump: "strip" no label is in the bundle', () => {
  const root = app(
    configWith("{ productionBrowserSourceMaps: true, typescript: { ignoreBuildErrors: true } }", {
      dump: "strip",
    }),
    {
      example: "next",
      warm: "--turbopack",
    },
  );
  sh(root, "next build");
  const bundles = ["static", "server"]
    .flatMap((part) => textsIn(`${root}/.next/${part}`, /\.js$/))
    .join();
  expect(bundles).toContain("app/counter.tsx");
  expect(bundles).not.toMatch(/cart\.count \+ 1000|serverTotal|"request\.method"/);
});

watcherTest("callers beside the application are never stale in dev", async () => {
  const root = app({
    ...FILES,
    "web/next.config.mjs": configWith(
      '{ turbopack: { resolveAlias: { "~/barrel": "../src/barrel.ts" } } }',
    )["next.config.mjs"],
    "web/app/result/route.ts": `import { result } from "../../../src/result";
      export const GET = () => new Response(result());`,
  });
  const server = await serve(root, "next dev web -H 127.0.0.1 -p PORT");
  await expectFresh(root, () => server.get("/result"), { live: true });
});
