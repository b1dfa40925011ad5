// What `next build` makes of other loaders, other configurations and other ways to resolve an import.
const path = require("node:path");
const vm = require("node:vm");
const fc = require("fast-check");
const { programs, reporter } = require("../support/dump-programs");
const { project, splice, write } = require("../support/project");
const { setUp } = require("../support/samples");
const { inBrowser } = require("./support/browser");
const { app, eventually, serve, sh, textsIn } = require("./support/hosts");
const { UNMINIFIED, configWith, route } = require("./support/next");
const { IMPORT, note, noted } = require("./support/notes");
const { ALL, FILES } = require("./support/renamed");
const { SINK } = require("./support/sink");

test("with the documented configuration, calls are filled under any name, and locate is told the mode", () => {
  const callsite = { locate: ["console"], env: { production: { prefix: "built:{name}:{line}" } } };
  const root = app(
    {
      ...FILES,
      ...setUp("next.config.mjs"),
      "package.json": { name: "app", babelMacros: { callsite } },
      "main.js": '\nconsole.log("said");',
      "app/all/route.js": route('import "../../main"; import { all } from "../../all";', "all"),
    },
    { warm: "--turbopack" },
  );
  expect(sh(root, "next build")).toContain("built:main.js:2 said");
  expect(textsIn(`${root}/.next/server`, /all\.body$/)).toEqual([ALL]);
});

