const fs = require("node:fs");

module.exports = () => {
  if (globalThis.ownWorkspace) fs.rmSync(globalThis.ownWorkspace, { recursive: true, force: true });
};
