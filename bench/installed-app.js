// Times commands in several versions of a real application, installed outside the checkout.
const { execSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { node24 } = require("../__tests__/hosts/support/versions.json");
const { addNode, npm, pack, userEnv } = require("../__tests__/hosts/support/workspace");
const { interleave, median, scratch, time } = require("./measure");

/** The caches that a cold run does without, from an application's folder. */
const OUR_CACHES = ["../node_modules/.cache", "node_modules/.cache"];

/** Gives a folder that has the packed package, `packages` and Node 24. */
function installBeside(packages) {
  const home = scratch({});
  pack(home);
  npm(home, "install", "--legacy-peer-deps", "./callsite.macro.tgz", ...packages);
  addNode(home, node24.engines.node);
  return home;
}

/**
 * Prints, for each piece of `work`, its time in each of `apps` over its time in `plain`. A piece is a
 * command, and the caches that are removed before it. WORK=regex picks among them.
 */
function compare(home, work, { plain, ...apps }) {
  const bin = path.join(home, "node_modules/.bin");
  const env = userEnv({ PATH: bin + path.delimiter + process.env.PATH });
  for (const [name, [command, ...caches]] of Object.entries(work)) {
    if (!new RegExp(process.env.WORK ?? "").test(name)) continue;
    const runs = [plain, ...Object.values(apps)].map((cwd) => () => {
      for (const cache of caches)
        fs.rmSync(path.join(cwd, cache), { recursive: true, force: true });
      return time(() => execSync(command, { cwd, env, stdio: "pipe" })) / 1000;
    });
    interleave(1, runs);
    const [without, ...others] = interleave(Number(process.env.ROUNDS ?? 5), runs);
    const ratio = (times) => median(times.map((one, i) => one / without[i])).toFixed(2);
    const ratios = Object.keys(apps).map((app, i) => `${app} ${ratio(others[i])}`);
    console.log(`${name}: ${ratios.join(", ")}, of ${median(without).toFixed(1)} s`);
  }
}

/** The script of each file in an installed package's src/, as `[path from there, text]`. */
function sourcesIn(home, name, pattern) {
  const from = path.join(home, "node_modules", name, "src");
  return fs
    .readdirSync(from, { recursive: true })
    .map((file) => file.replaceAll(path.sep, "/"))
    .filter((file) => pattern.test(file))
    .sort()
    .map((file) => [file, fs.readFileSync(path.join(from, file), "utf8")]);
}

/** Scripts that build and serve an application with Vite. Each ends with `check`, which may read `texts`. */
const viteScripts = (check) => ({
  "index.html": '<script type="module" src="/src/main.ts"></script>',
  "build.mjs": `import { build } from "vite";
    const texts = (await build()).output.map(({ code }) => code); ${check}`,
  "serve.mjs": `import fs from "node:fs"; import { setTimeout } from "node:timers/promises"; import { createServer } from "vite";
    const server = await createServer({ server: { middlewareMode: true, ws: false } });
    while (!fs.existsSync(".cache/node_modules/vite/deps/_metadata.json")) {
      if (performance.now() > 120e3) throw new Error("nothing was pre-bundled");
      await setTimeout(200);
    }
    const serve = async (file) => (await server.transformRequest("/" + file)).code;
    const texts = await Promise.all(JSON.parse(fs.readFileSync("files.json")).map(serve));
    await server.close(); ${check}
    process.exit(); // A watcher that is closed during its first scan leaves timers of a second.`,
});

module.exports = { OUR_CACHES, compare, installBeside, sourcesIn, viteScripts };
