import { pinoSink } from "callsite.macro/sinks";
import pino from "pino";

export const { enabled, write } = pinoSink(pino());
