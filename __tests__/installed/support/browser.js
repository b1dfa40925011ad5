const { execFileSync } = require("node:child_process");
const { chromium } = require("playwright-core");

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
    await page.goto(url);
    await use(page, seen);
  } finally {
    await browser.close();
  }
}

/** The line of the source that DevTools would link a console message to. */
async function originOf(message) {
  const { AnyMap, originalPositionFor } = require("@jridgewell/trace-mapping");
  const { url, lineNumber, columnNumber } = message.location();
  const script = await (await fetch(url)).text();
  const mapUrl = new URL([...script.matchAll(/# sourceMappingURL=(\S+)/g)].pop()[1], url);
  const map = new AnyMap(await (await fetch(mapUrl)).json());
  const { source, line } = originalPositionFor(map, { line: lineNumber + 1, column: columnNumber });
  return `${source.split("/").pop()}:${line}`;
}

module.exports = { inBrowser, originOf };
