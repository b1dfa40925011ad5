const { createWorkspace } = require("./workspace");

module.exports = () => {
  process.env.CALLSITE_WORKSPACE ??= globalThis.ownWorkspace = createWorkspace([
    "node20",
    "node24",
  ]);
};
