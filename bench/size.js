// Bytes in a bundle, and on disk.
const fs = require("node:fs");
const path = require("node:path");
const { gzipSync } = require("node:zlib");
const babel = require("@babel/core");
const { minify_sync: minify } = require("terser");
const { npm, pack } = require("../__tests__/hosts/support/workspace");
const { PLUGIN, scratch, times } = require("./measure");

function bytes(root, code, target) {
  const options = {
    filename: path.join(root, "src/cart.js"),
    configFile: false,
    envName: "production",
    caller: { name: "bench", target },
    plugins: [PLUGIN],
  };
  const text = minify(babel.transformSync(code, options).code, { module: true }).code;
  return [text.length, gzipSync(text).length];
}

function reportBytes(name, header, plainHeader, call, plainCall, target = "node") {
  const root = scratch({});
  const program = (top, line, n) =>
    top + times(n, (i) => `export function total${i}(a, b) {\n  ${line};\n}\n`).join("");
  const added = (n) => {
    const [ours, plain] = [
      bytes(root, program(header, call, n), target),
      bytes(root, program(plainHeader, plainCall, n), target),
    ];
    return ours.map((size, i) => size - plain[i]);
  };
  const [first, many] = [added(1), added(101)];
  const each = many.map((size, i) => Math.round((size - first[i]) / 100));
  console.log(
    `${name}: the first adds ${first.join(" / ")} bytes, each further one ${each.join(" / ")} (minified / gzipped)`,
  );
}

function kilobytes(folder) {
  const sizes = fs
    .readdirSync(folder, { recursive: true })
    .map((file) => fs.lstatSync(path.join(folder, file)));
  return Math.round(
    sizes.reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0) / 1000,
  );
}

module.exports = () => {
  const header = 'import { caller, dump } from "callsite.macro";\n';
  const note = (params) =>
    `export function note(${params}) { globalThis.seen = [${params.replace(/ =.*/, "")}]; }\n`;
  reportBytes(
    "a filled call",
    header + note("text, site = caller()"),
    note("text"),
    "note(a)",
    "note(a)",
  );
  for (const target of ["node", "web"])
    reportBytes(
      `a dump for ${target}, over console.log(a, b)`,
      header,
      "",
      "dump(a, b)",
      "console.log(a, b)",
      target,
    );

  const root = scratch({});
  pack(root);
  npm(root, "install", "@babel/core@7");
  const before = kilobytes(path.join(root, "node_modules"));
  npm(root, "install", "./callsite.macro.tgz");
  const own = kilobytes(path.join(root, "node_modules/callsite.macro"));
  const all = kilobytes(path.join(root, "node_modules")) - before;
  console.log(`installed: ${own} kB, or ${all} kB with what it adds to @babel/core's ${before} kB`);
};
