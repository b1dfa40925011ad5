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

/** A package's TypeScript sources, less its tests. */
function sourcesOf(name) {
  const files = fs.readdirSync(path.join(REPO, "node_modules", name, "src"), { recursive: true });
  const isSource = (file) => /(?<!\.d|\.test)\.ts$/.test(file) && !/tests|benchmarks/.test(file);
  return files
    .filter(isSource)
    .sort()
    .map((file) => path.join("src", file));
}

module.exports = { LOGGER, PACKAGES, PLAIN_LOGGER, functions, sourcesOf };
