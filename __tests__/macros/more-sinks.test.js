const { Writable } = require("node:stream");
const {
  InMemoryLogRecordExporter,
  LoggerProvider,
  SimpleLogRecordProcessor,
} = require("@opentelemetry/sdk-logs");
const winston = require("winston");
const { codeAttributes, otelSink, winstonSink } = require("../../dist/sinks");
const { UNKNOWN, runWithSink } = require("../support/project");

const SITE = { file: "src/db.ts", line: 2, column: 5, function: "", module: "shop/src/db" };
const FAILURE = 'new Error("outer", { cause: new Error("inner") })';

describe("winstonSink", () => {
  function records(code, settings, pick = (logger) => logger) {
    const lines = [];
    const stream = new Writable({
      write: (line, _, done) => (lines.push(JSON.parse(line)), done()),
    });
    const { combine, splat, json } = winston.format;
    const logger = winston.createLogger({
      format: combine(splat(), json()),
      transports: [new winston.transports.Stream({ stream })],
      ...settings,
    });
    expect(runWithSink(code, winstonSink(pick(logger))).out).toEqual([]);
    return lines;
  }

  test("passes the site, fields and text as it is, and evaluates nothing that winston declines", () => {
    const code = 'log.warn("50%s %d%%", { id: 7, level: 1 }, 1, [2]); log.debug(out("evaluated"))';
    expect(
      records(code, { defaultMeta: { app: 1 } }, (logger) => logger.child({ child: 1 })),
    ).toEqual([
      {
        level: "warn",
        message: "50%s %d%% 1",
        site: SITE,
        id: 7,
        args: [{ level: 1 }, [2]],
        app: 1,
        child: 1,
      },
    ]);
  });

  test("an error keeps its stack and cause, wherever it is", () => {
    const stack = expect.stringContaining("src/db.ts");
    expect(records(`log.fatal(${FAILURE}, { also: ${FAILURE} })`)).toMatchObject([
      {
        level: "error",
        message: "outer",
        stack,
        error: { stack, cause: { message: "inner" } },
        also: { stack },
      },
    ]);
  });

  test.each([
    [{ level: "silly" }, ["silly", "warn", "error"]],
    [{ level: "debug", levels: winston.config.syslog.levels }, ["debug", "warning", "crit"]],
    [{ level: "warn", levels: { fatal: 0, warn: 1, trace: 2 } }, ["warn", "fatal"]],
  ])("the logger's own levels apply: %j", (settings, levels) => {
    expect(
      records("log.trace(1); log.warn(1); log.fatal(1)", settings).map(({ level }) => level),
    ).toEqual(levels);
  });
});

describe("otelSink", () => {
  function records(code) {
    const exporter = new InMemoryLogRecordExporter();
    const provider = new LoggerProvider({
      processors: [new SimpleLogRecordProcessor({ exporter })],
      loggerConfigurator: () => ({ disabled: false, minimumSeverity: 9, traceBased: false }),
    });
    expect(runWithSink(code, otelSink(provider.getLogger("shop"))).out).toEqual([]);
    return exporter
      .getFinishedLogRecords()
      .map(({ severityNumber, severityText, body, attributes }) => ({
        severityNumber,
        severityText,
        body,
        attributes,
      }));
  }

  test("writes severity, body, fields and the code attributes, from the logger's level up", () => {
    const code = `const save = () => log.warn("{id} %d", { id: 7, at: new Date(0), user }, 1n, [2]);
      const user = new (class { self = this; big = 1n })(); save(); log.debug(out("evaluated"))`;
    expect(records(code)).toEqual([
      {
        ...{ severityNumber: 13, severityText: "WARN", body: "{id} %d 1" },
        attributes: {
          ...{
            "code.file.path": "src/db.ts",
            "code.line.number": 2,
            "code.column.number": 24,
            "code.function.name": "save",
          },
          ...{
            id: 7,
            at: "1970-01-01T00:00:00.000Z",
            user: { self: "[Circular]", big: "1" },
            args: [[2]],
          },
        },
      },
    ]);
  });

  test("an error keeps its stack and cause", () => {
    const exception = {
      "exception.type": "Error",
      "exception.stacktrace": expect.stringContaining("src/db.ts"),
    };
    expect(records(`log.error(${FAILURE})`)).toMatchObject([
      { body: "outer", attributes: { ...exception, error: { cause: { message: "inner" } } } },
    ]);
  });

  test("codeAttributes leaves out what is not known", () => {
    expect([codeAttributes(SITE), codeAttributes(UNKNOWN)]).toEqual([
      { "code.file.path": "src/db.ts", "code.line.number": 2, "code.column.number": 5 },
      {},
    ]);
  });
});
