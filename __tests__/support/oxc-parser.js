// Jest's sandbox cannot `require` an ES module, so Node's own loader is asked for this one.
const { getBuiltinModule } = require("node:vm").runInThisContext("process");

module.exports = getBuiltinModule("module").createRequire(__filename)("oxc-parser");
