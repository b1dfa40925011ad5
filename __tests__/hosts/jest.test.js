const { setUp } = require("../support/samples");
const { app, sh, start, watcherTest } = require("./support/hosts");
const { NOTE } = require("./support/program");
const { FILES, REPORTS, expectFresh, reported } = require("./support/staleness");

const PRESETS = [
  ["@babel/preset-env", { targets: { node: "current" } }],
  "@babel/preset-typescript",
];

test("the user's Babel configuration, jest.mock and coverage all work", () => {
  const root = app({
    ...setUp("jest.config.js"),
    "babel.config.json": { presets: PRESETS },
    "note.ts": `import { assert, caller } from "callsite.macro";
      export const note = (n: number, site = caller()) => { assert(n > 0 && n < 9); return site.line; };
      export const unused = () => 1;`,
    "mocked.ts":
      'import { caller } from "callsite.macro"; export const send = (site = caller()) => site;',
    "note.test.ts": `import { dump } from "callsite.macro";
      import { note } from "./note";
      import { send } from "./mocked";
      jest.mock("./mocked", () => ({ send: dump(jest.fn()) }));
      test("line", () => expect(note(1)).toBe(5));
      test("a mock sees the site", () => { send(); expect(send).toHaveBeenCalledWith(expect.objectContaining({ line: 6 })); });`,
  });
  const output = sh(root, "jest --coverage");
  expect(output).toContain("2 passed");
  expect(output).toMatch(
    /\[note.test.ts:4:44 <mock>\]\s+jest.fn\(\) = \[Function: mockConstructor/,
  );
  expect(output).toMatch(/note\.ts +\| +80 \| +100 \| +50 \| +100 \|/);
});

describe("callers are never stale", () => {
  const jestApp = (extra) => {
    const jest = {
      transform: { "\\.ts$": ["callsite.macro/jest", { presets: PRESETS, dump: "error" }] },
      moduleNameMapper: { "^~/(.*)": "<rootDir>/src/$1" },
      cacheDirectory: "<rootDir>/.cache",
      watchPathIgnorePatterns: ["result.txt", ".cache"],
      ...extra,
    };
    return app({ ...FILES, ...REPORTS, "package.json": { name: "app", jest } });
  };

  test("on a warm cache", async () => {
    const root = jestApp();
    await expectFresh(root, () => (sh(root, "jest"), reported(root)));
  });

  test("on a warm cache, as ES modules", async () => {
    const root = jestApp({ extensionsToTreatAsEsm: [".ts"] });
    await expectFresh(
      root,
      () => (sh(root, "NODE_OPTIONS=--experimental-vm-modules jest"), reported(root)),
    );
  });

  watcherTest("in watch mode", async () => {
    const root = jestApp();
    start(root, "jest --watchAll");
    await expectFresh(root, () => reported(root), { live: true });
  });
});

test("imports are resolved as Jest resolves them, and any mock's factory may use a macro", () => {
  const tracked =
    'import { caller } from "callsite.macro"; export const f = (site = caller()) => site.line;';
  const plain = "export const f = (options = {}) => options;";
  const jest = {
    transform: { "\\.[jt]s$": ["callsite.macro/jest", { presets: PRESETS }] },
    haste: { defaultPlatform: "ios", platforms: ["ios", "native"] },
    resolver: "./resolver.cjs",
  };
  const root = app({
    "package.json": { name: "app", jest },
    "resolver.cjs":
      'module.exports = (name, options) => options.defaultResolver(name.replace("./old", "./send.ts"), options);',
    ...{ "a.js": tracked, "a.ios.js": plain, "b.js": plain, "b.ios.js": tracked },
    ...{ "send.js": plain, "send.ts": tracked, "old.js": plain, "db.ts": "" },
    "all.test.ts": `import { f as a } from "./a"; import { f as b } from "./b"; import { f as send } from "./send";
      import { f as old } from "./old"; import { get } from "./db"; import { dump } from "callsite.macro";
      jest.unmock("fs").mock<typeof import("./db")>("./db", () => ({ get: () => dump(1) }));
      test("all", () => expect([a(), b(), send(), old(), get()]).toEqual([{}, 4, {}, 4, 1]));`,
  });
  expect(sh(root, "jest")).toContain("1 passed");
});

test("under next/jest", () => {
  const root = app({
    ...setUp("jest.config.mjs"),
    "tsconfig.json": { compilerOptions: { baseUrl: ".", paths: { "@/*": ["./*"] } } },
    "app/page.tsx":
      'import "./a.css"; import { note } from "@/note";\nexport default () => <p>{note("page")}</p>;',
    "app/a.css": "p {}",
    "note.ts": NOTE,
    "page.test.tsx": `import Page from "@/app/page";
      test("page", () => expect(Page().props.children).toBe("page at app/page.tsx:2:26"));`,
  });
  expect(sh(root, "jest")).toContain("1 passed");
});

describe("withCallsite keeps to Jest's contract", () => {
  const TEST = `import { here } from "callsite.macro";\ntest("line", () => expect(here().line).toBe(2));`;
  const wrapping = (config) => ({
    "jest.config.cjs": `module.exports = require("callsite.macro/jest").withCallsite(${JSON.stringify(config)});`,
  });

  test("with inline projects", () => {
    const root = app({
      ...wrapping({ projects: [{ rootDir: "<rootDir>/one" }, { rootDir: "two" }] }),
      "one/babel.config.json": { presets: PRESETS },
      "two/babel.config.json": { presets: PRESETS },
      "one/a.test.js": TEST,
      "two/a.test.js": TEST,
    });
    expect(sh(root, "jest")).toContain("Tests:       2 passed");
  });

  test("around an ES module whose factory and work are asynchronous", () => {
    const root = app({
      ...wrapping({ transform: { "\\.m?js$": "<rootDir>/later.mjs" } }),
      "later.mjs": `await 0; export default { createTransformer: async () => ({ processAsync: async (code) => ({ code }) }) };`,
      "a.test.mjs": TEST,
    });
    expect(sh(root, "NODE_OPTIONS=--experimental-vm-modules jest")).toContain(
      "Tests:       1 passed",
    );
  });

  test("with any option of Babel's", () => {
    const transform = { "\\.js$": ["callsite.macro/jest", { presets: PRESETS, compact: false }] };
    const root = app({ "jest.config.json": { transform }, "a.test.js": TEST });
    expect(sh(root, "jest")).toContain("Tests:       1 passed");
  });
});
