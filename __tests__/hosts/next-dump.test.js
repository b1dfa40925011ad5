// Debugging a Next.js application with `dump`.
const { REPO, splice, write } = require("../support/project");
const { inBrowser } = require("./support/browser");
const { app, eventually, serve, sh, watcherTest } = require("./support/hosts");

const counter = (above) => `"use client";
  import { useState } from "react"; import { start } from "../../start";${above}
  export default function Page() {
    const [n, set] = useState(start(0));
    return <button onClick={() => set(n + 1)}>{n} on {start(0, undefined, true)}</button>;
  }`;

const FILES = {
  "start.js":
    'import { caller } from "callsite.macro"; export const start = (n, site = caller(), line) => line ? site.line : n;',
  "app/counter/page.js": counter(""),
  "package.json": { name: "app", babelMacros: { callsite: { globalDump: true } } },
  "next.config.mjs": `import { withCallsite } from "callsite.macro/next";
    export default withCallsite({ reactCompiler: true, webpack: (config) => config, logging: { browserToTerminal: true } });`,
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

async function expectStateIsKept(root, server) {
  await inBrowser(`${server.url}/counter`, async (tab) => {
    const text = () => tab.locator("body > button").textContent();
    await eventually(async () => {
      if ((await text()) === "0 on 5") await tab.click("body > button");
      expect(await text()).toBe("1 on 5");
    });
    write(root, { "app/counter/page.js": counter("\n// a comment") });
    await eventually(async () => expect(await text()).toMatch(/on 6$/));
    expect(await text()).toBe("1 on 6");
  });
}

watcherTest(
  "in dev, a dump sets off nothing that console.log would not, a browser's reaches the terminal, and a line added above keeps a component's state",
  async () => {
    const root = app(FILES);
    const server = await serve(root, "next dev -H 127.0.0.1 -p PORT");
    expect(server.output).toContain(
      "the `webpack` function in your Next.js configuration does not run",
    );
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
    await expectStateIsKept(root, server);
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
