// Ten times the input should cost ten times as much, and no more.
const { compileCold, interleave, median, report, scratch, times } = require("./measure");
const { LOGGER, functions } = require("./sources");

const DUMP = 'import { dump } from "callsite.macro";\n';
const files = (count, make) => Object.fromEntries(times(count, make));

const INPUTS = {
  "macros in a file (100)": (n) => ({
    "a.ts": DUMP + functions(300 * n, { call: "dump", macros: 100 }),
  }),
  "files in a project (200)": (n) => ({
    "logger.ts": LOGGER,
    ...files(200 * n, (i) => [
      `m${i}.ts`,
      `import { logger } from "./logger"; import { price0 as below } from "./m${i >> 1}";\n${functions(2)}\nlogger.info("" + below([]));`,
    ]),
  }),
  "exports of a barrel, each with its own caller (200)": (n) => ({
    "index.ts": times(200 * n, (i) => `export * from "./m${i}";`).join("\n"),
    ...files(200 * n, (i) => [`m${i}.ts`, LOGGER.replace("logger", `logger${i}`)]),
    ...files(200 * n, (i) => [
      `user${i}.ts`,
      `import { logger${i} } from "./index";\nlogger${i}.info("a");`,
    ]),
  }),
  "length of a dumped expression (10 KB)": (n) => ({
    "a.ts": `${DUMP}dump([${times(500 * n, (i) => `item(${i}, "text")`.padEnd(19)).join()}]);`,
  }),
};

module.exports = () => {
  for (const [name, make] of Object.entries(INPUTS)) {
    const folders = [scratch(make(10)), scratch(make(1))];
    const runs = interleave(
      5,
      folders.map((folder) => () => compileCold(folder, true)),
    );
    const both = (read) => runs.map((results) => median(results.map(read)));
    report(
      `10 times the ${name}, time`,
      both(({ ms }) => ms),
      "ms",
    );
    report(
      `10 times the ${name}, memory`,
      both(({ peakKb }) => peakKb / 1024),
      "MiB",
    );
  }
};
