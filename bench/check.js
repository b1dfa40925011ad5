// `callsite-macro check` beside a build of the same files.
const { execFileSync } = require("node:child_process");
const path = require("node:path");
const { REPO, compileCold, medians, report, scratch, time, times } = require("./measure");
const { LOGGER, functions } = require("./sources");

module.exports = () => {
  const source = (i) =>
    `import { logger } from "./logger"; import "./m${i >> 1}";\n${functions(5)}\nlogger.info("a");`;
  const root = scratch({
    "logger.ts": LOGGER,
    ...Object.fromEntries(times(1000, (i) => [`m${i}.ts`, source(i)])),
  });
  const check = () =>
    execFileSync(process.execPath, [path.join(REPO, "dist/hosts/cli/index.js"), "check", root]);
  const both = medians(
    { rounds: 3 },
    () => time(check),
    () => time(() => compileCold(root, false)),
  );
  report("check of 1,000 files / preset-typescript", both, "ms");
};
