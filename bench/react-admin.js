// A real application: the sources of react-admin, over MUI, with a logger that a fifth of them call.
const path = require("node:path");
const { sourcesIn, viteScripts } = require("./installed-app");
const { write } = require("./measure");

const PACKAGES = `react-admin@5.15.7 react@19 react-dom@19 react-is next@16 typescript@6
  @types/node@20 @types/react@19 vite@8 vitest@4 jest@30 babel-jest@30 @babel/core@7
  @babel/preset-env@7 @babel/preset-react@7 @babel/preset-typescript@7`.split(/\s+/);

/** The packages that Jest must compile, since they are ES modules only. */
const ES_ONLY = `react-router react-hotkeys-hook query-string decode-uri-component filter-obj
  split-on-first cookie-es`.split(/\s+/);

function sourcesWithLogs(home) {
  const sources = Object.entries({ core: "ra-core", ui: "ra-ui-materialui" }).flatMap(
    ([folder, name]) =>
      sourcesIn(home, name, /(?<!\.(?:spec|stories|d))\.tsx?$/).map(([file, code]) => [
        `src/${folder}/${file}`,
        code,
      ]),
  );
  return sources.map(([file, code], i) => {
    const logger = path.posix.relative(path.posix.dirname(file), "src/logger");
    return [
      file,
      i % 5 ? code : `${code}\nimport { log_ } from "${logger}";\nlog_.info("loaded");\n`,
    ];
  });
}

/**
 * Writes the application into `home`. The logger's site is `caller()` or `here()`, as `kind` says;
 * "locate" has that option and no macro, and with no `kind` the application has nothing of ours.
 * Each script fails unless the calls that should be filled are.
 */
function lay(home, kind) {
  const macro = kind === "locate" ? undefined : kind;
  const ours = (text) => (kind ? text : "");
  const callsite =
    kind === "locate" ? { locate: ["console", "pino", "winston", { receiver: "log_" }] } : {};
  const sources = sourcesWithLogs(home);
  const least = /caller|locate/.test(kind) ? 100 : 0;
  const expectFilled = `if (texts.join().split(/(?:file: ?["\`]|\\[)src.(?:core|ui)/).length <= ${least}) throw new Error("not filled");`;
  const levels = ["debug", "info", "warn", "error"].map(
    (level) =>
      `${level}(text: string, site = ${macro ? `${macro}()` : "{ line: 1 }"}) { lines.push(site.line) }`,
  );
  const presets = [
    ["@babel/preset-env", { targets: { node: "current" } }],
    "@babel/preset-typescript",
    ["@babel/preset-react", { runtime: "automatic" }],
  ];
  return write(path.join(home, kind ?? "plain"), {
    ...Object.fromEntries(sources),
    "package.json": JSON.stringify({ name: "app", babelMacros: { callsite } }),
    "tsconfig.json":
      '{ "compilerOptions": { "jsx": "react-jsx", "paths": { "ra-core": ["./src/core"] } } }',
    "files.json": JSON.stringify(sources.map(([file]) => file)),
    "src/logger.ts": `${macro ? `import { ${macro} } from "callsite.macro";` : ""}
      export const lines: number[] = [];
      export const log_ = { ${levels.join(",\n")} };`,
    "src/main.ts":
      'import * as core from "./core"; import * as ui from "./ui"; Object.assign(globalThis, { core, ui });',
    "app.test.ts": `import "./src/main"; import { lines } from "./src/logger";
      test("sites", () => expect(lines.length > 100 && !lines.includes(0)).toBe(true));`,

    ...viteScripts(expectFilled),
    "vite.config.mjs": `${ours('import callsite from "callsite.macro/vite";')}
      export default {
        logLevel: "error", cacheDir: ".cache/node_modules/vite", plugins: [${ours("callsite()")}],
        resolve: { alias: { "ra-core": import.meta.dirname + "/src/core" } },
        optimizeDeps: { holdUntilCrawlEnd: false },
        build: { rolldownOptions: { shimMissingExports: true } },
        test: { globals: true, deps: { optimizer: { ssr: { enabled: true, include: ["@mui/material"] } } } },
      };`,

    "babel.json": JSON.stringify({ presets }),
    "babel.cjs": `const options = { configFile: "./babel.json", plugins: [${ours('"callsite.macro/plugin"')}] };
      const texts = require("./files.json").map((file) => require("@babel/core").transformFileSync(file, options).code); ${expectFilled}`,
    "jest.config.json": JSON.stringify({
      cacheDirectory: ".cache/jest",
      moduleNameMapper: { "^ra-core$": "<rootDir>/src/core" },
      transformIgnorePatterns: [`node_modules/(?!${ES_ONLY.join("|")})`],
      transform: {
        "\\.m?[jt]sx?$": [
          kind ? "callsite.macro/jest" : "babel-jest",
          { configFile: "./babel.json" },
        ],
      },
    }),

    "next.config.mjs": `${ours('import { withCallsite } from "callsite.macro/next";')}
      export default ${ours("withCallsite")}({ experimental: { agentUpgrade: false }, typescript: { ignoreBuildErrors: true }, turbopack: { root: import.meta.dirname + "/.." } });`,
    "app/layout.tsx": "export default ({ children }) => <html><body>{children}</body></html>;",
    "app/page.tsx": `"use client"; import "../src/main"; import { lines } from "../src/logger";
      export default function Page() { if (lines.length < 100 || lines.includes(0)) throw new Error("not filled"); return <p />; }`,
  });
}

module.exports = { PACKAGES, lay };
