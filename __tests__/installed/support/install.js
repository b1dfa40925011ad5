const versions = require("./versions.json");
const { createWorkspace } = require("./workspace");

module.exports = () => {
  process.env.CALLSITE_WORKSPACE ??= globalThis.ownWorkspace = createWorkspace(
    Object.keys(versions),
  );
};
