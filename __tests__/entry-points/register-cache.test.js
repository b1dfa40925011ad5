const { spawnSync } = require("node:child_process");
const { IMPORT, project, write } = require("../support/project");

const TRACKED = `${IMPORT}export const f = (site = caller()) => site.file;`;
const FILES = {
  "package.json": { name: "shop", type: "module", imports: { "#b": "./plain.js" } },
  "plain.js": 'export const f = () => "plain";',
  "a.js": 'export const f = () => "plain";',
  "tracked.js": TRACKED,
  "main.js": `${IMPORT}import * as a from "./a.js"; import * as b from "#b"; console.log(a.f(), b.f(), here().module);`,
};

function start(cwd) {
  const args = ["--import", "callsite.macro/register", "main.js"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    encoding: "utf8",
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}

test("the cache follows a callee, an import map, the package's name and the file itself", () => {
  const root = project(FILES);
  const after = (change) => (write(root, change), start(root));
  const manifest = { ...FILES["package.json"], imports: { "#b": "./tracked.js" } };
  start(root);
  expect(after({ "a.js": TRACKED })).toBe("main.js plain shop/main\n");
  expect(after({ "package.json": manifest })).toBe("main.js main.js shop/main\n");
  expect(after({ "package.json": { ...manifest, name: "shed" } })).toBe(
    "main.js main.js shed/main\n",
  );
  expect(after({ "main.js": `${IMPORT}console.log(here().line)` })).toBe("2\n");
});

test("a cache that cannot be written is no error", () => {
  const root = project({ ...FILES, "node_modules/.cache": "a file" });
  expect(start(root)).toBe("plain plain shop/main\n");
});

test("CommonJS is compiled, though the engine is loaded through the same hooks", () => {
  const root = project({ "main.js": 'console.log(require("callsite.macro").here().module)' });
  expect([start(root), start(root)]).toEqual(["shop/main\n", "shop/main\n"]);
});
