const fs = require("node:fs");
const path = require("node:path");
const { REPO, times } = require("./measure");

/** A file of typed functions. The first `macros` of every 300 hold `call(total, tax)`. */
function functions(count, { call, macros = 0 } = {}) {
  return times(
    count,
    (i) => `export function price${i}(items: { cost: number }[], tax: number = ${i}): number {
  const total = items.reduce((sum, item) => sum + item.cost, 0);
  ${i % 300 < macros ? `${call}(total, tax);` : ""}
  return total > 100 ? total * (1 + tax) : total;
}`,
  ).join("\n");
}

const LOGGER = `import { caller } from "callsite.macro";
export const logger = {
  info(text: string, site = caller()) { return site.file + site.line + text; },
};`;

const PLAIN_LOGGER = "export const logger = { info(text: string) { return text; } };";

const PACKAGES = ["rxjs", "zod", "mobx", "@trpc/server"];

/** A package's TypeScript sources, less its tests. If `withLogger`, every fifth calls a tracked logger. */
function packageSources(name, withLogger) {
  const root = path.join(REPO, "node_modules", name, "src");
  const isSource = (file) => /(?<!\.d|\.test)\.ts$/.test(file) && !/tests|benchmarks/.test(file);
  const files = fs.readdirSync(root, { recursive: true }).filter(isSource).sort();
  const sources = files.map((file, i) => {
    const up = "../".repeat(file.split(path.sep).length);
    const call = `\nimport { logger as ourLogger } from "${up}logger";\nourLogger.info("loaded");`;
    return [
      `src/${file}`,
      fs.readFileSync(path.join(root, file), "utf8") + (withLogger && i % 5 === 0 ? call : ""),
    ];
  });
  return { ...Object.fromEntries(sources), ...(withLogger && { "logger.ts": LOGGER }) };
}

module.exports = { LOGGER, PACKAGES, PLAIN_LOGGER, functions, packageSources };
