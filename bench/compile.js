// What the plugin adds to a Babel build.
const fs = require("node:fs");
const path = require("node:path");
const babel = require("@babel/core");
const { PLUGIN, REPO, compileCold, medians, report, time } = require("./measure");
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

  const rxjs = path.join(REPO, "node_modules/rxjs/src");
  const cold = medians(
    { rounds: 15 },
    () => compileCold(rxjs, true).ms,
    () => compileCold(rxjs, false).ms,
  );
  report("rxjs, new process: plugin / preset-typescript", cold, "ms", { atMost: 1.15 });

  const files = fs.readdirSync(rxjs, { recursive: true }).filter((file) => file.endsWith(".ts"));
  const rebuilder =
    (...plugins) =>
    () =>
      time(() =>
        files.forEach((file) =>
          babel.transformFileSync(path.join(rxjs, file), { ...OPTIONS, plugins }),
        ),
      );
  const again = medians({ rounds: 15, warmUp: 3 }, rebuilder(require(PLUGIN)), rebuilder());
  report("rxjs, summaries cached: plugin / preset-typescript", again, "ms", { atMost: 1.15 });
};
