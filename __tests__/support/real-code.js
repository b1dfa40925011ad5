// The sources of real packages, for claims that must hold of code that we did not write.
const fs = require("node:fs");
const path = require("node:path");
const babel = require("@babel/core");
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

function parse(code, file) {
  const parserOpts = {
    plugins: file.endsWith(".ts") ? ["typescript"] : [],
    allowReturnOutsideFunction: true,
  };
  return babel.parseSync(code, { configFile: false, sourceType: "unambiguous", parserOpts });
}

/** The code with what `insertsFor` gives for each node, as `[index, text]`. An outer node's go outside. */
function insertInto({ code, file }, insertsFor) {
  const inserts = [];
  babel.types.traverse(parse(code, file), (node, ancestors) => {
    const found = insertsFor(node, ancestors.at(-1)) ?? [];
    const rank = (at) => (at === node.start ? ancestors.length : -ancestors.length);
    inserts.push(...found.map(([at, text]) => ({ at, text, rank: rank(at) })));
  });
  inserts.sort((a, b) => a.at - b.at || a.rank - b.rank);
  const pieces = inserts.map(({ at, text }, i) => code.slice(inserts[i - 1]?.at ?? 0, at) + text);
  return pieces.join("") + code.slice(inserts.at(-1)?.at ?? 0);
}

module.exports = { insertInto, parse, sourcesOf };
