const { write } = require("../support/project");
const { setUp } = require("../support/samples");
const { app, sh, textsIn } = require("./support/hosts");
const { CHANGED, NOTE, printed, program } = require("./support/program");

test("bare Metro keeps the user's transformer, follows platform files, and is fresh on a warm cache", () => {
  const root = app(
    {
      ...program(),
      "note.android.ts": "export const note = (text: string, options = 'its own') => options;",
      "babel.config.json": {
        presets: ["@babel/preset-typescript"],
        plugins: ["@babel/plugin-transform-modules-commonjs"],
      },
      "theirs.js": `const base = require("metro-babel-transformer");
        exports.transform = (args) => (require("node:fs").appendFileSync("seen.txt", args.filename + " "), base.transform(args));`,
      "metro.config.js": `const { FileStore } = require("metro-cache");
        module.exports = require("callsite.macro/metro").withCallsite({
          watchFolders: [require("node:path").resolve("../node_modules")],
          resolver: { useWatchman: false, platforms: ["ios", "android"] },
          transformer: { babelTransformerPath: require.resolve("./theirs.js") },
          cacheStores: [new FileStore({ root: __dirname + "/.cache" })],
        });`,
    },
    { node: "native" },
  );
  const run = (platform) => {
    sh(
      root,
      `: > seen.txt && metro build main.ts --platform ${platform} --out out.js --minify false`,
    );
    return sh(root, "node out.js");
  };
  expect(run("ios")).toBe(printed());
  expect(sh(root, "cat seen.txt")).toContain("main.ts");
  expect(run("android")).toBe("[main.ts:7:1] text = 'its own'\n");
  expect([run("ios"), sh(root, "cat seen.txt")]).toEqual([printed(), ""]);
  write(root, CHANGED);
  expect(run("ios")).toBe(printed("now at"));
});

test("Expo, with React Native's own sources in the bundle", () => {
  const root = app(
    {
      "package.json": { name: "app", main: "main.tsx", dependencies: { expo: "*" } },
      "metro.config.js": `${setUp("metro.config.js")["metro.config.js"]}
        module.exports.watchFolders = [require("node:path").resolve("../node_modules")];`,
      "note.ts": NOTE,
      "main.tsx": `import { registerRootComponent } from "expo"; import { Text } from "react-native"; import { note } from "./note";
interface Trap {
}
registerRootComponent(() => <Text>{note("shown")}</Text>);`,
    },
    { node: "native" },
  );
  sh(root, "expo export --platform ios --no-bytecode");
  expect(textsIn(`${root}/dist`, /\.js$/).join()).toMatch(
    /\("shown",{file:"main.tsx",line:4,column:36,/,
  );
});
