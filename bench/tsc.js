// `callsite-macro compile` beside the `tsc` that it follows.
const { app, install, runIn } = require("./apps");
const { interleave, median, report, times } = require("./measure");
const { LOGGER, functions } = require("./sources");

module.exports = async () => {
  await install();
  const source = (i) =>
    `${i % 5 ? "" : 'import { logger } from "./logger";\nlogger.info("a");\n'}import "./m${i >> 1}";\n${functions(5)}`;
  const compilerOptions = {
    module: "nodenext",
    sourceMap: true,
    rootDir: "src",
    outDir: "dist",
    types: ["node"],
    skipLibCheck: true,
  };
  const root = app("tsc", {
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
    "src/logger.ts": LOGGER,
    ...Object.fromEntries(times(1000, (i) => [`src/m${i}.ts`, source(i)])),
  });
  const tool = (path, ...args) => runIn(root, process.execPath, `../node_modules/${path}`, ...args);
  const [rounds] = interleave(3, [
    () => {
      runIn(root, "rm", "-rf", "dist", "../node_modules/.cache");
      const tsc = tool("typescript/bin/tsc");
      const ours = tool("callsite.macro/dist/hosts/cli/index.js", "compile", "dist");
      if (!ours.output.includes("200 calls filled")) throw new Error(ours.output);
      return [ours.seconds, tsc.seconds];
    },
  ]);
  report(
    "compile of 1,000 files / tsc",
    [0, 1].map((i) => median(rounds.map((one) => one[i]))),
    "s",
  );
};
