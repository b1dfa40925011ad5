// The older versions of the hosts and loggers that we serve.
const { write } = require("../support/project");
const { setUp } = require("../support/samples");
const { inBrowser } = require("./support/browser");
const { app, eventually, serve, sh, textsIn, watcherTest } = require("./support/hosts");
const { UNMINIFIED, configWith } = require("./support/next");
const { CHANGED, program } = require("./support/program");

const NEXT = {
  "next.config.mjs":
    'import { withCallsite } from "callsite.macro/next"; export default withCallsite({ typescript: { ignoreBuildErrors: true } });',
  ...program(),
  "app/layout.tsx": "export default ({ children }) => <html><body>{children}</body></html>;",
  "app/page.tsx":
    'import { note } from "../note";\ninterface Trap {\n}\nexport default () => <p>{note("page")}</p>;',
};
const COMPLAINT =
  /invalid|unrecognized|not supported|unsupported|deprecated|webpack is configured/i;

// Next 14 and 16 are built with webpack, which leaves nothing of its own to Next 15.
test.each([
  ["next15", "--turbopack"],
  ["next14", ""],
])("%s builds %s", (node, flag) => {
  const webpack = flag ? "" : `webpack: ${UNMINIFIED}`;
  const root = app(
    { ...NEXT, ...configWith(`{ typescript: { ignoreBuildErrors: true }, ${webpack} }`) },
    { node },
  );
  expect(sh(root, `next build ${flag}`)).not.toMatch(COMPLAINT);
  expect(textsIn(`${root}/.next/server`, /index\.html$/)[0]).toContain("page at app/page.tsx:4:26");
});

test("next14 is told at once that its Turbopack cannot work", () => {
  // Its dev command exits with 0 when the configuration throws.
  expect(
    sh(app(NEXT, { node: "next14" }), "timeout 30 next dev --turbo -H 127.0.0.1 -p 0"),
  ).toContain("Leave out --turbo");
});

watcherTest(
  "next15 is fresh in dev with --turbopack, also in an application with middleware",
  async () => {
    const middleware = (body) => `import { here } from "callsite.macro"; import { line } from "./m";
    export const config = { matcher: "/mw" }, middleware = () => new Response(${body});`;
    const root = app(
      {
        ...NEXT,
        "m.js":
          'import { here } from "callsite.macro"; export const line = () => "line " + here().line;',
        "middleware.js": middleware("line()"),
      },
      { node: "next15" },
    );
    const server = await serve(root, "next dev --turbopack -H 127.0.0.1 -p PORT");
    expect(await server.get("/")).toContain("page at app/page.tsx:4:26");
    expect(await server.get("/mw")).toBe("line 1");
    write(root, CHANGED);
    await eventually(
      async () => expect(await server.get("/")).toContain("page now at app/page.tsx:4:26"),
      20,
    );
    expect(server.output).not.toMatch(COMPLAINT);
    write(root, { "middleware.js": middleware("here().file") });
    await eventually(
      async () => expect(await server.get("/mw")).toContain("leave out --turbopack"),
      20,
    );
  },
);

watcherTest("Vite 5 is fresh in dev", async () => {
  const root = app({ ...program(), ...setUp("vite.config.mjs") }, { node: "next14" });
  const server = await serve(root, "vite --host 127.0.0.1 --port PORT");
  expect(await server.get("/main.ts")).toContain('note("noted", { file');
  await server.get("/note.ts");
  write(root, CHANGED);
  await eventually(
    async () => expect(await server.get("/main.ts")).toContain('note("noted", void 0, { file'),
    20,
  );
});

test.each([
  [
    "pino",
    'import pino from "pino"; const sink = sinks.pinoSink(pino({ browser: { asObject: true } }));',
  ],
  [
    "LogTape",
    `import { configureSync, getLogger } from "@logtape/logtape"; const sink = sinks.logTapeSink(getLogger);
    const out = ({ message, properties }) => console.info({ msg: message[0], ...properties });
    configureSync({ sinks: { out }, loggers: [{ category: "app", lowestLevel: "info", sinks: ["out"] }, { category: ["logtape", "meta"], lowestLevel: "error" }] });`,
  ],
])("an older %s takes logs in a browser", async (_, sink) => {
  const root = app(
    {
      "package.json": { name: "app", babelMacros: { callsite: { logSink: "./sink.js" } } },
      ...setUp("vite.config.mjs"),
      "index.html": '<script type="module" src="/main.js"></script>',
      "main.js": 'import { log } from "callsite.macro";\nlog.debug("no");\nlog.info("yes");',
      "sink.js": `import * as sinks from "callsite.macro/sinks"; ${sink} export const { enabled, write } = sink;`,
    },
    { node: "next14" },
  );
  const server = await serve(root, "vite build && vite preview --host 127.0.0.1 --port PORT");
  await inBrowser(server.url, async (_, { messages }) => {
    const logged = await eventually(() =>
      messages.find((one) => /info|debug/.test(one.type())).args(),
    );
    expect(await logged[0].jsonValue()).toMatchObject({ msg: "yes", site: { line: 3 } });
  });
});
