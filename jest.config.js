// Tests are plain JavaScript, and run the compiled package in dist/.
const project = (displayName, pattern, rest) => ({
  displayName,
  testMatch: [`<rootDir>/__tests__/${pattern}/*.test.js`],
  modulePathIgnorePatterns: ["<rootDir>/examples"],
  transform: {},
  ...rest,
});

module.exports = {
  testTimeout: 300_000,
  maxWorkers: "100%",
  projects: [
    project("unit", "!(installed)"),
    project("hosts", "installed", {
      globalSetup: "<rootDir>/__tests__/installed/support/install.js",
      globalTeardown: "<rootDir>/__tests__/installed/support/uninstall.js",
    }),
  ],
};
