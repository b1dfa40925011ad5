// The four real loggers. Each gives `{ bare, sink, lines }`, where `bare(text, fields)` calls the logger
// itself, and `lines` are what it has written, as text.
const { Writable } = require("node:stream");
const logtape = require("@logtape/logtape");
const { LoggerProvider } = require("@opentelemetry/sdk-logs");
const pino = require("pino");
const winston = require("winston");
const sinks = require("../../dist/sinks");

const SITE = { file: "a.ts", line: 1, column: 1, function: "", module: "a" };

const LOGGERS = {
  pino(lines, settings, options) {
    const logger = pino(
      { base: null, timestamp: false, ...settings },
      { write: (line) => lines.push(line) },
    );
    return [(text, fields) => logger.info(fields, text), sinks.pinoSink(logger, options)];
  },
  winston(lines, settings, options) {
    const stream = new Writable({ write: (line, _, done) => (lines.push(String(line)), done()) });
    const transports = [new winston.transports.Stream({ stream, level: settings.transportLevel })];
    const logger = winston.createLogger({ transports, ...settings });
    return [(text, fields) => logger.info(text, fields), sinks.winstonSink(logger, options)];
  },
  logtape(lines, { format = logtape.jsonLinesFormatter }, options) {
    logtape.configureSync({
      reset: true,
      sinks: { all: (record) => lines.push(format(record)) },
      loggers: [
        { category: "a", sinks: ["all"] },
        { category: ["logtape", "meta"], lowestLevel: "fatal" },
      ],
    });
    return [
      (text, fields) => logtape.getLogger("a").info(text, fields),
      sinks.logTapeSink(logtape.getLogger, options),
    ];
  },
  otel(lines, { redact = [], ...settings }, options) {
    const onEmit = (record) => {
      for (const key of redact) if (key in record.attributes) record.setAttribute(key, "hidden");
      lines.push(JSON.stringify({ body: record.body, ...record.attributes }));
    };
    const logger = new LoggerProvider({ processors: [{ onEmit }], ...settings }).getLogger("a");
    return [
      (body, attributes) => logger.emit({ body, attributes }),
      sinks.otelSink(logger, options),
    ];
  },
};

function open(name, settings = {}, options = undefined) {
  const lines = [];
  const [bare, sink] = LOGGERS[name](lines, settings, options);
  const at = (level, ...args) =>
    sink.enabled(level, "a") && sink.write({ level, args, site: SITE });
  /** The one line that the sink writes. */
  const ours = (...args) => (at("info", ...args), expect(lines).toHaveLength(1), lines.pop());
  return { lines, at, ours, bare: (...args) => (bare(...args), lines.pop()) };
}

module.exports = { NAMES: Object.keys(LOGGERS), open };
