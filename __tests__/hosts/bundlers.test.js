// esbuild and the tools built on it, and those that take the Vite plugin.
const { write } = require("../support/project");
const { setUp } = require("../support/samples");
const { app, sh, start, watcherTest } = require("./support/hosts");
const { CHANGED, printed, program } = require("./support/program");
const { FILES, expectFresh } = require("./support/staleness");

const ESBUILD = 'import callsite from "callsite.macro/esbuild";';
const VITE = 'import callsite from "callsite.macro/vite";';

test.each([
  ["node build.mjs", setUp("build.mjs")],
  [
    "tsup",
    {
      "tsup.config.mjs": `${ESBUILD} export default { entry: ["main.ts"], esbuildPlugins: [callsite()] };`,
    },
  ],
  [
    "bun build.mjs",
    {
      "build.mjs": `${ESBUILD} await Bun.build({ entrypoints: ["main.ts"], outdir: "dist", plugins: [callsite()] });`,
    },
  ],
  [
    "tsdown",
    {
      "tsdown.config.mjs": `${VITE} export default { entry: ["main.ts"], plugins: [callsite()] };`,
    },
  ],
  [
    "rolldown -c",
    {
      "rolldown.config.mjs": `${VITE} export default { input: "main.ts", plugins: [callsite()] };`,
    },
  ],
])("%s", (command, config) => {
  const root = app({ ...program(), ...config }, { node: "node24" });
  const run = () => (sh(root, command), sh(root, "node dist/main.*js"));
  expect(run()).toBe(printed());
  write(root, CHANGED);
  expect(run()).toBe(printed("now at"));
});

test("esbuild's maps are true, and a misused macro fails its build with a code frame", () => {
  const root = app({
    "main.ts":
      'import { enforce } from "callsite.macro";\ninterface Trap {\n}\nenforce(1); enforce(0);',
    "build.mjs": setUp("build.mjs")["build.mjs"].replace(
      "bundle: true",
      "bundle: true, sourcemap: true",
    ),
  });
  expect(() => sh(root, "node build.mjs && node --enable-source-maps dist/main.js")).toThrow(
    /at .*main.ts:4:13/,
  );
  write(root, { "main.ts": 'import { dump } from "callsite.macro";\n[].map(dump);' });
  expect(() => sh(root, "node build.mjs")).toThrow(/dump must be called[^]*> 2 \|/);
});

test("esbuild keeps its later plugins and its loaders, and its stdin is compiled", () => {
  const root = app({
    "note.js": program()["note.ts"],
    "old.raw.js": 'import { dump } from "callsite.macro"; <',
    "theirs.js": 'export default "not theirs";',
    "build.mjs": `${ESBUILD} import { build } from "esbuild";
      const other = { name: "other", setup: (it) => it.onLoad({ filter: /theirs/ }, () => ({ contents: "export default 'theirs'" })) };
      const contents = 'import { dump } from "callsite.macro"; import { note } from "./note"; import raw from "./old.raw.js"; import theirs from "./theirs";\\ndump(note(theirs), raw.at(-1));';
      await build({ stdin: { contents, resolveDir: ".", sourcefile: "in.js" }, loader: { ".raw.js": "text", ".js": "ts" },
        bundle: true, outfile: "out.js", plugins: [callsite(), other] });`,
  });
  expect(sh(root, "node build.mjs && node out.js")).toBe(
    "[in.js:2:1] note(theirs) = 'theirs at in.js:2:6', raw.at(-1) = '<'\n",
  );
});

test("a file with macros that an earlier plugin loads fails esbuild's build", () => {
  const root = app({
    ...program(),
    "build.mjs": `${ESBUILD} import { build } from "esbuild"; import { readFileSync } from "node:fs";
      const first = { name: "first", setup: (it) => it.onLoad({ filter: /note/ }, ({ path }) => ({ contents: readFileSync(path), loader: "ts" })) };
      await build({ entryPoints: ["main.ts"], bundle: true, outdir: "dist", plugins: [first, callsite()] });`,
  });
  expect(() => sh(root, "node build.mjs")).toThrow(
    /note.ts imports callsite.macro.*List our plugin before/,
  );
});

watcherTest("callers are never stale in esbuild's watch mode", async () => {
  const root = app({
    ...FILES,
    "main.ts": 'import { result } from "./src/result"; console.log(result());',
    "watch.mjs": `${ESBUILD} import { context } from "esbuild";
      const settings = { entryPoints: ["main.ts"], bundle: true, outdir: "dist", alias: { "~": "./src" } };
      await (await context({ ...settings, plugins: [callsite()] })).watch();`,
  });
  start(root, "node watch.mjs");
  await expectFresh(root, () => sh(root, "node dist/main.js").trim(), { live: true });
});

test.each([
  ["peerDependencies", true],
  ["devDependencies", false],
])("tsdown's declarations keep the mark with the package in %s: %s", (key, keeps) => {
  const root = app(
    {
      ...program(),
      "package.json": { name: "app", [key]: { "callsite.macro": "*" } },
      "tsconfig.json": { compilerOptions: { module: "preserve", skipLibCheck: true, types: [] } },
      "tsdown.config.mjs": `${VITE} export default { entry: ["note.ts"], dts: true, plugins: [callsite()] };`,
    },
    { node: "node24" },
  );
  expect(
    sh(root, "tsdown --logLevel error && cat dist/note.d.mts").includes('"callsite.macro"'),
  ).toBe(keeps);
});
