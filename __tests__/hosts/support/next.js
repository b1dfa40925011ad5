// What every test of Next.js needs, whatever its own configuration is.
const fs = require("node:fs");

/** Next 16 would ask an outside host for upgrades. Tracing files for deployment is half of a small build. */
const SETTINGS = {
  node20: `experimental: { ...config.experimental, agentUpgrade: false }, outputFileTracingExcludes: { "**": ["**/*"] }`,
  next15: `outputFileTracingExcludes: { "**": ["**/*"] }`,
};

/** Adds those settings to what the configurations of an app export. */
function settleNextConfigs(root, node) {
  for (const file of [`${root}/next.config.mjs`, `${root}/web/next.config.mjs`]) {
    if (!SETTINGS[node] || !fs.existsSync(file)) continue;
    const given = fs.readFileSync(file, "utf8").replace("export default ", "const given = ");
    const settled = `const settled = (config) => ({ ...config, ${SETTINGS[node]} });
      export default typeof given === "function" ? async (...args) => settled(await given(...args)) : settled(given);`;
    fs.writeFileSync(file, `${given}\n${settled}`);
  }
}

/** What a command's environment gains if it runs Next. `path` is its PATH. */
function envForNext(cwd, command, path) {
  // Every version's dev server also asks for the newest release, and no setting stops that.
  if (/\bnext dev\b/.test(command))
    return { NODE_OPTIONS: `--require ${JSON.stringify(require.resolve("./local-fetch"))}` };
  // Node 24 keeps the code that it has compiled, which is much of a small build. Next 16's servers,
  // the example as it is deployed, and older versions of Next run on Node 20.
  const isNewest = /\bnext build\b/.test(command) && cwd.includes("/node20/");
  return isNewest ? { PATH: `${process.env.CALLSITE_WORKSPACE}/node24/.node/bin:${path}` } : {};
}

module.exports = { envForNext, settleNextConfigs };
