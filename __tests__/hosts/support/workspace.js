// Installs the packed package beside real hosts, outside the checkout. The benchmark uses this too.
const { execFile, execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { promisify } = require("node:util");
const versions = require("./versions.json");

const REPO = path.resolve(__dirname, "../../..");

/** No host is to phone home. */
const QUIET = Object.fromEntries(
  "NEXT_TELEMETRY_DISABLED ASTRO_TELEMETRY_DISABLED EXPO_NO_TELEMETRY EXPO_OFFLINE DO_NOT_TRACK"
    .split(" ")
    .map((name) => [name, "1"]),
);

/** npm is to ask the registry only for what it has not got. */
const NPM = {
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_prefer_offline: "true",
};

/** A user's environment: none of what npm and Jest set for their own children. */
function userEnv(extra) {
  const kept = Object.entries(process.env).filter(
    ([name]) =>
      !/^(?:npm_(?:package|lifecycle|config_(?:local_)?prefix)|JEST_|NODE_ENV$|CI$|FORCE_COLOR$)/.test(
        name,
      ),
  );
  return { ...Object.fromEntries(kept), ...QUIET, ...NPM, NO_COLOR: "1", ...extra };
}

const npm = (cwd, ...args) =>
  execFileSync("npm", args, { cwd, env: userEnv(), encoding: "utf8", stdio: "pipe" });

/** Packs the package, which must have been built, as callsite.macro.tgz in `folder`. */
function pack(folder) {
  const packed = npm(REPO, "pack", "--silent", "--ignore-scripts", "--pack-destination", folder)
    .trim()
    .split("\n")
    .pop();
  fs.renameSync(path.join(folder, packed), path.join(folder, "callsite.macro.tgz"));
}

/** Makes conda-forge's build of Node `version` the `node` among the tools installed in `project`. It is kept in `home`. */
function addNode(project, version, home = project) {
  const prefix = path.join(home, `.node-${version}`);
  const from = ["--override-channels", "--channel", "conda-forge", `nodejs=${version}`];
  if (!fs.existsSync(prefix))
    execFileSync("micromamba", ["create", "--yes", "--prefix", prefix, ...from], { stdio: "pipe" });
  fs.symlinkSync(prefix, path.join(project, ".node"));
  fs.symlinkSync(path.join(prefix, "bin/node"), path.join(project, "node_modules/.bin/node"));
}

/**
 * Gives a folder with the tarball, and a project for each of `names` in versions.json. One that
 * has `engines` gets that Node.
 */
async function createWorkspace(names) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "callsite-hosts-")));
  pack(root);
  const install = async (name) => {
    const cwd = path.join(root, name);
    fs.mkdirSync(cwd);
    const manifest = { private: true, ...versions[name] };
    fs.writeFileSync(path.join(cwd, "package.json"), JSON.stringify(manifest));
    await promisify(execFile)("npm", ["install", "../callsite.macro.tgz"], { cwd, env: userEnv() });
  };
  const waiting = [...names];
  const lane = async () => {
    while (waiting.length > 0) await install(waiting.shift());
  };
  await Promise.all([lane(), lane()]);
  for (const name of names.filter((one) => versions[one].engines))
    addNode(path.join(root, name), versions[name].engines.node, root);
  return root;
}

module.exports = { addNode, createWorkspace, npm, pack, userEnv };
