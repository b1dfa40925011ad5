// The options `prefix` and `env`.
const { ADAPTERS, IMPORT, errorOf, project, run } = require("../support/project");

describe.each([...ADAPTERS, "macro"])("through the %s adapter", (adapter) => {
  test("a prefix is filled in for dump, log and locate", () => {
    const code = 'function f(n) { dump(n); log.info("a"); console.log("b") } f(1); dump(2)';
    const logs = (prefix) => run(code, { adapter, options: { prefix, locate: ["console"] } }).logs;
    expect(logs("{name}:{line} {function} |")).toEqual([
      "main.ts:2 f | n = 1",
      "main.ts:2 f | a",
      "main.ts:2 f | b",
      "main.ts:2 | 2",
    ]);
    expect(logs("%d {module} {file}@{column}").slice(0, 3)).toEqual(
      ["17 n = 1", "30 a", "49 b"].map((end) => `%d shop/src/main src/main.ts@${end}`),
    );
  });

  test("the options of the host's mode win, within each source", () => {
    const callsite = {
      prefix: "desk",
      env: { production: { dump: "error" }, development: { prefix: "dev" } },
    };
    const root = project({ "package.json": { name: "shop", babelMacros: { callsite } } });
    const under = (envName, options) => ({ adapter, root, options, babel: { envName } });
    const logs = (...settings) => run("dump(1)", under(...settings)).logs;
    expect([logs("development"), logs("test"), logs("development", { prefix: "adapter" })]).toEqual(
      [["dev 1"], ["desk 1"], ["adapter 1"]],
    );
    expect(errorOf("dump(1)", under("production"))).toContain('the option dump is "error"');
    expect(logs("production", { env: { production: { dump: "strip" } } })).toEqual([]);
  });
});

test("a record that a sink cannot take has the prefix too", () => {
  const files = { "src/main.ts": `${IMPORT}log.info("a")`, "src/sink.ts": "export {}" };
  expect(run(files, { options: { prefix: "{name}:{line}", logSink: "./src/sink" } }).logs).toEqual([
    "main.ts:2 a",
  ]);
});

test.each([
  [
    { prefix: "{file} {func}" },
    /"prefix" must be .*"{file}", "{name}", "{line}", "{column}", "{function}" or "{module}"/,
  ],
  [{ locate: ["bunyan"] }, /"locate" must be a list of "console", "pino" or "winston"/],
  [{ env: { staging: { dump: "never" } } }, /"dump" must be/],
  [{ env: { production: { env: {} } } }, /"env" must be/],
])("%j is an error, in any mode", (options, message) =>
  expect(errorOf("dump(1)", { options })).toMatch(message),
);
