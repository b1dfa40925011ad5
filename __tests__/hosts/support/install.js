const versions = require("./versions.json");
const { createWorkspace } = require("./workspace");

module.exports = async () => {
  process.env.CALLSITE_WORKSPACE ??= globalThis.ownWorkspace = await createWorkspace(
    Object.keys(versions),
  );
};
