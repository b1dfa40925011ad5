// Starting a program under tsx, once both its cache and ours are warm.
const path = require("node:path");
const { app, expectSites, install, installed, runIn } = require("./apps");
const { medians, report, times } = require("./measure");
const { LOGGER, PLAIN_LOGGER, functions } = require("./sources");

const MODULES = 200;

function source(i) {
  const children = times(4, (k) => i * 4 + k + 1).filter((child) => child < MODULES);
  const logs = 'import { logger } from "../lib/logger"; export const shown = logger.info("shown");';
  return `${children.map((child) => `import "./c${child}";`).join("\n")}\n${i % 5 ? "" : logs}\n${functions(3)}`;
}

function starter(node, name, logger, ...flags) {
  const cwd = app(`register-${name}`, {
    "package.json": '{ "name": "app", "type": "module" }',
    "main.ts": 'import { shown } from "./components/c0"; console.log(shown);',
    "lib/logger.ts": logger,
    ...Object.fromEntries(times(MODULES, (i) => [`components/c${i}.ts`, source(i)])),
  });
  return () => {
    const { seconds, output } = runIn(cwd, node, "--import", "tsx", ...flags, "main.ts");
    expectSites(name, output, name === "ours");
    return seconds;
  };
}

module.exports = async () => {
  await install();
  const node24 = path.join(installed("node24"), "node_modules/.bin/node");
  for (const [version, node] of [
    [process.version, process.execPath],
    ["24", node24],
  ]) {
    const ours = starter(node, "ours", LOGGER, "--import", "callsite.macro/register");
    const starts = medians({ rounds: 11, warmUp: 1 }, ours, starter(node, "plain", PLAIN_LOGGER));
    report(`second start, Node ${version}: register / tsx alone`, starts, "s");
  }
};
