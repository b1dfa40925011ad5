// The run-time figures again, on a Node that has `util.getCallSites`.
const path = require("node:path");
const { install, installed, runIn } = require("./apps");

module.exports = async () => {
  await install();
  const node = path.join(installed("node24"), "node_modules/.bin/node");
  console.log(runIn(__dirname, node, "run.js", "runtime").output.trimEnd());
};
