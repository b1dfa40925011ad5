// Tests are plain JavaScript, and run the compiled package in dist/.
const project = (displayName, patterns, rest) => ({
  displayName,
  testMatch: patterns.map((pattern) => `<rootDir>/__tests__/${pattern}.test.js`),
  modulePathIgnorePatterns: ["<rootDir>/examples"],
  moduleNameMapper: { "^oxc-parser$": "<rootDir>/__tests__/support/oxc-parser.js" },
  transform: {},
  // Inside Jest's sandbox, each use of a global is slow.
  sandboxInjectedGlobals: [
    "Array",
    "Boolean",
    "Error",
    "JSON",
    "Map",
    "Math",
    "Number",
    "Object",
    "RegExp",
    "Set",
    "String",
    "Symbol",
    "WeakMap",
    "WeakSet",
  ],
  ...rest,
});

/** These stay beside their subjects, but run with the long suite, to keep `npm test` short. */
const SLOW = [
  "docs/samples",
  "entry-points/compile",
  "entry-points/adapters",
  "entry-points/cli",
  "entry-points/register-cache",
  "macros/bundled",
  "macros/secrets",
  "macros/terminal",
  "tracking/answers",
  "tracking/in-view",
  "tracking/inference",
  "tracking/modules",
];

module.exports = {
  testTimeout: 300_000,
  maxWorkers: "100%",
  projects: [
    project("unit", ["!(long|hosts)/*"], { testPathIgnorePatterns: SLOW }),
    project("long", ["long/*", ...SLOW]),
    project("hosts", ["hosts/*"], {
      globalSetup: "<rootDir>/__tests__/hosts/support/install.js",
      globalTeardown: "<rootDir>/__tests__/hosts/support/uninstall.js",
    }),
  ],
};
