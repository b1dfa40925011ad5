// What the package adds on tldraw, whose eight packages import each other. What its tracked helpers
// give is kept and passed on, as a logger's result is not.
const { execFileSync } = require("node:child_process");
const path = require("node:path");
const { OUR_CACHES, compare, installBeside, sourcesIn, viteScripts } = require("./installed-app");
const { medians, report, time, write } = require("./measure");

const PACKAGES =
  `tldraw@4.5.12 react@19 react-dom@19 vite@8 @babel/core@7 @babel/preset-typescript@7
  @babel/plugin-syntax-decorators@7`.split(/\s+/);
const PARTS = ["editor", "state", "state-react", "store", "tlschema", "utils", "validate"];
const FOLDERS = Object.fromEntries([
  ["tldraw", "src/tldraw"],
  ...PARTS.map((part) => [`@tldraw/${part}`, `src/${part}`]),
]);

const WORK = {
  "vite build, cold": ["node build.mjs", ...OUR_CACHES],
  "vite build, warm": ["node build.mjs"],
  "Vite's dev server, second start": ["node serve.mjs"],
  "Babel, cold": ["node babel.cjs", ...OUR_CACHES],
};

/** The functions that take a site in the version called "helpers", by their file in src/utils/lib. */
const HELPERS = { control: "exhaustiveSwitchError", warn: "warnOnce", id: "uniqueId" };

/** The methods that take a site in the version called "methods". Nearly every file uses these two classes. */
const METHODS = {
  "src/editor/lib/editor/Editor.ts": "markHistoryStoppingPoint",
  "src/store/lib/Store.ts": "put",
};

function track(sources, file, head) {
  const tracked = sources[file].replace(
    new RegExp(`(?<=^${head}\\([^)]*)\\)`, "m"),
    ", site = caller())",
  );
  sources[file] = `import { caller } from "callsite.macro";${tracked}`;
}

function sourcesFor(home, kind) {
  const sources = Object.fromEntries(
    Object.entries(FOLDERS).flatMap(([name, folder]) =>
      sourcesIn(home, name, /^(?!(?:.*\/)?(?:test|__tests__)\/).*(?<!\.test|\.d)\.tsx?$/).map(
        ([file, code]) => [`${folder}/${file}`, code],
      ),
    ),
  );
  for (const [file, name] of kind === "helpers" ? Object.entries(HELPERS) : [])
    track(sources, `src/utils/lib/${file}.ts`, `export function ${name}`);
  for (const [file, name] of kind === "methods" ? Object.entries(METHODS) : [])
    track(sources, file, `\t${name}`);
  if (kind === "dump")
    sources["src/utils/lib/warn.ts"] += '\nimport { dump } from "callsite.macro"; dump(warnOnce);';
  return sources;
}

function lay(home, kind) {
  const ours = (text) => (kind === "plain" ? "" : text);
  const sources = sourcesFor(home, kind);
  const least = /helpers|methods/.test(kind) ? 40 : 0;
  const expectFilled = `if (texts.join().split(/file: ?["\`]src\\//).length <= ${least}) throw new Error("not filled");`;
  const paths = Object.fromEntries(
    Object.entries(FOLDERS).map(([name, folder]) => [name, [`./${folder}`]]),
  );
  return write(path.join(home, kind), {
    ...sources,
    ...viteScripts(expectFilled),
    "package.json": '{ "name": "app" }',
    "tsconfig.json": JSON.stringify({
      compilerOptions: { jsx: "react-jsx", experimentalDecorators: true, paths },
    }),
    "files.json": JSON.stringify(Object.keys(sources)),
    "src/main.ts": 'import * as tldraw from "tldraw"; Object.assign(globalThis, { tldraw });',
    "vite.config.mjs": `${ours('import callsite from "callsite.macro/vite";')}
      export default {
        logLevel: "error", cacheDir: ".cache/node_modules/vite", plugins: [${ours("callsite()")}],
        resolve: { tsconfigPaths: true }, optimizeDeps: { holdUntilCrawlEnd: false },
        build: { rolldownOptions: { shimMissingExports: true } },
      };`,
    "babel.cjs": `const options = {
        configFile: false,
        plugins: [["@babel/plugin-syntax-decorators", { legacy: true }], ${ours('"callsite.macro/plugin"')}],
        presets: [["@babel/preset-typescript", { allowDeclareFields: true }]],
      };
      const texts = require("./files.json").map((file) => require("@babel/core").transformFileSync(file, options).code); ${expectFilled}`,
  });
}

module.exports = () => {
  const home = installBeside(PACKAGES);
  const [helpers, dump, plain] = ["helpers", "dump", "plain"].map((kind) => lay(home, kind));
  compare(home, WORK, { helpers, "one dump": dump, plain });
  compare(home, { "Babel, cold": WORK["Babel, cold"] }, { methods: lay(home, "methods"), plain });

  const node = path.join(home, "node_modules/.bin/node");
  const env = { ...process.env, CALLSITE_DISABLE_CACHE: "1" };
  const run =
    (cwd, ...args) =>
    () =>
      time(() => execFileSync(node, args, { cwd, env })) / 1000;
  const check = run(
    helpers,
    "../node_modules/callsite.macro/dist/hosts/cli/index.js",
    "check",
    "src",
  );
  report(
    "check, cold, over the plain Babel build",
    medians({ rounds: 3 }, check, run(plain, "babel.cjs")),
    "s",
  );
};
