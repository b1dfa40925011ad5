// A program does the same with its dumps as without: when they are removed from its source, and when
// they go through the tools that come after us.
const fs = require("node:fs");
const vm = require("node:vm");
const fc = require("fast-check");
const { minify_sync: terser } = require("terser");
const { programs, reporter } = require("../support/dump-programs");
const { ADAPTERS, REPO, compile, project, splice, write } = require("../support/project");
const { findDumps } = require(`${REPO}/dist/dumps`);

const root = project();
const sourceOf = (body) =>
  `const { dump } = require("callsite.macro");\nglobalThis.result = (${reporter(body)})();`;
const resultOf = (code) =>
  vm.runInNewContext(`${code}\nresult`, { console: { log() {} }, require: () => ({}) });

function parses(code) {
  try {
    return !!new vm.Script(code);
  } catch {
    return false;
  }
}
const sources = programs.map(sourceOf).filter(parses);
const stripped = (code) => resultOf(splice(code, { file: "p.js", options: { dump: "strip" } }));

test('after dumps --remove, it does what it does under dump: "strip", and has all its comments', () => {
  const commentsOf = (code) => code.match(/\/[/*] c/g)?.length;
  const holds = (code) => {
    write(root, { "p.js": code });
    expect(findDumps([`${root}/p.js`], true).errors).toEqual([]);
    const after = fs.readFileSync(`${root}/p.js`, "utf8");
    expect(after.slice(after.indexOf("let n"))).not.toMatch(/(?<!\/ )dump/);
    expect([commentsOf(after), resultOf(after)]).toEqual([commentsOf(code), stripped(code)]);
  };
  fc.assert(fc.property(sources, holds), { seed: 26, numRuns: 250 });
});

test.each(ADAPTERS)(
  "through the %s adapter and terser's drop_console, it has every effect",
  (adapter) => {
    const holds = (code) => {
      const compiled = (adapter === "text" ? splice : compile)(code, {
        file: "p.js",
        babel: { caller: { name: "test", target: "web" } },
      });
      const minified = terser(compiled, {
        compress: { drop_console: true, defaults: false },
        mangle: false,
      }).code;
      expect(minified).not.toContain("console.log");
      expect(resultOf(minified)).toBe(stripped(code));
    };
    fc.assert(fc.property(sources, holds), { seed: 33, numRuns: 15 });
  },
);
