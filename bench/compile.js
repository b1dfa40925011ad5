// What the plugin adds to a Babel build.
const path = require("node:path");
const babel = require("@babel/core");
const { PLUGIN, REPO, compileCold, medians, report, scratch, time } = require("./measure");
const { PACKAGES, functions, packageSources } = require("./sources");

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
  report("no macro: plugin / preset-typescript", [idle, alone], "ms", { atMost: 1.05 });

  const dumps = `import { dump } from "callsite.macro";\n${functions(300, { call: "dump", macros: 100 })}`;
  const inspects = `import inspect from "inspect.macro";\n${functions(300, { call: "inspect", macros: 100 })}`;
  const [ours, peer, floor] = medians(
    warm,
    compiler(dumps, PLUGIN),
    compiler(inspects, "macros"),
    compiler(dumps),
  );
  report("100 dumps: plugin / inspect.macro", [ours, peer], "ms", { atMost: 0.8 });
  report("100 dumps: no work at all / inspect.macro", [floor, peer], "ms");

  packages("nothing tracked", false, 1.05);
  packages("a logger in a fifth", true, 1.15);
};

function packages(work, withLogger, atMost) {
  const totals = [0, 0, 0];
  for (const name of PACKAGES) {
    const root = scratch(packageSources(name, withLogger));
    const ways = [[false], [true], [true, "development"]];
    const cold = medians({ rounds: 5 }, ...ways.map((way) => () => compileCold(root, ...way).ms));
    report(`  ${name}`, [cold[1], cold[0]], "ms");
    cold.forEach((ms, i) => (totals[i] += ms));
  }
  const [alone, production, development] = totals;
  report(`real packages, ${work}: plugin / preset-typescript`, [production, alone], "ms", {
    atMost,
  });
  report("the same in development", [development, alone], "ms");
}
