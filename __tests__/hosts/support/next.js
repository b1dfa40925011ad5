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

/** Every version's dev server also asks for the newest release, and no setting stops that. */
const envForNext = (command) =>
  /\bnext dev\b/.test(command)
    ? { NODE_OPTIONS: `--require ${JSON.stringify(require.resolve("./local-fetch"))}` }
    : {};

const configWith = (config, options = {}) => ({
  "next.config.mjs": `import { withCallsite } from "callsite.macro/next";
    export default withCallsite(${config}, ${JSON.stringify(options)});`,
});

/** A static route, which answers with the expression `value`. */
const route = (imports, value) =>
  `${imports} export const dynamic = "force-static", GET = () => new Response(${value});`;

/** A `webpack` function for a test that is not about the minifier, which would take a third of its time. */
const UNMINIFIED = "(config) => ((config.optimization.minimize = false), config)";

module.exports = { UNMINIFIED, configWith, envForNext, route, settleNextConfigs };
