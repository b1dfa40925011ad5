// Compiles loops with the package, and times them.
const path = require("node:path");
const babel = require("@babel/core");
const { PLUGIN, medians, scratch, time, write } = require("./measure");

const installed = (name) => `require(${JSON.stringify(require.resolve(name))})`;

/** Each of the `bodies` becomes a loop over `i` that may add to `sum`. */
function compileLoops(header, bodies, options = {}, files = {}) {
  const root = scratch(files);
  const filename = path.join(root, "loops.js");
  const loops = Object.entries(bodies).map(
    ([name, body]) =>
      `exports.${name} = (n) => { let sum = 0; for (let i = 0; i < n; i++) { ${body}; sum |= 0; } return sum; };`,
  );
  const settings = {
    filename,
    configFile: false,
    plugins: [[PLUGIN, options]],
    envName: "production",
  };
  write(root, { "loops.js": babel.transformSync([header, ...loops].join("\n"), settings).code });
  return require(filename);
}

/** For each loop in `counts`, the time of one turn. */
const nanoseconds = (loops, counts) =>
  medians(
    { rounds: 21, warmUp: 5 },
    ...Object.entries(counts).map(
      ([name, n]) =>
        () =>
          (time(() => loops[name](n)) * 1e6) / n,
    ),
  );

module.exports = { compileLoops, installed, nanoseconds };
