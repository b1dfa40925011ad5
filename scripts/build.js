// Builds dist/: CommonJS for everything, and ES modules too for what programs load at run time.
const { execFileSync } = require("node:child_process");
const { createHash } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");

process.chdir(path.resolve(__dirname, ".."));
fs.rmSync("dist", { recursive: true, force: true });
// Types are checked by `npm run typecheck`.
const tsc = require.resolve("typescript/lib/tsc");
for (const project of ["tsconfig.json", "tsconfig.esm.json"])
  execFileSync(process.execPath, [tsc, "-p", project, "--noCheck"], { stdio: "inherit" });
fs.writeFileSync("dist/esm/package.json", '{ "type": "module", "sideEffects": false }\n');

// For src/source/parse.ts. New syntax comes only with a new minor version of the parser.
const parser = require("@babel/parser/package.json").version.replace(/\d+$/, "");
const keys = require("@babel/types").VISITOR_KEYS;
fs.writeFileSync("dist/visitor-keys.json", JSON.stringify({ parser, keys }));

// For cache keys. Two builds may share a version, and one build may be installed many times.
const hash = createHash("sha256");
const built = fs.readdirSync("dist", { recursive: true }).filter((file) => file.endsWith(".js"));
for (const file of built.map((one) => one.replaceAll(path.sep, "/")).sort())
  hash.update(`${file}\0${fs.readFileSync(path.join("dist", file), "utf8")}`);
fs.writeFileSync("dist/build.json", JSON.stringify({ id: hash.digest("hex").slice(0, 16) }));
