const { setUp } = require("../support/samples");
const { app, sh, start } = require("./support/hosts");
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
  expect(output).toContain("[note.test.ts:4:44 <mock>] jest.fn() = [Function: mockConstructor]");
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

  test("in watch mode", async () => {
    const root = jestApp();
    start(root, "jest --watchAll");
    await expectFresh(root, () => reported(root), { live: true });
  });
});
