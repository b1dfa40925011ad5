const { IMPORT, errorOf, project, run, warningsOf } = require("../support/project");

const manifest = (name, callsite) => ({ name, babelMacros: { callsite } });

function workspace(callsite) {
  const root = project({
    "package.json": manifest("all", { dump: "error", root: ".", logSink: "./sink.js" }),
    "sink.js": "export const write = ({ site }) => out(site.file, site.module);",
    "apps/web/package.json": manifest("web", { logLevel: "info", ...callsite }),
    "apps/web/main.ts": `${IMPORT}log.debug(); log.info();`,
  });
  return { root, file: "apps/web/main.ts" };
}

describe.each(["plugin", "text", "macro"])("through the %s adapter", (adapter) => {
  test.each(["../..", "../../package.json"])(
    "extends: %j inherits, each path from its own folder",
    (path) => {
      const settings = { ...workspace({ extends: path }), adapter };
      expect(
        warningsOf(() => expect(run({}, settings).out).toEqual(["apps/web/main.ts", "web/main"])),
      ).toEqual([]);
      expect(errorOf("dump(1)", settings)).toContain('the option dump is "error"');
    },
  );

  test("without it, options are hidden with one warning, and with false in silence", () => {
    const warnings = (callsite) => {
      const settings = { ...workspace(callsite), adapter };
      return warningsOf(() =>
        [1, 2].forEach(() => expect(run({}, settings).logs).toEqual(["[main.ts:2:18]"])),
      );
    };
    expect(warnings({})).toEqual([
      expect.stringMatching(/do not apply: dump, root, logSink. Add "extends": "..\/.."/),
    ]);
    expect(warnings({ extends: false })).toEqual([]);
  });
});

test("the nearer option wins", () => {
  expect(run("dump(1)", workspace({ extends: "../..", dump: "print" })).logs).toEqual([
    "[apps/web/main.ts:2:1] 1",
  ]);
});

test.each([
  ["..", "leads to no babelMacros.callsite"],
  [".", "leads in a circle"],
  [true, "must be the path of a folder"],
])("extends: %j is an error", (path, message) =>
  expect(errorOf("dump(1)", workspace({ extends: path }))).toMatch(
    new RegExp(`${message}[^]*> 1 \\|`),
  ),
);
