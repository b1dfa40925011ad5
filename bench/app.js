// What the package adds to the commands that people wait for. WORK=regex picks among them.
const { execSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { node24 } = require("../__tests__/installed/support/versions.json");
const { addNode, npm, pack, userEnv } = require("../__tests__/installed/support/workspace");
const { interleave, median, scratch, time } = require("./measure");
const { PACKAGES, lay } = require("./react-admin");

const OURS = "../node_modules/.cache";

/** Each command, and the caches that are removed before it. */
const WORK = {
  "vite build, cold": ["node build.mjs", OURS],
  "Vite's dev server, second start": ["node serve.mjs"],
  "vitest run, second run": ["vitest run"],
  "next build, cold": ["next build", OURS, ".next"],
  "Jest, warm": ["jest -i"],
  "Jest, cold": ["jest -i", OURS, ".cache/jest"],
  "Babel in development, cold": ["node babel.cjs", OURS],
};

module.exports = () => {
  const home = scratch({});
  pack(home);
  npm(home, "install", "--legacy-peer-deps", "./callsite.macro.tgz", ...PACKAGES);
  addNode(home, node24.engines.node);
  const env = userEnv({
    PATH: path.join(home, "node_modules/.bin") + path.delimiter + process.env.PATH,
  });
  const apps = ["caller", "here", "locate", undefined].map((kind) => lay(home, kind));

  for (const [work, [command, ...caches]] of Object.entries(WORK)) {
    if (!new RegExp(process.env.WORK ?? "").test(work)) continue;
    const runs = apps.map((cwd) => () => {
      for (const cache of [...caches, ...(caches.length > 0 ? ["node_modules/.cache"] : [])])
        fs.rmSync(path.join(cwd, cache), { recursive: true, force: true });
      return time(() => execSync(command, { cwd, env, stdio: "pipe" })) / 1000;
    });
    interleave(1, runs);
    const [logger, oneMacro, locate, plain] = interleave(Number(process.env.ROUNDS ?? 5), runs);
    const ratio = (times) => median(times.map((one, i) => one / plain[i])).toFixed(2);
    console.log(
      `${work}: logger ${ratio(logger)}, one macro ${ratio(oneMacro)}, locate ${ratio(locate)}, of ${median(plain).toFixed(1)} s`,
    );
  }
};
