// node scripts/terminal-picture.js, after a build: runs a sample and draws what it prints, for the README.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

const SAMPLE = `import { dump, log } from "callsite.macro";

function checkout(cart, tax) {
  dump(cart.items.length, tax);
  dump(cart, tax * 100);
  log.info("charging", cart.user.name);
  log.error("card declined", { attempt: 2 });
}
checkout({ user: { name: "Ada", id: 7 }, items: ["green tea", "oat milk", "scones"] }, 0.2);`;

const COLOURS = { 31: "#ff7b72", 32: "#7ee787", 33: "#e3b341", 36: "#79c0ff" };

function printed() {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "callsite-picture-"));
  fs.writeFileSync(path.join(cwd, "package.json"), '{ "name": "shop" }');
  fs.writeFileSync(path.join(cwd, "cart.mjs"), SAMPLE);
  const command = '"$0" --import "$1" cart.mjs 2>&1';
  const args = ["-c", command, process.execPath, require.resolve("../dist/hosts/node")];
  try {
    return execFileSync("sh", args, { cwd, env: { FORCE_COLOR: "1" }, encoding: "utf8" });
  } finally {
    fs.rmSync(cwd, { recursive: true });
  }
}

function spans(line) {
  const [first, ...rest] = line.replaceAll("&", "&amp;").replaceAll("<", "&lt;").split("\x1b[");
  return rest.reduce((drawn, part) => {
    const [, code, text] = /^(\d+)m(.*)/.exec(part);
    let style = { 1: ' font-weight="bold" fill="#fff"', 2: ' fill="#8b949e"' }[code] ?? "";
    if (code in COLOURS) style = ` fill="${COLOURS[code]}"`;
    return drawn + (text && `<tspan${style}>${text}</tspan>`);
  }, first);
}

function picture() {
  const source = SAMPLE.split("\n")
    .slice(2, 8)
    .map((line) => `\x1b[36m${line}`);
  const lines = [
    ...source,
    "",
    "$ node --import callsite.macro/register cart.mjs",
    ...printed().trimEnd().split("\n"),
  ];
  const texts = lines.map(
    (line, i) => `<text x="16" y="${28 + i * 19}" xml:space="preserve">${spans(line)}</text>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" width="680" height="${lines.length * 19 + 28}" font-family="Menlo, Consolas, monospace" font-size="13" fill="#c9d1d9">
<rect width="100%" height="100%" rx="8" fill="#0d1117"/>
${texts.join("\n")}
</svg>
`;
}

if (require.main === module)
  fs.writeFileSync(path.join(__dirname, "../docs/terminal.svg"), picture());

module.exports = { picture };
