const { execFileSync } = require("node:child_process");
const { AnyMap, originalPositionFor } = require("@jridgewell/trace-mapping");
const { chromium } = require("playwright-core");

const stacks = new Map();

/** Opens `url` in the Chromium on the path, and passes the page and its console to `use`. */
async function inBrowser(url, use) {
  const executablePath =
    process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
  try {
    const page = await browser.newPage();
    const seen = { messages: [], errors: [] };
    page.on("console", (message) => seen.messages.push(message));
    page.on("pageerror", (error) => seen.errors.push(error.message));
    // Only the DevTools protocol gives a message's whole stack.
    const devtools = await page.context().newCDPSession(page);
    devtools.on("Runtime.consoleAPICalled", ({ args, stackTrace }) =>
      stacks.set(args[0]?.value, stackTrace?.callFrames),
    );
    await devtools.send("Runtime.enable");
    await page.goto(url);
    await use(page, seen);
  } finally {
    await browser.close();
  }
}

/** The line that DevTools links a message to: its first frame outside any wrapper of the console. */
async function originOf(message) {
  for (const { url, lineNumber, columnNumber } of stacks.get(await message.args()[0].jsonValue())) {
    const script = await (await fetch(url)).text();
    const mapUrl = new URL([...script.matchAll(/# sourceMappingURL=(\S+)/g)].pop()[1], url);
    const map = new AnyMap(await (await fetch(mapUrl)).json());
    const position = { line: lineNumber + 1, column: columnNumber };
    const { source, line } = originalPositionFor(map, position);
    if (!source.includes("node_modules")) return `${source.split("/").pop()}:${line}`;
  }
  return undefined;
}

module.exports = { inBrowser, originOf };
