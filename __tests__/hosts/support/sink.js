/** Sends `log` through LogTape, which prints "MESSAGE at line N". */
const SINK = {
  "package.json": { name: "app", babelMacros: { callsite: { logSink: "./lib/sink" } } },
  "lib/sink.ts": `import { configureSync, getLogger } from "@logtape/logtape";
    import { logTapeSink } from "callsite.macro/sinks";
    configureSync({
      reset: true,
      sinks: { out: ({ message, properties }: any) => console.log(message + " at line " + properties.site.line) },
      loggers: [{ category: "app", sinks: ["out"] }, { category: ["logtape", "meta"], lowestLevel: "error" }],
    });
    export const { enabled, write } = logTapeSink(getLogger);`,
};

module.exports = { SINK };
