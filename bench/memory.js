// The peak memory of compiling one very large file.
const { compileCold, medians, report, scratch } = require("./measure");
const { functions } = require("./sources");

module.exports = () => {
  const code = `import { dump } from "callsite.macro";\n${functions(47_000)}\ndump(price0([]));`;
  const root = scratch({ "large.ts": code });
  const peak = (withPlugin) => () => compileCold(root, withPlugin, "development").peakKb / 1024;
  const size = (code.length / 1e6).toFixed(1);
  report(
    `one dump in ${size} MB: plugin / Babel alone`,
    medians({ rounds: 3 }, peak(true), peak(false)),
    "MB",
    { atMost: 1.3 },
  );
};
