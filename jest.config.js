// Tests are plain JavaScript, and run the compiled package in dist/.
const project = (displayName, pattern, rest) => ({
  displayName,
  testMatch: [`<rootDir>/__tests__/${pattern}.test.js`],
  modulePathIgnorePatterns: ["<rootDir>/examples"],
  moduleNameMapper: { "^oxc-parser$": "<rootDir>/__tests__/support/oxc-parser.js" },
  transform: {},
  ...rest,
});

module.exports = {
  testTimeout: 300_000,
  maxWorkers: "100%",
  projects: [
    project("unit", "!(long|hosts)/*"),
    project("long", "long/*"),
    project("hosts", "hosts/*", {
      globalSetup: "<rootDir>/__tests__/hosts/support/install.js",
      globalTeardown: "<rootDir>/__tests__/hosts/support/uninstall.js",
    }),
  ],
};
