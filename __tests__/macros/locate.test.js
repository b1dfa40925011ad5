// The option `locate`, with the real loggers.
const pino = require("pino");
const winston = require("winston");
const {
  ADAPTERS,
  IMPORT,
  TARGETS,
  compile,
  project,
  run,
  splice,
  write,
} = require("../support/project");

const ALL = { locate: ["console", "pino", "winston"] };
const root = project();

/** Runs `code` as a file that imports nothing. */
function located(code, { file = "a.js", ...settings } = {}) {
  write(root, { [file]: code });
  return run({}, { root, file, options: ALL, ...settings });
}

describe.each(ADAPTERS)("through the %s adapter", (adapter) => {
  const LISTS = [
    "",
    '""',
    '"100%%"',
    '"%d%%", 5',
    '"%s is %d", "n", 5',
    '"%cred", "color: red"',
    '"plain", "%d", 5',
    '5, "%d", 6',
    "{ a: 1 }, [2]",
    'format, "n", 5',
    "format",
    "`${format}!`, 1, 2",
    'data, "%d", 1',
    "...[]",
    '...[format, "n"], 5',
    "format, ...[]",
    "...[], format, 1, 2",
    "[[1]], format",
  ];
  test.each([
    ["a.js", "", ["", "...[]"]],
    ["a.js", "function Row() {", LISTS.filter((list) => !list || list.startsWith("..."))],
    // Whether a % in the place would be read as a format depends on how many arguments there are.
    ["a%d.js", "", ["", "format", "format, ...[]", ...LISTS.filter((list) => /^\./.test(list))]],
  ])("the console prints as it did in %s %s, after the place", (file, opening, left) => {
    for (const list of LISTS) {
      const code = `const format = "%s: %d%%", data = [1]; ${opening}\nconsole.log(${list})${opening && "} Row()"}`;
      const [[before], [after]] = [{}, ALL].map(
        (options) => located(code, { adapter, file, options }).logs,
      );
      const place = `[${file}:2:9${opening && " Row"}] `;
      expect([list, after]).toEqual([list, left.includes(list) ? before : place + before]);
    }
  });

  test("no argument moves after a string, and an Error stays first", () => {
    const code = `const text = "failed:", error = new Error("no");
      console.error("failed:", error); console.error(text, error); console.error(error);
      function Row() { console.error(text, error); console.error(error) } Row(); out(error)`;
    const { calls, out } = located(code, { adapter });
    const moved = ["error", expect.stringMatching(/^\[a.js:.*\] failed:$/), out[0]];
    expect(calls).toEqual([moved, moved, ["error", out[0]], moved, ["error", out[0]]]);
  });

  test("JSON, an ignored call and an excluded file are left alone", () => {
    const code = `console.log(JSON.stringify([1])); console.log(JSON.stringify([1]), 2);
      console.log("::error::x"); // callsite-ignore
      // callsite-ignore
      console
        .log("next");
      console.log("last");`;
    expect(located(code, { adapter }).logs).toEqual([
      "[1]",
      "[a.js:1:43] [1] 2",
      "::error::x",
      "next",
      "[a.js:6:15] last",
    ]);
    const options = { ...ALL, locateExclude: ["./bin/", "src/logger.ts", "src/out"] };
    const files = ["bin/a.js", "src/logger.ts", "src/out.js", "binary.js"];
    expect(
      files.flatMap((file) => located("console.log(1)", { adapter, file, options }).logs),
    ).toEqual(["1", "1", "1", "[binary.js:1:9] 1"]);
  });

  test("a function that is sent elsewhere as text still runs", () => {
    const code = `const sent = (key) => { console.warn(key, 1); console.log({ key }); console.log(...[key]) };
      new Function("return " + sent)()("a")`;
    expect(located(code, { adapter }).logs).toEqual([
      "[a.js:1:33 sent] a 1",
      "[a.js:1:55 sent] { key: 'a' }",
      "[a.js:1:77 sent] a",
    ]);
  });

  test("a revoked Proxy is printed, and a function of the user's is not taken for a helper", () => {
    const code = `const { proxy, revoke } = Proxy.revocable({}, {}); revoke();
      function _log() { console.log(proxy) } _log();
      function Row() { console.log(proxy) } Row(); console.log(...[proxy])`;
    expect(located(code, { adapter }).logs).toEqual([
      "[a.js:2:33 _log] <Revoked Proxy>",
      "[a.js:3:32 Row] <Revoked Proxy>",
      "[a.js:3:60] <Revoked Proxy>",
    ]);
  });

  test("a receiver that is named gets the prefix on a string, and nothing else changes", () => {
    const code = `class Shop { logger = { log: out, warn: out }; other = this.logger; open(text, data) {
      this.logger.log("a", 1); this.logger?.warn(text); this.logger.warn(data, "b"); this.other.log("c");
      this.logger.log("info", "d"); this.logger.log(...["e"]); this.logger.log() } } new Shop().open("t", 5)`;
    const options = { locate: [{ receiver: "this.logger" }] };
    expect(located(code, { adapter, options }).out).toEqual([
      ...["[a.js:2:19 Shop.open] a", 1, "[a.js:2:45 Shop.open] t"],
      ...[5, "b", "c", "info", "d", "e"],
    ]);
  });

  test("only five methods of the global console are prefixed", () => {
    const code = `function f() { console.info(1); globalThis.console.warn(2); console["error"]?.(3); console.debug /* why */ (4) } f();
      console.trace(5); ((console) => console.log(6))({ log: out })`;
    expect(located(code, { adapter })).toMatchObject({
      logs: ["[a.js:1:24 f] 1", "[a.js:1:52 f] 2", "[a.js:1:79 f] 3", "[a.js:1:92 f] 4", "5"],
      out: [6],
    });
  });

  test.each(TARGETS)("anything else is called exactly as written, for %j", (target) => {
    const code = `${IMPORT}const see = (name, value) => (out(name), value), none = undefined;
      const toast = { get error() { out("get"); return function () { out(this === toast, arguments.length); return { id: 7 } } } }, app = { toast };
      out(see("receiver", toast).error(see("a"), see("b")).id, none?.error(see("no")), none?.toast.error(see("no")).id);
      out(!app?.toast!.error()!.id, dump.steps(app?.toast!.error()!.id), app?.toast.error().id, toast.info?.(see("no")), new Proxy({}, { get: (_, key) => () => key }).warn());
      try { app?.missing.error() } catch (error) { out(error.name) }
      class Own extends class { info() { return 1 } } { info() { return super.info() } } out(new Own().info());`;
    expect(located(code, { adapter, target, file: "a.ts" }).out).toEqual(
      located(code, { adapter, target, file: "a.ts", options: {} }).out,
    );
  });
});

