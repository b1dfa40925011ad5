// What a logger's formats, hooks and tracing would have seen of a call, they see through its sink.
const channels = require("node:diagnostics_channel");
const winston = require("winston");
const { pinoSink, winstonSink } = require("../../dist/sinks");

const site = { file: "a.js", line: 1, column: 1, function: "", module: "a" };
const failure = (fields) => Object.assign(new Error("failed"), fields);

test("winston's formats mask and drop by an Error's fields", () => {
  const lines = [];
  const mask = winston.format((info) => !info.private && { ...info, token: "***" });
  const log = (info, done) => (lines.push(info[Symbol.for("message")]), done());
  const { write } = winstonSink(
    winston.createLogger({
      format: winston.format.combine(mask(), winston.format.json()),
      transports: [new winston.Transport({ log })],
    }),
  );
  write({ level: "error", args: ["paying", failure({ token: "hunter2", code: 7 })], site });
  write({ level: "error", args: [failure({ private: true })], site });
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { token: "***", code: 7, error: { message: "failed" } },
  ]);
  expect(lines.join()).not.toContain("hunter2");
});

describe.each(["pino8", "pino9", "pino"])("%s", (name) => {
  function written(options, ...calls) {
    const lines = [];
    const logger = require(name)({ base: null, ...options }, { write: (line) => lines.push(line) });
    const { write } = pinoSink(logger);
    for (const args of calls) write({ level: "error", args, site });
    return lines.map((line) => JSON.parse(line));
  }

  test("a hook scrubs each Error that is an argument", () => {
    function logMethod(args, method) {
      method.apply(
        this,
        args.map((arg) => (arg instanceof Error ? new Error("scrubbed") : arg)),
      );
    }
    const secret = failure({ token: "hunter2" });
    const records = written(
      { hooks: { logMethod } },
      [secret],
      ["paying", secret],
      ["100%s", secret, { id: 1 }, secret],
    );
    const err = { message: "scrubbed" };
    expect(records).toMatchObject([
      { err, msg: "scrubbed", site },
      { err, msg: "paying", site },
      { err, msg: "100%s", id: 1, args: [err], site },
    ]);
    expect(JSON.stringify(records)).not.toContain("hunter2");
  });

  test("the application's serialiser for `site` gets only its own", () => {
    const serializers = { site: ({ name }) => name.toUpperCase() };
    expect(written({ serializers }, ["a", { site: { name: "own" } }])).toMatchObject([
      { site, args: [{ site: "OWN" }] },
    ]);
  });
});

test("a tracing tool sees one record for each call", () => {
  const seen = [];
  const onEnd = ({ result }) => seen.push(JSON.parse(result).msg);
  channels.subscribe("tracing:pino_asJson:end", onEnd);
  const { write } = pinoSink(require("pino")({}, { write() {} }));
  write({ level: "info", args: ["once", [1], { level: 2 }], site });
  channels.unsubscribe("tracing:pino_asJson:end", onEnd);
  expect(seen).toEqual(["once"]);
});
