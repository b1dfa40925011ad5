const fs = require("node:fs");
const path = require("node:path");
const { REPO, write } = require("../support/project");
const { setUp } = require("../support/samples");
const { WORKSPACE, app, sh } = require("./support/hosts");
const { printed, program } = require("./support/program");
const { npm } = require("./support/workspace");

const TARBALL = path.join(WORKSPACE, "callsite.macro.tgz");

/** An empty project that sees none of the workspace's packages. */
function emptyProject(manifest, ...packages) {
  const root = fs.mkdtempSync(path.join(WORKSPACE, "empty-"));
  write(root, { "package.json": { name: "basic", ...manifest } });
  npm(root, "install", "--save-dev", ...packages);
  return root;
}

function gitUrl() {
  const clone = fs.mkdtempSync(path.join(WORKSPACE, "git-"));
  const files = sh(REPO, "git ls-files --cached --others --exclude-standard").trim().split("\n");
  for (const file of files.filter((one) => fs.existsSync(path.join(REPO, one)))) {
    fs.cpSync(path.join(REPO, file), path.join(clone, file));
  }
  // npm installs every development dependency to build the package, and most are only for tests.
  const manifest = require(`${REPO}/package.json`);
  const forBuilding = Object.entries(manifest.devDependencies).filter(([name]) =>
    /^(?:typescript$|@types\/|@babel\/core|babel-jest)/.test(name),
  );
  write(clone, {
    "package.json": { ...manifest, devDependencies: Object.fromEntries(forBuilding) },
  });
  sh(
    clone,
    "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test",
  );
  return `git+file://${clone}`;
}

test.each([
  ["the tarball", () => TARBALL],
  ["git", gitUrl],
])("installed from %s, it runs the example in both kinds of project", (_, source) => {
  const root = emptyProject(
    {},
    source(),
    "@babel/core@7",
    "@babel/cli@7",
    "@babel/preset-typescript@7",
    "@babel/plugin-transform-modules-commonjs@7",
  );
  const expected = sh(REPO, "npm start --silent");
  expect(expected).toContain("[src/main.ts:5:3 total] a = 1, b = 'x'\n");
  for (const type of ["module", "commonjs"]) {
    const plugins = type === "commonjs" ? ["@babel/plugin-transform-modules-commonjs"] : [];
    write(root, {
      ...setUp(".babelrc.json"),
      "package.json": { name: "basic", type },
      "babel.config.json": { presets: ["@babel/preset-typescript"], plugins },
      "src/main.ts": fs.readFileSync(`${REPO}/examples/basic/src/main.ts`),
    });
    expect(
      sh(
        root,
        "node_modules/.bin/babel src --extensions .ts --out-dir dist --quiet && node dist/main.js",
      ),
    ).toBe(expected);
  }
  expect(sh(root, "npx callsite-macro demangle _D1a01fFZv")).toBe("a:f\n");
});

test("the manual is packed, with all that its links lead to", () => {
  const installed = `${WORKSPACE}/node20/node_modules/callsite.macro`;
  const pages = ["README.md", ...fs.readdirSync(`${installed}/docs`).map((name) => `docs/${name}`)];
  const targets = pages.flatMap((page) =>
    [...fs.readFileSync(`${installed}/${page}`, "utf8").matchAll(/\]\((?!https:)([^)#]+)/g)].map(
      ([, to]) => path.join(installed, page, "..", to),
    ),
  );
  expect(targets.length).toBeGreaterThan(50);
  expect(targets.filter((target) => !fs.existsSync(target))).toEqual([]);
});

test("publint and @arethetypeswrong/cli are clean", () => {
  expect(sh(REPO, `npx publint --strict ${TARBALL}`)).toContain("All good");
  expect(sh(REPO, `npx attw ${TARBALL}`)).toContain("No problems found");
});

test.each(["module", "commonjs"])(
  "a minified library is filled through its declarations, written as %s",
  (type) => {
    const library = app({}, { example: "library" });
    const manifest = JSON.parse(fs.readFileSync(`${library}/package.json`, "utf8"));
    // tsc names our types through the entry that this `type` picks.
    write(library, { "package.json": { ...manifest, type } });
    sh(library, "npm run build");
    write(library, { "package.json": manifest });
    const tarball = path.join(library, npm(library, "pack", "--silent").trim());
    const main =
      'import { check, trace, Logger } from "tiny-check";\nconsole.log(check(1 > 2));\nconsole.log(trace(1 + 1, "a"));\nconsole.log(new Logger().info("b"));';

    const without = emptyProject({}, tarball);
    write(without, { "main.mjs": main });
    const nowhere = "at <unknown caller>:0\n";
    expect(sh(without, "node main.mjs")).toBe(
      `a check is false ${nowhere} = 2,a ${nowhere}b ${nowhere}`,
    );

    const user = app({
      "main.mjs": main,
      "babel.config.json": { plugins: ["callsite.macro/plugin"] },
    });
    fs.cpSync(`${without}/node_modules/tiny-check`, `${user}/node_modules/tiny-check`, {
      recursive: true,
    });
    expect(sh(user, "babel main.mjs -o out.mjs && node out.mjs")).toBe(
      '1 > 2 is false at main.mjs:2\n1 + 1,"a" = 2,a at main.mjs:3\nb at main.mjs:4\n',
    );
  },
);

test("installed by pnpm, it runs with no Babel, and /mangle and /sinks are ES modules", () => {
  const root = app(
    { ...program(".ts"), "package.json": { name: "app", type: "module" } },
    { node: "node24" },
  );
  const alone = fs.mkdtempSync(path.join(WORKSPACE, "empty-"));
  fs.cpSync(root, alone, { recursive: true });
  const run = (command) => sh(root, `cd ${alone} && ${command}`);
  run(`pnpm add --save-dev ${TARBALL}`);
  expect(run("ls node_modules/.pnpm")).not.toContain("@babel+core");
  expect(run("node --import callsite.macro/register main.ts")).toBe(printed());

  const entry =
    'import { demangle } from "callsite.macro/mangle"; import { pinoSink } from "callsite.macro/sinks"; console.log(demangle("_D1aZ").module, typeof pinoSink);';
  const plain = app({ "main.js": entry });
  expect(sh(plain, "rollup main.js -p node-resolve --silent -o out.mjs && node out.mjs")).toBe(
    "a function\n",
  );
});
