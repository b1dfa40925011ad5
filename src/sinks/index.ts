// Sinks for `log`. The loggers are the user's: nothing here imports one.
export type { SinkOptions } from "./fit.js";
export { logTapeSink, type LogTapeLogger } from "./logtape.js";
export { pinoSink, type PinoLogger } from "./pino.js";
export { codeAttributes, otelSink, type OtelLogger } from "./otel.js";
export { winstonSink, type WinstonLogger } from "./winston.js";
