// A cold `next build` of a generated app.
const fs = require("node:fs");
const path = require("node:path");
const { COMPONENTS, app, expectSites, runIn } = require("./apps");
const { medians, report, times } = require("./measure");
const { LOGGER, PLAIN_LOGGER } = require("./sources");

const APP = {
  "app/layout.tsx":
    "export default function Layout(props: { children: React.ReactNode }) { return <html><body>{props.children}</body></html>; }",
  ...Object.fromEntries(
    times(10, (i) => [
      `app/p${i}/page.tsx`,
      `export { C${i} as default } from "../../components/c${i}";`,
    ]),
  ),
  ...COMPONENTS,
};

const VARIANTS = {
  plain: { "lib/logger.ts": PLAIN_LOGGER },
  ours: {
    "lib/logger.ts": LOGGER,
    "next.config.mjs":
      'import { withCallsite } from "callsite.macro/next"; export default withCallsite({});',
  },
  floor: {
    "lib/logger.ts": PLAIN_LOGGER,
    "idle.cjs": "module.exports = (code) => code;",
    "next.config.mjs": `export default { turbopack: { rules: { "*.{ts,tsx}": {
      condition: { all: [{ not: "foreign" }, { content: /logger/ }] }, loaders: [import.meta.dirname + "/idle.cjs"] } } } };`,
  },
};

function builder(name) {
  const cwd = app(`next-${name}`, { ...APP, ...VARIANTS[name] });
  return () => {
    fs.rmSync(path.join(cwd, ".next"), { recursive: true, force: true });
    const { seconds } = runIn(cwd, "../node_modules/.bin/next", "build");
    expectSites(
      name,
      fs.readFileSync(path.join(cwd, ".next/server/app/p0.html"), "utf8"),
      name === "ours",
    );
    return seconds;
  };
}

module.exports = () => {
  const [plain, ours, floor] = medians(
    { rounds: 5, warmUp: 1 },
    ...Object.keys(VARIANTS).map(builder),
  );
  report("next build: withCallsite / no call sites", [ours, plain], "s", { atMost: 1.1 });
  report("next build: a loader that does nothing / no call sites", [floor, plain], "s");
};
