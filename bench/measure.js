const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

const REPO = path.resolve(__dirname, "..");
const PLUGIN = path.join(REPO, "dist/hosts/babel/index.js");

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs every contender once a round, each round starting with the next, and gives all results. */
function interleave(rounds, contenders) {
  const results = contenders.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < contenders.length; turn++) {
      const i = (round + turn) % contenders.length;
      results[i].push(contenders[i]());
    }
  }
  return results;
}

/** The median of what each contender returns, after `warmUp` rounds that do not count. */
function medians({ rounds, warmUp = 0 }, ...contenders) {
  interleave(warmUp, contenders);
  return interleave(rounds, contenders).map(median);
}

/** In milliseconds. */
function time(action) {
  const start = performance.now();
  action();
  return performance.now() - start;
}

function write(root, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  }
  return root;
}

const scratches = [];
process.on("exit", () => scratches.forEach((root) => fs.rmSync(root, { recursive: true })));

/** A project that lasts until the process ends. */
function scratch(files) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), "callsite-bench-"));
  scratches.push(root);
  return write(root, { "package.json": '{ "name": "bench" }', ...files });
}

/** Compiles a folder in a new process, so that no summary is cached. Gives `{ ms, peakKb }`. */
function compileCold(folder, withPlugin) {
  const args = [path.join(__dirname, "compile-folder.js"), folder, ...(withPlugin ? [PLUGIN] : [])];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

const round = (value) => (value >= 100 ? String(Math.round(value)) : value.toPrecision(3));

/** Prints one figure. */
function report(work, [top, bottom], unit) {
  console.log(`${work}: ${round(top / bottom)} (${round(top)} / ${round(bottom)} ${unit})`);
}

module.exports = {
  REPO,
  PLUGIN,
  compileCold,
  interleave,
  median,
  medians,
  report,
  scratch,
  time,
  times,
  write,
};