const site = (line, column) => ({ file: "a.js", line, column, function: "", module: "shop/a" });

function pinoLogger(options) {
  const lines = [];
  return [
    pino({ base: null, timestamp: false, ...options }, { write: (line) => lines.push(line) }),
    lines,
  ];
}

function winstonLogger(options) {
  const lines = [];
  const log = (info, done) => (lines.push(info[Symbol.for("message")]), done());
  const format = winston.format.combine(
    winston.format.errors({ stack: true }),
    winston.format.splat(),
    winston.format.json(),
  );
  return [
    winston.createLogger({ format, transports: [new winston.Transport({ log })], ...options }),
    lines,
  ];
}

const CALLS = `logger.info("plain");
  logger.warn({ message: "fields", token: "secret" }); logger.error(failure); logger.info("%s of %d", "one", 2);
  const child = logger.child({ request: 1 }), grandchild = child.child({ step: 2 });
  child.info("child"); grandchild?.warn("grandchild");
  logger.debug("off"); logger.level = "debug"; logger.debug("on"); logger.setBindings?.({ late: true }); logger.info("last");
  out(logger.info("result") === logger, child.info("result") === child, Object.keys(failure));`;

test.each([
  ["pino", pinoLogger, {}],
  [
    "pino, redacting",
    pinoLogger,
    { redact: ["token", "request"], nestedKey: "data", mixin: () => ({ mixed: 1 }) },
  ],
  ["winston", winstonLogger, {}],
  ["winston, with defaults", winstonLogger, { defaultMeta: { service: "shop" } }],
])("%s writes what it did, and one site", (_, make, options) => {
  const { stack } = new Error("failed");
  const [before, after] = [{}, ALL].map((given) => {
    const [logger, lines] = make(options);
    const globals = { logger, failure: Object.assign(new Error("failed"), { stack }) };
    return { out: located(CALLS, { options: given, globals }).out, lines };
  });
  expect(after.out).toEqual(before.out);
  const records = after.lines.map((line) => JSON.parse(line));
  expect(records.map((record) => ({ ...record, site: undefined }))).toEqual(
    before.lines.map((line) => JSON.parse(line)),
  );
  expect(records.map((record) => record.site.line)).toEqual([1, 2, 2, 2, 4, 4, 5, 5, 6, 6]);
  expect(records[0].site).toEqual(site(1, 8));
});

