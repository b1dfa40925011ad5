// What the plugin adds to a Babel build.
const path = require("node:path");
const babel = require("@babel/core");
const { PLUGIN, REPO, medians, report, time } = require("./measure");
const { functions } = require("./sources");

const OPTIONS = {
  configFile: false,
  babelrc: false,
  presets: [require("@babel/preset-typescript")],
};

function compiler(code, ...plugins) {
  const options = { ...OPTIONS, filename: path.join(REPO, "bench/prices.ts"), plugins };
  return () => time(() => babel.transformSync(code, options));
}

module.exports = () => {
  const warm = { rounds: 61, warmUp: 15 };
  const plain = functions(300);
  const [alone, idle] = medians(warm, compiler(plain), compiler(plain, PLUGIN));
  report("no macro: plugin / preset-typescript", [idle, alone], "ms");

  const dumps = `import { dump } from "callsite.macro";\n${functions(300, { call: "dump", macros: 100 })}`;
  const inspects = `import inspect from "inspect.macro";\n${functions(300, { call: "inspect", macros: 100 })}`;
  const [ours, peer, floor] = medians(
    warm,
    compiler(dumps, PLUGIN),
    compiler(inspects, "macros"),
    compiler(dumps),
  );
  report("100 dumps: plugin / inspect.macro", [ours, peer], "ms");
  report("100 dumps: no work at all / inspect.macro", [floor, peer], "ms");
};
