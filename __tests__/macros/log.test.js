const { execFileSync } = require("node:child_process");
const logtape = require("@logtape/logtape");
const fc = require("fast-check");
const pino = require("pino");
const { logTapeSink, pinoSink } = require("../../dist/sinks");
const {
  IMPORT,
  compile,
  errorOf,
  project,
  run,
  runWithSink,
  write,
} = require("../support/project");

const LEVELS = ["trace", "debug", "info", "warn", "error", "fatal"];
const EVERY_LEVEL = LEVELS.map((level) => `log.${level}("${level}");`).join("\n");

test("with no sink, each level goes to its console method, and no text is a format", () => {
  expect(run(EVERY_LEVEL).calls.map(([method]) => method)).toEqual([
    ...LEVELS.slice(0, 5),
    "error",
  ]);
  expect(run("function connect(console) {\n  log.info('50%s', 1)\n} connect()").logs).toEqual([
    "[src/main.ts:3:7 connect] 50%s 1",
  ]);
  expect(run("log.info(); log.info('%d', 1)", { file: "a%c.ts" }).logs).toEqual([
    "[a%c.ts:2:5]",
    "[a%c.ts:2:17] %d 1",
  ]);
});

test.each([
  [{ logLevel: "warn" }, 3],
  [{ logLevel: "off" }, 0],
  [{ logLevel: "off", logLevels: { src: "info", "./src/db/": "error" } }, 2],
  [{ logLevels: { "src/db/pool": "fatal", "src/db": "info" } }, 1],
  [{ logLevels: { "src/db/pool.ts": "fatal" } }, 1],
  [{ logLevels: { "src/d": "off", ".": "debug" } }, 5],
])("%j keeps %i levels", (options, count) => {
  expect(run(EVERY_LEVEL, { file: "src/db/pool.ts", options }).logs).toHaveLength(count);
});

test("a call below the level leaves no code, and no import", () => {
  const options = { logLevel: "info", logSink: "./nowhere.js" };
  expect(compile(`${IMPORT}log.debug(dump(a));\nx = log.trace(b);`, { options })).toBe(
    "x = void 0;",
  );
});

describe("the sink's import", () => {
  const BODY =
    "const enabled = (level) => level !== 'debug', write = (r) => console.log('sink', r.site.file, ...r.args);";
  const USE = "log.debug(console.log('evaluated')); log.info(1);";
  const REQUIRE = 'const { log } = require("callsite.macro");\n';

  function runInNode(files, entry, logSink) {
    const root = project(files);
    const sources = Object.keys(files).filter((file) => /\.[cm]?js$/.test(file));
    write(
      root,
      Object.fromEntries(
        sources.map((file) => [file, compile(files[file], { root, file, options: { logSink } })]),
      ),
    );
    return execFileSync(process.execPath, [entry], { cwd: root, encoding: "utf8" })
      .trim()
      .split("\n");
  }

  test.each([
    ["a/b/c.mjs", IMPORT, "lib/sink.mjs", `${BODY} export { enabled, write };`, "./lib/sink.mjs"],
    [
      "main.mjs",
      IMPORT,
      "lib/sink.js",
      `${BODY} module.exports = Object.assign({}, { enabled, write });`,
      "lib/sink",
    ],
    ["a/b/c.cjs", REQUIRE, "lib/index.js", `${BODY} module.exports = { enabled, write };`, "./lib"],
    [
      "a/c.js",
      REQUIRE,
      "node_modules/sink/index.js",
      `${BODY} module.exports = { enabled, write };`,
      "sink",
    ],
  ])("works from %s", (entry, header, sinkFile, sink, logSink) => {
    expect(runInNode({ [entry]: header + USE, [sinkFile]: sink }, entry, logSink)).toEqual([
      `sink ${entry} 1`,
    ]);
  });

  test.each([
    ["sink.mjs", IMPORT, "export { enabled, write };"],
    ["sink.cjs", REQUIRE, "module.exports = { enabled, write };"],
  ])(
    "works in %s itself, with the console taking what the sink cannot",
    (file, header, exported) => {
      const body = BODY.replace("(r) => ", "(r) => (log.info('inside'), 0) || ");
      const code = `${header}log.info("early");\n${body} ${exported}\nlog.info("ready");`;
      expect(runInNode({ [file]: code }, file, `./${file}`)).toEqual([
        `[${file}:2:5] early`,
        expect.stringMatching(/write\] inside$/),
        `sink ${file} ready`,
      ]);
    },
  );

  test.each(["./src/nowhere.ts", "no-such-package"])("%s is a compile error", (logSink) => {
    expect(errorOf("log.info(1)", { options: { logSink } })).toMatch(
      new RegExp(`logSink "${logSink}" does not exist[^]*> 2 \\|`),
    );
  });
});