test.each([
  ["--turbopack", "*.ts"],
  ["--turbopack", "*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}"],
  ["--webpack", ""],
])(
  "with %s %s, the user's loader runs after ours, a sink works, files outside the root are read, a page with dumps stays static, and each build warns once",
  (bundler, glob) => {
    const outside = project({
      "index.ts": 'export * from "./log";',
      "log.ts": 'export interface Log { info(site?: import("callsite.macro").Caller): number }',
    });
    const root = app(
      {
        ...configWith(
          `{
      typescript: { ignoreBuildErrors: true },
      turbopack: { rules: { "${glob || "*.ts"}": { condition: { content: /THEIRS/ }, loaders: ["./shift.cjs"] } } },
      webpack: (config, { dir }) => (config.module.rules.push({ test: /route/, enforce: "pre", include: dir, loader: dir + "/shift.cjs" }), (${UNMINIFIED})(config)),
    }`,
          { locate: ["pino", "winston"] },
        ),
        ...SINK,
        "app/layout.js": "export default ({ children }) => <html><body>{children}</body></html>;",
        "app/static/page.js": `import { dump } from "callsite.macro"; export default function Page(props) {
          dump(props); dump(); dump.changed(props); dump.time(props.params); dump.steps(props.searchParams);
          return <p>static</p>;
        }`,
        "app/page.js": `"use client";
        export default function Page() { return <a onClick={tell} id={String(tell)} />; }
        function tell() { globalThis.toast.error("told"); }`,
        "shift.cjs": 'module.exports = (code) => "\\n\\n" + code.replace("THEIRS", "line ");',
        "app/line/route.ts": `import { here } from "callsite.macro"; export const dynamic = "force-static";
      export const GET = () => new Response("THEIRS" + here().line);`,
        "app/log/route.ts": `import { log } from "callsite.macro"; export const dynamic = "force-static";
      export const GET = () => (log.info("built"), new Response());`,
        "app/outside/route.ts": `import type { Log } from "../../../../../${path.basename(outside)}";
      const log: Log = JSON.parse("{}"); log.info = (site) => site!.line;
      export const dynamic = "force-static", GET = () => new Response("line " + log.info());`,
      },
      { warm: bundler },
    );
    // The second is from the cache.
    for (let builds = glob === "*.ts" ? 1 : 2; builds > 0; builds--) {
      const output = sh(root, `next build ${bundler}`);
      expect(output).toContain("built at line 2");
      expect(output).toMatch(/○ \/static/);
      expect(output).toContain("[app/static/page.js:2:11 Page]");
      expect(output.match(/this production build contains a dump/g)).toHaveLength(1);
    }
    expect(textsIn(`${root}/.next/server`, /line\.body$/)).toEqual(["line 2"]);
    expect(textsIn(`${root}/.next/server`, /outside\.body$/)).toEqual(["line 3"]);

    // Only the server gets code for pino and winston.
    const [client, server] = ["static", "server"].map((folder) =>
      textsIn(`${root}/.next/${folder}`, /\.js$/).join(),
    );
    expect(client).toContain('toast.error("told")');
    expect(client).not.toContain("pino.serializers");
    expect(server).toContain("pino.serializers");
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

// It is a transform of SWC's, which is the same under webpack.
test("removeConsole takes away no effect", () => {
  const root = app(
    {
      "next.config.mjs": `import { withCallsite } from "callsite.macro/next";
        export default withCallsite({ compiler: { removeConsole: true } });`,
      "app/layout.js": "export default ({ children }) => <html><body>{children}</body></html>;",
      "app/effects/route.js": `import { dump } from "callsite.macro"; export const dynamic = "force-static";
        let saves = 0; const save = async () => ++saves;
        export const GET = async () => { dump(await save()); return Response.json([saves, ${GENERATED.map(({ fn }) => `(${fn})()`)}]); };`,
    },
    { warm: "--turbopack" },
  );
  expect(sh(root, "next build")).not.toContain("[app/effects");
  expect(GENERATED.length).toBeGreaterThan(30);
  const [effects] = textsIn(`${root}/.next/server`, /effects\.body$/);
  expect(JSON.parse(effects)).toEqual([1, ...GENERATED.map(({ result }) => result)]);
});

test("a file that depends on its sources notices a better match for an import", () => {
  const root = app(
    {
      "next.config.mjs": configWith("{ typescript: { ignoreBuildErrors: true } }")[
        "next.config.mjs"
      ],
      "lib/note/index.ts": note(0),
      // Two candidates for one import make a file depend on its sources.
      "lib/other.ts": note(0),
      "lib/other.web.ts": note(0),
      "lib/all.ts": 'export { note } from "./note";',
      "app/result/route.ts": route(
        'import { note } from "../../lib/all"; import { note as other } from "../../lib/other";',
        "note() + other()",
      ),
    },
    { warm: "--turbopack" },
  );
  sh(root, "next build");
  write(root, { "lib/note.ts": note(1) });
  sh(root, "next build");
  expect(textsIn(`${root}/.next/server`, /result\.body$/)).toEqual([noted(1) + noted(0)]);
});

test("a call goes where Turbopack resolves it, MDX gets no wrong site, and files that are read as text are unchanged", () => {
  const plain = "export const note = (...args) => `given ${args.length}`;";
  const NAMES = ["./swapped", "./folder", "outer", "conditional"];
  const sample = 'import { here } from "callsite.macro"; here();';
  const root = app(
    {
      "package.json": { name: "app", browser: { "./app/swapped.js": "./app/plain.js" } },
      "jsconfig.json": {
        compilerOptions: {
          paths: { outer: ["./app/tracked.js"], conditional: ["./app/tracked.js"] },
        },
      },
      "next.config.mjs": `import mdx from "@next/mdx"; import { withCallsite } from "callsite.macro/next";
      const config = withCallsite(mdx()({ pageExtensions: ["js", "mdx"], turbopack: {
        rules: { "*.sample.js": { type: "text" }, "*.raw.js": { loaders: ["raw-loader"], as: "*.js" } },
        resolveAlias: { conditional: { browser: "./app/plain.js" } },
        resolveExtensions: [".mine.js", ".js", ".json"],
      } }), { locate: ["console"] });
      config.turbopack.resolveAlias = { ...config.turbopack.resolveAlias, outer: "./app/plain.js" };
      export default config;`,
      ...Object.fromEntries(
        ["swapped", "tracked", "folder/index"].map((name) => [`app/${name}.js`, note(0)]),
      ),
      ...Object.fromEntries(
        ["plain", "folder/index.mine"].map((name) => [`app/${name}.js`, plain]),
      ),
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
      "a.raw.js": 'console.log("as it is");',
      "app/text/route.js": route(
        'import text from "../../a.sample.js"; import raw from "../../a.raw.js";',
        "text + raw",
      ),
      "mdx-components.js": "export const useMDXComponents = () => ({});",
      "where.js": `${IMPORT} export const where = (site = caller()) => site.file + ":" + site.line;`,
      "app/prose/page.mdx": 'import { where } from "../../where";\n\n# Title\n\n{where()}\n',
    },
    { warm: "--turbopack" },
  );
  sh(root, "next build");
  expect(textsIn(`${root}/.next/server`, /text\.body$/)).toEqual([
    `${sample}console.log("as it is");`,
  ]);
  expect(textsIn(`${root}/.next/server`, /prose\.html$/)[0]).toMatch(
    /&lt;unknown caller&gt;:0|app\/prose\/page\.mdx:5/,
  );
  return serve(root, "next start -H 127.0.0.1 -p PORT").then(({ url }) =>
    inBrowser(url, (page) =>
      eventually(
        async () => expect(await page.title()).toBe(NAMES.map(() => "given 0").join()),
        10,
      ),
    ),
  );
});

// Next runs the same Babel loader under webpack, but there on all of its own code too, which takes minutes.
test("a .babelrc with macros dumps, beside React Compiler", () => {
  const root = app(
    {
      ...setUp(".babelrc"),
      "next.config.mjs": "export default { reactCompiler: true };",
      "app/layout.js":
        "export default function Layout({ children }) { return <html><body>{children}</body></html>; }",
      "app/page.js":
        '"use client";\nimport { dump } from "callsite.macro";\nexport default function Page() {\n  const n = 2;\n  return <p>{dump(n + 1)}</p>;\n}',
    },
    { warm: "--turbopack" },
  );
  expect(sh(root, "next build")).toContain("[app/page.js:5:14 Page] n + 1 = 3");
});
