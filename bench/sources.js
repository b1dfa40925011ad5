const { times } = require("./measure");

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

module.exports = { LOGGER, functions };
