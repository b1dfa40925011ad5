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

// A program has one logger, so each gets a process.
if (require.main === module) measure(process.argv[2]);
module.exports = () => {
  for (const name of Object.keys(LOGGERS))
    execFileSync(process.execPath, [__filename, name], { stdio: "inherit" });
};
