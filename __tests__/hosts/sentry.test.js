// Sentry watches pino and the console from the side. It sees one record for each call, as it would without us.
const { app, sh } = require("./support/hosts");

test("Sentry gets no empty record from pinoSink, and keeps a located call's template", () => {
  const callsite = { locate: ["console", "pino"], logSink: "./sink.js" };
  const root = app({
    "package.json": { name: "app", babelMacros: { callsite } },
    "sink.js": `const logger = require("pino")({}, { write() {} });
      Object.assign(exports, require("callsite.macro/sinks").pinoSink(logger), { logger });`,
    "sentry.js": `const Sentry = require("@sentry/node");
      const show = ({ message, attributes }) => [message, attributes["sentry.message.template"]];
      Sentry.init({
        dsn: "http://key@127.0.0.1/1",
        transport: () => ({ send: async () => ({}), flush: async () => true }),
        enableLogs: true, defaultIntegrations: false, skipOpenTelemetrySetup: true,
        integrations: [Sentry.pinoIntegration(), Sentry.consoleLoggingIntegration()],
        beforeSendLog: (record) => (process.stdout.write(JSON.stringify(show(record)) + "\\n"), null),
      });`,
    "main.js": `const { log } = require("callsite.macro"), { logger } = require("./sink.js");
log.info("paid", { order: 1 }, [6]);
logger.info("located");
console.error("failed:", 7);`,
  });
  const output = sh(
    root,
    "node --import callsite.macro/register -r ./sentry.js main.js 2>/dev/null",
  );
  expect(
    output
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toEqual([
    ["paid", null],
    ["located", null],
    ["[main.js:4:9] failed: 7", "[main.js:4:9] failed: {}"],
  ]);
});
