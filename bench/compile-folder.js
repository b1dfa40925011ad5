// node compile-folder.js FOLDER [PLUGIN]: compiles each .ts file once, and prints time and memory.
const fs = require("node:fs");
const path = require("node:path");
const babel = require("@babel/core");

const [folder, ...plugins] = process.argv.slice(2);
const presets = [require("@babel/preset-typescript")];
const options = { configFile: false, babelrc: false, compact: false, presets };
const files = fs.readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".ts"));

// Babel loads most of itself on first use. That is left out, but loading the plugin is counted.
babel.transformSync("let a: 1", { ...options, filename: "first.ts" });
const start = performance.now();
for (const file of files.sort()) {
  babel.transformFileSync(path.join(folder, file), { ...options, plugins });
}
console.log(
  JSON.stringify({ ms: performance.now() - start, peakKb: process.resourceUsage().maxRSS }),
);
