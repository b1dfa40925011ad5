const { execSync } = require("node:child_process");
const { REPO, compile, linkPackages, project, write } = require("./project");
const { blocksOf } = require("./samples");

/**
 * Goes through a page as a reader would, in one project. A block with a file's name is saved. A
 * `text` block is what the last such file prints, and a `console` block is a shell session.
 * Gives `{ shown, printed }` for each block of those two kinds.
 */
function runSamples(page) {
  const root = project({ "package.json": { name: page === "README.md" ? "basic" : "shop" } });
  linkPackages(root);
  const sh = (command) =>
    execSync(command, {
      cwd: root,
      encoding: "utf8",
      env: { ...process.env, FORCE_COLOR: undefined },
    });
  const built = (file) => file.replace(/^src(.*)\.tsx?$/, "dist$1.js");
  const sources = {};
  let last;

  return blocksOf(page).flatMap(({ language, file, code }) => {
    if (file) write(root, { [file]: code });
    if (/^tsx?$/.test(language) && !file.endsWith(".d.ts")) sources[(last = file)] = code;
    if (language === "console") {
      const cli = `node ${REPO}/dist/hosts/cli/index.js`;
      const session = code
        .match(/^\$ .*\n/gm)
        .map(
          (line) =>
            line + sh(`${line.slice(2, -1).replace("npx callsite-macro", cli)} || [ $? = 1 ]`),
        );
      return { shown: code, printed: session.join("") };
    }
    if (language !== "text") return [];
    for (const [name, text] of Object.entries(sources)) {
      write(root, {
        [built(name)]: compile(text, { root, file: name, target: { node: "current" } }),
      });
    }
    return { shown: code, printed: sh(`node ${built(last)}`) };
  });
}

module.exports = { runSamples };
