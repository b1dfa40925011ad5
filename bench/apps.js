// Generated apps, and the workspace outside the checkout where their hosts are installed.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { createWorkspace, userEnv } = require("../__tests__/hosts/support/workspace");
const { time, write } = require("./measure");

let workspace = process.env.CALLSITE_WORKSPACE;

async function install() {
  if (workspace) return;
  workspace = await createWorkspace(["node20", "node24"]);
  process.on("exit", () => fs.rmSync(workspace, { recursive: true, force: true }));
}

/** `node20` or `node24`, after `install`. */
const installed = (name) => path.join(workspace, name);

const app = (name, files) =>
  write(path.join(installed("node20"), `bench-${name}`), {
    "package.json": '{ "name": "app" }',
    ...files,
  });

/** Gives the time in seconds, and what was printed. */
function runIn(cwd, command, ...args) {
  let output;
  const ms = time(
    () =>
      (output = execFileSync(command, args, {
        cwd,
        env: userEnv(),
        stdio: "pipe",
        encoding: "utf8",
      })),
  );
  return { seconds: ms / 1000, output };
}

function expectSites(name, text, isExpected) {
  if (/components\/c0\.tsx?/.test(text) !== isExpected)
    throw new Error(`the ${name} build has the wrong call sites`);
}

module.exports = { app, expectSites, install, installed, runIn };
