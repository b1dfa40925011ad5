// A tracked function whose result shows where its site has landed.
const IMPORT = 'import { caller } from "callsite.macro";';
/** It tells how many parameters it has before its site, what is in them, and the site's line. */
const note = (count, tag = "") => {
  const names = Array.from({ length: count }, (_, i) => `p${i}`);
  return `${IMPORT} export const note = (${names.map((name) => `${name} = "-", `).join("")}site = caller()) =>
    "${tag}" + [${names}].join("") + site.line;`;
};
const noted = (count, tag = "") => `${tag}${"-".repeat(count)}1`;

module.exports = { IMPORT, note, noted };
