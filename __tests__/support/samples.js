// Reads the code samples of the docs. One whose first line is `// path` is a file of that name.
const fs = require("node:fs");
const path = require("node:path");

function blocksOf(page) {
  const text = fs.readFileSync(path.resolve(__dirname, "../..", page), "utf8");
  return [...text.matchAll(/^```(\w+)\n([^]*?)^```$/gm)].map(([, language, code]) => {
    const file = /^\/\/ (\S+)\n/.exec(code)?.[1];
    return { language, file, code: language === "jsonc" ? code.replace(/.*\n/, "") : code };
  });
}

/** `{ [file]: text }`, for a set-up file of docs/hosts.md. */
const setUp = (file) => ({
  [file]: blocksOf("docs/hosts.md").find((block) => block.file === file).code,
});

/** The command in docs/hosts.md that starts with `start`. */
const shown = (start) =>
  blocksOf("docs/hosts.md")
    .flatMap(({ language, code }) => (language === "sh" ? code.split("\n") : []))
    .find((line) => line.startsWith(start));

module.exports = { blocksOf, setUp, shown };
