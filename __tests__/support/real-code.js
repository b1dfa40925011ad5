// The sources of real packages, for claims that must hold of code that we did not write.
const fs = require("node:fs");
const path = require("node:path");
const { REPO } = require("./project");

/** `{ root, file, code }` for each script under `folder` in an installed package. */
function sourcesOf(name, folder, pattern = /(?<!\.d)\.[jt]s$/) {
  const root = path.join(REPO, "node_modules", name);
  return fs
    .readdirSync(path.join(root, folder), { recursive: true })
    .map((file) => path.posix.join(folder, file))
    .filter((file) => pattern.test(file))
    .sort()
    .map((file) => ({ root, file, code: fs.readFileSync(path.join(root, file), "utf8") }));
}

module.exports = { sourcesOf };