describe.each([
  ["pino", pinoLogger],
  ["winston", winstonLogger],
])("%s", (name, make) => {
  const linesOf = (code, settings) => {
    const [logger, lines] = make();
    located(code, { globals: { logger }, ...settings });
    return lines.map((line) =>
      line
        .match(/"site":(?:"\w+"|{.*?})/g)
        ?.join()
        .replace(/.*"line":(\d+).*/, "$1"),
    );
  };

  test("lets a site of the user's win, and leaves none on an object", () => {
    const code = `logger.info({ message: "a", site: "mine" }); logger.child({ site: "bound" }).info("b");
      const kept = { message: "c" }; logger.info(kept);
      logger.child({ nested: { site: 1 } }).info(kept);`;
    expect(linesOf(code)).toEqual(['"site":"mine"', '"site":"bound"', "2", "3"]);
  });

  test("gives a record that is written during another its own place", () => {
    const code = `logger.info({ message: "outer", part: { toJSON() {
      if (!this.done) { this.done = true; logger.warn("inner") } return 1 } } })`;
    expect(linesOf(code).sort()).toEqual(["1", "2"]);
  });

  test("gives its place to no record but its own", () => {
    const code = `const { info } = logger, later = [];
      logger.info = (text) => { info.call(logger, "audit"); logger["er" + "ror"](text); info.call(logger, text); info.call(logger, text) };
      logger.info("mine");
      logger.warn = (text) => later.push(() => info.call(logger, text)); logger.warn("deferred"); later[0]();`;
    expect(linesOf(code)).toEqual([undefined, undefined, "3", undefined, undefined]);
  });

  test("is left alone unless it is listed", () => {
    expect(
      linesOf('logger.info("a")', {
        options: { locate: ALL.locate.filter((one) => one !== name) },
      }),
    ).toEqual([undefined]);
  });

  test("shows a spy the call as it was written", () => {
    const [logger] = make();
    const spy = jest.spyOn(logger, "info");
    located('logger.info("a", 1)', { globals: { logger } });
    expect(spy.mock.calls).toEqual([["a", 1]]);
    expect(spy.mock.contexts[0]).toBe(logger);
  });

  test("writes nothing to the logger", () => {
    const [logger] = make();
    const keys = Reflect.ownKeys(logger);
    located('logger.info("a"); logger.child({}).info("b")', { globals: { logger } });
    expect(Reflect.ownKeys(logger)).toEqual(keys);
  });

  test("makes no site for a record that is not written", () => {
    const [logger] = make();
    const code = 'logger.debug("a"); out(eval("_siteOf" + "Log").value)';
    expect(located(code, { globals: { logger } }).out).toEqual([undefined]);
  });
});

test("winston's records keep their own places under back-pressure", async () => {
  const lines = [];
  const log = (info, done) => (lines.push(info.site.line), setImmediate(done));
  const logger = winston.createLogger({ transports: [new winston.Transport({ log })] });
  const numbers = Array.from({ length: 100 }, (_, i) => i + 1);
  located(numbers.map(() => 'logger.info("a");').join("\n"), { globals: { logger } });
  while (lines.length < 100) await new Promise(setImmediate);
  expect(lines).toEqual(numbers);
});

test("the winston module's default logger gets a place", () => {
  const lines = [];
  const transport = new winston.Transport({ log: (info, done) => (lines.push(info), done()) });
  winston.add(transport);
  located('logger.info("a")', { globals: { logger: winston } });
  winston.remove(transport);
  expect(lines).toMatchObject([{ message: "a", site: site(1, 8) }]);
});

test("pino's redaction applies to the site", () => {
  const [logger, lines] = pinoLogger({ redact: ["site.file"] });
  const [plain, others] = pinoLogger();
  located('for (const one of [logger, plain, logger]) one.info("a")', {
    globals: { logger, plain },
  });
  expect([...lines, ...others].map((line) => JSON.parse(line).site.file)).toEqual([
    "[Redacted]",
    "[Redacted]",
    "a.js",
  ]);
});

test("a second entry point locates nothing again, and nothing of ours", () => {
  const code = `${IMPORT}console.log("a"); console.log("%d", 1); console.log([3].length); logger.info("b"); out(dump(1)); dump(2); log.info("c"); ((site = caller()) => site)()`;
  const once = splice(code, { root, file: "a.js", options: ALL });
  const [logger, lines] = pinoLogger();
  const { logs } = located(once, { globals: { logger } });
  expect(logs.map((line) => line.replace(/^\[a.js:2:\d+\] /, ""))).toEqual([
    "a",
    "1",
    "1",
    "1",
    "2",
    "c",
  ]);
  expect(lines.join().match(/"site"/g)).toHaveLength(1);
  expect(compile(once, { root, file: "a.js", options: ALL })).toBe(
    compile(once, { root, file: "a.js" }),
  );
});

test("it is off by default, and leaves installed packages and the sink alone", () => {
  const code = `${IMPORT}console.log(here())`;
  expect(splice(code)).toContain("console.log({");
  expect(splice(code, { file: "node_modules/a/index.js", options: ALL })).toContain(
    "console.log({",
  );
  const files = {
    "src/main.ts": `${IMPORT}log.info("a")`,
    "src/sink.ts": "export const write = ({ site }) => console.log(site.line)",
  };
  expect(run(files, { options: { ...ALL, logSink: "./src/sink" } }).logs).toEqual(["2"]);
});

test("a file with no such call is not parsed", () => {
  const programs = require("../../dist/source/programs");
  const parse = jest.spyOn(programs, "parsePrograms");
  splice("export const error = result.error ? info : [warn]", { options: ALL });
  expect(parse).not.toHaveBeenCalled();
  splice(`console.log(${Math.random()})`, { options: ALL });
  expect(parse).toHaveBeenCalled();
  parse.mockRestore();
});

test("a minifier that drops the console's calls drops their text", () => {
  const code = splice('console.log("one", x); console.log(x, "two"); console.log("three")', {
    options: ALL,
  });
  expect(
    require("esbuild").transformSync(code, { minify: true, pure: ["console.log"] }).code,
  ).not.toMatch(/one|two|three/);
});
