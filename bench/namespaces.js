// What the package adds on Effect, a library whose files import each other as `import * as Option`.
const path = require("node:path");
const { OUR_CACHES, compare, installBeside, sourcesIn } = require("./installed-app");
const { write } = require("./measure");

const PACKAGES = ["effect@3.22.6", "@babel/core@7", "@babel/preset-typescript@7"];

/** For each version, the functions that take a site: their file, and the text up to the end of their parameters. */
const TRACKED = {
  plain: [],
  "never called": [["Hash.ts", "export const isHash = (u: unknown"]],
  "five called": [
    ["Hash.ts", "export const string = (str: string"],
    ["Hash.ts", "export const number = (n: number"],
    ["Chunk.ts", "export const tailNonEmpty = <A>(self: NonEmptyChunk<A>"],
    ["List.ts", "export const isNil = <A>(self: List<A>"],
    ["Schema.ts", "export const isSchema = (u: unknown"],
  ],
  // The last three are also passed to other functions.
  "five passed": [
    ["Hash.ts", "export const string = (str: string"],
    ["Hash.ts", "export const number = (n: number"],
    ["Predicate.ts", "export const isObject = (input: unknown"],
    ["Chunk.ts", "export const isEmpty = <A>(self: Chunk<A>"],
    ["internal/core.ts", "export const exitSucceed = <A>(value: A"],
  ],
};

function lay(home, kind) {
  const sources = Object.fromEntries(
    sourcesIn(home, "effect", /\.ts$/).map(([file, code]) => [`src/${file}`, code]),
  );
  for (const [name, head] of TRACKED[kind]) {
    const code = sources[`src/${name}`];
    if (!code.includes(head)) throw new Error(`${name} does not have "${head}"`);
    const header = code.includes("ourCaller")
      ? ""
      : 'import { caller as ourCaller } from "callsite.macro";';
    sources[`src/${name}`] = header + code.replace(head, `${head}, site = ourCaller()`);
  }
  const least = kind.startsWith("five") ? 50 : 0;
  return write(path.join(home, kind.replace(" ", "-")), {
    ...sources,
    "package.json": '{ "name": "app" }',
    "files.json": JSON.stringify(Object.keys(sources)),
    "babel.cjs": `const options = {
        configFile: false,
        plugins: [${kind === "plain" ? "" : '"callsite.macro/plugin"'}],
        presets: [["@babel/preset-typescript", { allowDeclareFields: true }]],
      };
      const texts = require("./files.json").map((file) => require("@babel/core").transformFileSync(file, options).code);
      if (texts.join().split('file: "src/').length <= ${least}) throw new Error("not filled");`,
  });
}

module.exports = () => {
  const home = installBeside(PACKAGES);
  const apps = Object.fromEntries(Object.keys(TRACKED).map((kind) => [kind, lay(home, kind)]));
  compare(home, { "Babel, cold": ["node babel.cjs", ...OUR_CACHES] }, apps);
};
