// babel-plugin-macros finds a macro by `main` alone, and loads it with `require`.
module.exports = require("./dist/hosts/babel/macro.js");
module.exports.default = module.exports;
