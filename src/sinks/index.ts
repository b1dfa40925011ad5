// Sinks for `log`. The loggers are the user's: nothing here imports one.
export { logTapeSink, type LogTapeLogger } from "./logtape";
export { pinoSink, type PinoLogger } from "./pino";