const FAILURE = 'new Error("outer", { cause: new Error("inner") })';
const SITE = { file: "src/db.ts", line: 2, column: 5, function: "", module: "shop/src/db" };

describe("pinoSink", () => {
  function records(code) {
    const lines = [];
    const logger = pino(
      { base: null, timestamp: false },
      { write: (line) => lines.push(JSON.parse(line)) },
    );
    expect(runWithSink(code, pinoSink(logger)).out).toEqual([]);
    return lines;
  }

  test("passes the site, fields and message, and evaluates nothing that pino declines", () => {
    expect(
      records(
        'log.warn("50%s %d", { id: 7 }, 1, [2], { site: "mine" }); log.debug(out("evaluated"))',
      ),
    ).toEqual([{ level: 40, site: SITE, id: 7, msg: "50%s %d 1", args: [[2], { site: "mine" }] }]);
  });

  test("later changes to the logger reach a site that has logged before", () => {
    const lines = [];
    const logger = pino(
      { base: null, timestamp: false },
      { write: (line) => lines.push(JSON.parse(line)) },
    );
    const { write } = pinoSink(logger);
    write({ level: "info", args: [], site: SITE });
    logger.setBindings({ added: 1 });
    write({ level: "info", args: [], site: SITE });
    logger.level = "debug";
    write({ level: "debug", args: [], site: SITE });
    write({ level: "debug", args: [], site: { ...SITE, file: "src/db.js" } });
    expect(lines).toEqual([
      { level: 30, site: SITE },
      { level: 30, added: 1, site: SITE },
      { level: 20, added: 1, site: SITE },
      { level: 20, added: 1, site: { ...SITE, file: "src/db.js" } },
    ]);
  });

  test("errors keep their stacks and causes", () => {
    const [{ msg, err, args }] = records(`log.error(${FAILURE}, ${FAILURE})`);
    expect(msg).toBe("outer");
    expect(err.stack).toMatch(/src\/db.ts[^]*caused by: Error: inner/);
    expect(args).toMatchObject([
      { stack: expect.stringContaining("src/db.ts"), cause: { message: "inner" } },
    ]);
  });
});

describe("logTapeSink", () => {
  const records = [];
  beforeEach(() => {
    records.length = 0;
    logtape.configureSync({
      reset: true,
      sinks: { all: (record) => records.push(record) },
      loggers: [
        { category: "shop", lowestLevel: "trace", sinks: ["all"] },
        { category: ["shop", "src"], lowestLevel: "warning" },
        { category: ["logtape", "meta"], lowestLevel: "error" },
      ],
    });
  });
  afterAll(() => logtape.resetSync());

  test("the module is the category, so its levels apply", () => {
    const code = `log.warn("{id} failed", { id: 7 }, ${FAILURE}); log.info(out("evaluated"))`;
    expect(runWithSink(code, logTapeSink(logtape.getLogger)).out).toEqual([]);
    expect(records).toMatchObject([
      {
        category: ["shop", "src", "db"],
        level: "warning",
        message: ["{id} failed"],
        properties: { id: 7, site: SITE },
      },
    ]);
    expect(records[0].properties.error.cause.message).toBe("inner");
  });

  test("no text is read as a template", () => {
    const { write } = logTapeSink(logtape.getLogger);
    const arrives = (text) => {
      write({ level: "error", args: [text], site: SITE });
      expect(records.pop().message).toEqual([text]);
    };
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom("{", "}", "site", "*", " ") }), arrives),
      { seed: 1, numRuns: 500 },
    );
  });
});

test("pino's browser build gets no trailing undefined", () => {
  const info = jest.spyOn(console, "info").mockImplementation(() => {});
  runWithSink("log.info({ id: 7 }); log.debug(out())", pinoSink(require("pino/browser")()));
  expect(info.mock.calls).toEqual([[{ site: SITE }, { id: 7 }]]);
  info.mockRestore();
});
