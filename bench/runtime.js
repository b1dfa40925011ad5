// What compiled code costs when it runs.
const { compileLoops, nanoseconds } = require("./loops");
const { report } = require("./measure");

// Each result is stored, so that the optimiser cannot leave the work out.
const HEADER = `
  const { assert, caller, enforce } = require("callsite.macro");
  const users = Array.from({ length: 1024 }, (_, i) => ({ age: 18 + i })), limit = 18;
  let callsites;
  function filled(site = caller()) { exports.site = site; return site.line; }
  function walked() { const site = (exports.site = callsites()[1]); return site.getLineNumber(); }
  const { getCallSites } = require("node:util");
  function asked() { const site = (exports.site = getCallSites(2)[1]); return site.lineNumber; }
  function given(site) { exports.site = site; return site.line; }
  exports.use = (given) => (callsites = given);`;

const checking = (check) => `const user = users[i & 1023]; ${check}; sum += user.age`;

module.exports = async () => {
  const loops = compileLoops(HEADER, {
    filled: "sum += filled()",
    walked: "sum += walked()",
    byHand: 'sum += given({ file: "a.js", line: 1, column: 2, function: "f", module: "a" })',
    asked: "sum += asked()",
    plain: checking('if (!(user && user.age >= limit)) throw new Error("too young")'),
    enforce: checking('enforce(user && user.age >= limit, "too young")'),
    assert: checking('assert(user && user.age >= limit, "too young")'),
  });
  loops.use((await import("callsites")).default);

  const compare = (work, counts) => report(work, nanoseconds(loops, counts), "ns");
  compare("callsites / a filled call", { walked: 1e4, filled: 5e6 });
  compare("a filled call / a literal written by hand", { filled: 5e6, byHand: 5e6 });
  if (require("node:util").getCallSites)
    compare("util.getCallSites / a filled call", { asked: 1e4, filled: 5e6 });
  compare("enforce / if", { enforce: 2e7, plain: 2e7 });
  compare("assert / if", { assert: 2e7, plain: 2e7 });
};
