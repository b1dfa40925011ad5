// A cold `vite build` of the components that the Next app has.
const fs = require("node:fs");
const path = require("node:path");
const { COMPONENTS, app, expectSites, runIn } = require("./apps");
const { medians, report, times } = require("./measure");
const { LOGGER, PLAIN_LOGGER } = require("./sources");

const APP = {
  "index.html": '<div id="app"></div><script type="module" src="/main.tsx"></script>',
  "main.tsx": `import { createRoot } from "react-dom/client";
${times(10, (i) => `import { C${i} } from "./components/c${i}";`).join("\n")}
createRoot(document.getElementById("app")!).render(<>${times(10, (i) => `<C${i} />`).join("")}</>);`,
  ...Object.fromEntries(
    Object.entries(COMPONENTS).map(([name, code]) => [name, code.replace('"use client";', "")]),
  ),
};

const CONFIGS = {
  plain: "export default {};",
  ours: 'import callsite from "callsite.macro/vite"; export default { plugins: [callsite()] };',
  floor: 'export default { plugins: [{ name: "idle", enforce: "pre", transform() {} }] };',
  parser: `import { createRequire } from "node:module";
    const { parse } = createRequire(import.meta.resolve("callsite.macro/vite"))("@babel/parser");
    const transform = (code) => void (code.includes("logger.info") && parse(code, { sourceType: "module", plugins: ["typescript", "jsx"] }));
    export default { plugins: [{ name: "parser", enforce: "pre", transform }] };`,
};

function builder(name) {
  const logger = name === "ours" ? LOGGER : PLAIN_LOGGER;
  const cwd = app(`vite-${name}`, {
    ...APP,
    "lib/logger.ts": logger,
    "vite.config.mjs": CONFIGS[name],
  });
  const assets = path.join(cwd, "dist/assets");
  return () => {
    const { seconds } = runIn(cwd, "../node_modules/.bin/vite", "build");
    expectSites(
      name,
      fs.readFileSync(path.join(assets, fs.readdirSync(assets)[0]), "utf8"),
      name === "ours",
    );
    return seconds;
  };
}

module.exports = () => {
  const [plain, ours, floor, parser] = medians(
    { rounds: 11, warmUp: 1 },
    ...Object.keys(CONFIGS).map(builder),
  );
  report("vite build: callsite() / no call sites", [ours, plain], "s", { atMost: 1.2 });
  report("vite build: a plugin that does nothing / no call sites", [floor, plain], "s");
  report("vite build: one that only parses the callers / no call sites", [parser, plain], "s");
};
