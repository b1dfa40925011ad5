// Generated apps, and the workspace outside the checkout where their hosts are installed.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { createWorkspace, userEnv } = require("../__tests__/installed/support/workspace");
const { time, times, write } = require("./measure");
const { functions } = require("./sources");

const MODULES = 500;

/** Components in a tree, with a page for each tenth of them. Every fifth calls the logger. */
function component(i) {
  const children = times(7, (k) => i * 7 + k + 10).filter((child) => child < MODULES);
  const logs = i % 5 === 0;
  return `${i >= 80 && i % 2 ? '"use client";' : ""}
import { useId } from "react";
${logs ? 'import { logger } from "../lib/logger";' : ""}
${children.map((child) => `import { C${child} } from "./c${child}";`).join("\n")}
${functions(3).replaceAll("export ", "")}
export function C${i}() {
  const sum = price0([]) + price1([]) + price2([]);
  return <div id={useId()} title={${logs ? 'logger.info("shown")' : '"shown"'}}>{sum}${children.map((child) => `<C${child} />`).join("")}</div>;
}`;
}

const COMPONENTS = Object.fromEntries(
  times(MODULES, (i) => [`components/c${i}.tsx`, component(i)]),
);

let workspace = process.env.CALLSITE_WORKSPACE;

/** `node20` or `node24`. The first call installs both. */
function installed(name) {
  if (!workspace) {
    workspace = createWorkspace(["node20", "node24"]);
    process.on("exit", () => fs.rmSync(workspace, { recursive: true, force: true }));
  }
  return path.join(workspace, name);
}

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

module.exports = { COMPONENTS, app, expectSites, installed, runIn };
