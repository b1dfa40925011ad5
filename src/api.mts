// The package as an ES module, so that its default import means the same under every bundler.
import * as api from "./api.js";

// Narrowing by `callsite.assert` needs the annotation.
const callsite: api.Macros = api;

export * from "./api.js";
export default callsite;
