// Tests are plain JavaScript, and run the compiled package in dist/.
const project = (displayName, pattern, rest) => ({
  displayName,
  testMatch: [`<rootDir>/__tests__/${pattern}.test.js`],
  modulePathIgnorePatterns: ["<rootDir>/examples"],
  moduleNameMapper: { "^oxc-parser$": "<rootDir>/__tests__/support/oxc-parser.js" },
  transform: {},
  ...rest,
});

/** These go through real packages, or through many generated programs. */
const LONG = "growth index evaluation-order parameters drivers unique types bounded faithful compile-rule locate-difference".split(" ");

module.exports = {
  testTimeout: 300_000,
  maxWorkers: "100%",
  projects: [
    project("unit", `!(installed)/!(${LONG.join("|")})`),
    project("long", `!(installed)/@(${LONG.join("|")})`),
    project("hosts", "installed/*", {
      globalSetup: "<rootDir>/__tests__/installed/support/install.js",
      globalTeardown: "<rootDir>/__tests__/installed/support/uninstall.js",
    }),
  ],
};
