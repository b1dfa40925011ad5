// Counts work instead of timing it: how often a process calls the package's functions, and the disk's.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { REPO } = require("./project");

/** Runs Node in `root`. Gives the count, and what was printed. */
function workOf(root, ...args) {
  const folder = fs.mkdtempSync(`${root}/.coverage-`);
  const env = { ...process.env, NODE_V8_COVERAGE: folder };
  const { stdout, stderr, status } = spawnSync(process.execPath, args, {
    cwd: root,
    env,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stdout + stderr);
  const counts = fs
    .readdirSync(folder)
    .flatMap((name) => JSON.parse(fs.readFileSync(`${folder}/${name}`, "utf8")).result)
    .filter(({ url }) => url.includes(`${REPO}/dist/`) || url === "node:fs")
    .flatMap(({ functions }) => functions.map(({ ranges }) => ranges[0].count));
  fs.rmSync(folder, { recursive: true });
  return { work: counts.reduce((sum, count) => sum + count, 0), output: stdout };
}

module.exports = { workOf };
