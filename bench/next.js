// A cold `next build` of a generated app. This installs Next, outside the checkout.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { createWorkspace, userEnv } = require("../__tests__/installed/support/workspace");
const { medians, report, time, times, write } = require("./measure");
const { LOGGER, functions } = require("./sources");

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

const APP = {
  "package.json": '{ "name": "app" }',
  "app/layout.tsx":
    "export default function Layout(props: { children: React.ReactNode }) { return <html><body>{props.children}</body></html>; }",
  ...Object.fromEntries(
    times(10, (i) => [
      `app/p${i}/page.tsx`,
      `export { C${i} as default } from "../../components/c${i}";`,
    ]),
  ),
  ...Object.fromEntries(times(MODULES, (i) => [`components/c${i}.tsx`, component(i)])),
};

const VARIANTS = {
  plain: { "lib/logger.ts": "export const logger = { info(text: string) { return text; } };" },
  loader: {
    "lib/logger.ts": LOGGER,
    "next.config.mjs":
      'import { withCallsite } from "callsite.macro/next"; export default withCallsite({});',
  },
  babelrc: {
    "lib/logger.ts": LOGGER,
    ".babelrc": '{ "presets": ["next/babel"], "plugins": ["callsite.macro/plugin"] }',
  },
};

function builder(workspace, name) {
  const cwd = write(path.join(workspace, "node20", name), { ...APP, ...VARIANTS[name] });
  return () => {
    fs.rmSync(path.join(cwd, ".next"), { recursive: true, force: true });
    const ms = time(() =>
      execFileSync("../node_modules/.bin/next", ["build"], { cwd, env: userEnv(), stdio: "pipe" }),
    );
    const filled = fs
      .readFileSync(path.join(cwd, ".next/server/app/p0.html"), "utf8")
      .includes("components/c0.tsx");
    if (filled === (name === "plain"))
      throw new Error(`the ${name} build has the wrong call sites`);
    return ms / 1000;
  };
}

module.exports = () => {
  const workspace = process.env.CALLSITE_WORKSPACE ?? createWorkspace(["node20"]);
  try {
    const builders = Object.keys(VARIANTS).map((name) => builder(workspace, name));
    const [plain, loader, babelrc] = medians({ rounds: 7, warmUp: 1 }, ...builders);
    report("next build: withCallsite / no call sites", [loader, plain], "s", { atMost: 1.15 });
    report("next build: .babelrc / no call sites", [babelrc, plain], "s");
  } finally {
    if (!process.env.CALLSITE_WORKSPACE) fs.rmSync(workspace, { recursive: true, force: true });
  }
};
