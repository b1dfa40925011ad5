// Debugging a Next.js application with `dump`.
const vm = require("node:vm");
const fc = require("fast-check");
const { programs, reporter } = require("../support/dump-programs");
const { REPO, splice, write } = require("../support/project");
const { inBrowser } = require("./support/browser");
const { app, eventually, serve, sh, textsIn } = require("./support/hosts");

const FILES = {
  "package.json": { name: "app", babelMacros: { callsite: { globalDump: true } } },
  "next.config.mjs": `import { withCallsite } from "callsite.macro/next";
    export default withCallsite({ reactCompiler: true, logging: { browserToTerminal: true } });`,
  "app/layout.js": "export default ({ children }) => <html><body>{children}</body></html>;",
  "app/static/page.js": `export default function Page(props) {
    dump(props); dump(); dump.changed(props); dump.time(props.params); dump.steps(props.searchParams);
    return <p>static</p>;
  }`,
  "app/item/[id]/page.js": `import { cookies, headers } from "next/headers";
    export default async function Page(props) {
      console.log("<<"); dump(props); console.log(">>");
      dump(cookies(), headers());
      dump(await props.params, await props.searchParams, await cookies(), await headers());
      return <p>item</p>;
    }`,
  "app/client/page.js": `"use client";
    import { useEffect, useState } from "react"; import { caller } from "callsite.macro";
    function useLoad(url, site = caller()) {
      const [count, setCount] = useState(0);
      useEffect(() => setCount((n) => n + 1), [url, site]);
      return count;
    }
    export default function Page() {
      const count = useLoad("/a");
      useEffect(() => { const error = new Error("two\\nlines"); dump(error); dump([1, 2]); }, []);
      return <p id="count">{count}</p>;
    }`,
};

test("in dev, a dump sets off nothing that console.log would not, and a browser's reaches the terminal", async () => {
  const server = await serve(app(FILES), "next dev -H 127.0.0.1 -p PORT");
  expect(await server.get("/static")).toContain("<p>static</p>");
  expect(await server.get("/item/7?q=1")).toContain("<p>item</p>");
  expect(server.output).toMatch(/await props.params = .*id: '7'/);
  const [, props] = /<<\n([^]*?)>>/.exec(server.output);
  expect(props).toMatch(/params: Promise {/);
  expect(props.split("\n").length).toBeLessThan(20);
  await inBrowser(`${server.url}/client`, async (page) => {
    await eventually(() => expect(server.output).toMatch(/error = \S*Error: two\n/), 20);
    await eventually(
      () => expect(server.output).toMatch(/\[app\/client\/page.js:\d+:\d+ .*\[1, 2] = \[ 1, 2 ]/),
      20,
    );
    // Strict Mode runs an effect twice.
    expect(Number(await page.textContent("#count"))).toBeLessThanOrEqual(2);
  });
  expect(server.output).not.toMatch(/Error: Route|should be awaited|is a Promise|__v_isRef/);
});

test.each(["--turbopack", "--webpack"])(
  "with %s a static page stays static, and each build warns once",
  (bundler) => {
    const root = app(FILES);
    for (const output of [sh(root, `next build ${bundler}`), sh(root, `next build ${bundler}`)]) {
      expect(output).toMatch(/○ \/static/);
      expect(output).toContain("[app/static/page.js:2:5 Page]");
      expect(output.match(/this production build contains a dump/g)).toHaveLength(1);
    }
  },
);

/** Programs whose only output is their dumps', and what each does when those are stripped. */
const GENERATED = fc.sample(programs, { seed: 33, numRuns: 60 }).flatMap((body) => {
  // Next's minifier gives functions names, with dumps or without.
  if (body.includes(".name")) return [];
  const code = `const { dump } = require("callsite.macro"); (${reporter(body)})();`;
  try {
    return {
      fn: reporter(body),
      result: vm.runInNewContext(splice(code, { file: "p.js", options: { dump: "strip" } })),
    };
  } catch {
    return []; // the gaps have made a syntax error
  }
});

test.each(["--turbopack", "--webpack"])(
  "with %s, removeConsole takes away no effect, and only the server gets code for pino and winston",
  (bundler) => {
    const root = app({
      "next.config.mjs": `import { withCallsite } from "callsite.macro/next";
        export default withCallsite({ compiler: { removeConsole: true } }, { locate: ["pino", "winston"] });`,
      "app/layout.js": "export default ({ children }) => <html><body>{children}</body></html>;",
      "app/page.js": `"use client";
        export default function Page() { return <a onClick={tell} id={String(tell)} />; }
        function tell() { globalThis.toast.error("told"); }`,
      "app/effects/route.js": `import { dump } from "callsite.macro"; export const dynamic = "force-static";
        let saves = 0; const save = async () => ++saves;
        export const GET = async () => { dump(await save()); return Response.json([saves, ${GENERATED.map(({ fn }) => `(${fn})()`)}]); };`,
    });
    expect(sh(root, `next build ${bundler}`)).not.toContain("[app/effects");
    expect(GENERATED.length).toBeGreaterThan(30);
    const [effects] = textsIn(`${root}/.next/server`, /effects\.body$/);
    expect(JSON.parse(effects)).toEqual([1, ...GENERATED.map(({ result }) => result)]);
    const [client, server] = ["static", "server"].map((folder) =>
      textsIn(`${root}/.next/${folder}`, /\.js$/).join(),
    );
    expect(client).toContain('toast.error("told")');
    expect(client).not.toContain("pino.serializers");
    expect(server).toContain("pino.serializers");
  },
);

test("Node 24 shows what is hidden in promises and Proxies too, and no secret", () => {
  const root = app({}, { node: "node24" });
  const code = 'const { dump } = require("callsite.macro"); exports.look = (value) => dump(value);';
  write(root, { "look.js": splice(code, { root, file: "look.js" }) });
  const output = sh(
    root,
    `node --no-warnings ${REPO}/__tests__/support/real-values.js ${root}/look.js`,
  );
  const dumps = Object.values(JSON.parse(output))
    .map(({ dump }) => dump)
    .join();
  expect(dumps).toContain("params: Promise { { slug: [ 'a', 'b' ] } }");
  expect(dumps).toContain("{ todos: [ { text: 'tea', done: true } ] }");
  expect(dumps).not.toContain("SECRET");
});
