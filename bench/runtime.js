// What compiled code costs when it runs.
const path = require("node:path");
const babel = require("@babel/core");
const { PLUGIN, REPO, medians, report, scratch, time, write } = require("./measure");

const installed = (name) => JSON.stringify(require.resolve(name));

const SINK = `
  exports.logger = () => require(${installed("pino")})({}, { write(line) { exports.line = line; } });
  Object.assign(exports, require(${JSON.stringify(path.join(REPO, "dist/sinks/index.js"))}).pinoSink(exports.logger()));`;

// Each result is stored, so that the optimiser cannot leave the work out.
const LOOPS = `
  const { assert, caller, enforce, log } = require("callsite.macro");
  const bare = require("./sink.js").logger();
  const withCaller = require(${installed("pino-caller")})(require("./sink.js").logger());
  const users = Array.from({ length: 1024 }, (_, i) => ({ age: 18 + i })), limit = 18;
  let callsites;
  function filled(site = caller()) { exports.site = site; return site.line; }
  function walked() { const site = (exports.site = callsites()[1]); return site.getLineNumber(); }
  const { getCallSites } = require("node:util");
  function asked() { const site = (exports.site = getCallSites(2)[1]); return site.lineNumber; }
  function given(site) { exports.site = site; return site.line; }
  exports.use = (given) => (callsites = given);
  ${Object.entries({
    filled: "sum += filled()",
    walked: "sum += walked()",
    byHand: 'sum += given({ file: "a.js", line: 1, column: 2, function: "f", module: "a" })',
    asked: "sum += asked()",
    log: 'log.info("saved")',
    bare: 'bare.info("saved")',
    withCaller: 'withCaller.info("saved")',
    plain: 'if (!(user && user.age >= limit)) throw new Error("too young"); sum += user.age',
    enforce: 'enforce(user && user.age >= limit, "too young"); sum += user.age',
    assert: 'assert(user && user.age >= limit, "too young"); sum += user.age',
  })
    .map(
      ([name, body]) =>
        `exports.${name} = (n) => { let sum = 0; for (let i = 0; i < n; i++) { const user = users[i & 1023]; ${body}; sum |= 0; } return sum; };`,
    )
    .join("\n")}`;

module.exports = async () => {
  const root = scratch({ "sink.js": SINK });
  const filename = path.join(root, "loops.js");
  const plugins = [[PLUGIN, { logSink: "./sink.js" }]];
  write(root, {
    "loops.js": babel.transformSync(LOOPS, {
      filename,
      configFile: false,
      plugins,
      envName: "production",
    }).code,
  });
  const loops = require(filename);
  loops.use((await import("callsites")).default);

  const nanoseconds = (counts) =>
    medians(
      { rounds: 21, warmUp: 5 },
      ...Object.entries(counts).map(
        ([name, n]) =>
          () =>
            (time(() => loops[name](n)) * 1e6) / n,
      ),
    );

  report("callsites / a filled call", nanoseconds({ walked: 1e4, filled: 5e6 }), "ns", {
    atLeast: 300,
  });
  report(
    "a filled call / a literal written by hand",
    nanoseconds({ filled: 5e6, byHand: 5e6 }),
    "ns",
  );
  if (require("node:util").getCallSites) {
    report("util.getCallSites / a filled call", nanoseconds({ asked: 1e4, filled: 5e6 }), "ns", {
      atLeast: 300,
    });
  }
  const [log, bare, withCaller] = nanoseconds({ log: 5e4, bare: 5e4, withCaller: 500 });
  report("pino-caller / log.info", [withCaller, log], "ns", { atLeast: 50 });
  report("log.info / bare pino", [log, bare], "ns", { atMost: 2 });
  const [plain, enforce, assert] = nanoseconds({ plain: 2e7, enforce: 2e7, assert: 2e7 });
  report("enforce / if", [enforce, plain], "ns", { atMost: 1.2 });
  report("assert / if", [assert, plain], "ns", { atMost: 3 });
};
