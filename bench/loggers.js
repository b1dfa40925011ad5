// What a site adds to a log call. Each logger writes to a place that only keeps the last record.
const { execFileSync } = require("node:child_process");
const { compileLoops, installed, nanoseconds } = require("./loops");
const { report } = require("./measure");

const SITE =
  '{ file: "loops.js", line: 1, column: 2, function: "exports.f", module: "bench/loops" }';
const CODE =
  '"code.file.path": "loops.js", "code.line.number": 1, "code.column.number": 2, "code.function.name": "exports.f"';
const emit = (rest) =>
  `bare.emit({ severityNumber: 9, severityText: "INFO", body: "saved", ${rest} })`;

/** How to make each logger, and its own call: with no site, and with the site written by hand. */
const LOGGERS = {
  pino: [
    `${installed("pino")}({}, { write(line) { exports.last = line; } })`,
    'bare.info("saved")',
    `bare.info({ site: ${SITE} }, "saved")`,
  ],
  winston: [
    `${installed("winston")}.createLogger({ transports: [new (${installed("winston")}.Transport)({ log(info, done) { exports.last = info; done(); } })] })`,
    'bare.info("saved")',
    `bare.info("saved", { site: ${SITE} })`,
  ],
  otel: [
    `new (${installed("@opentelemetry/sdk-logs")}.LoggerProvider)({ processors: [{ onEmit(record) { exports.last = record; } }] }).getLogger("a")`,
    emit(""),
    emit(`attributes: { ${CODE} }`),
  ],
};

function measure(name) {
  const [logger, bare, byHand] = LOGGERS[name];
  const sink = `exports.make = () => ${logger}; Object.assign(exports, ${installed("../dist/sinks")}.${name}Sink(exports.make()));`;
  const header = `const { log } = require("callsite.macro"), { make } = require("./sink.js"), bare = make();
    const withCaller = ${name === "pino" && `${installed("pino-caller")}(make())`};`;
  const bodies = { log: 'log.info("saved")', bare, byHand, withCaller: 'withCaller.info("saved")' };
  const loops = compileLoops(header, bodies, { logSink: "./sink.js" }, { "sink.js": sink });
  const [ours, ...others] = nanoseconds(loops, {
    log: 3e4,
    bare: 3e4,
    byHand: 3e4,
    ...(name === "pino" && { withCaller: 500 }),
  });
  report(`log.info / bare ${name}`, [ours, others[0]], "ns");
  report(`log.info / ${name} with the site written by hand`, [ours, others[1]], "ns");
  if (others[2]) report("pino-caller / log.info", [others[2], ours], "ns");
}

/** The same calls, compiled with the option `locate` and without. */
function locate(name) {
  const header = `const logger = ${LOGGERS[name][0]}, withCaller = ${name === "pino" && `${installed("pino-caller")}(logger)`};`;
  const bodies = {
    one: 'logger.info("saved")',
    child: 'logger.child({ request: i }).info("saved")',
    off: 'logger.debug("saved")',
    withCaller: 'withCaller.info("saved")',
  };
  const [ours, bare] = [{ locate: [name] }, {}].map((options) =>
    compileLoops(header, bodies, options),
  );
  const compare = (work, loops, counts) => report(work, nanoseconds(loops, counts), "ns");
  for (const [kind, work] of [
    ["one", "one logger"],
    ["child", "a new child for each call"],
  ]) {
    compare(
      `locate / bare ${name}, ${work}`,
      { ours: ours[kind], bare: bare[kind] },
      { ours: 2e4, bare: 2e4 },
    );
    if (!/loops.js/.test(JSON.stringify(ours.last))) throw new Error("the record has no site");
  }
  compare(
    `locate / bare ${name}, a level that is off`,
    { ours: ours.off, bare: bare.off },
    { ours: 1e5, bare: 1e5 },
  );
  if (name === "pino")
    compare(
      "pino-caller / locate",
      { theirs: bare.withCaller, ours: ours.one },
      { theirs: 500, ours: 2e4 },
    );
}

// A program has one logger, so each gets a process.
if (require.main === module) ({ measure, locate })[process.argv[2]](process.argv[3]);
module.exports = () => {
  const run = (...args) =>
    execFileSync(process.execPath, [__filename, ...args], { stdio: "inherit" });
  for (const name of Object.keys(LOGGERS)) run("measure", name);
  for (const name of ["pino", "winston"]) run("locate", name);
};
