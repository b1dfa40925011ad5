const { spawnSync } = require("node:child_process");
const { REPO, linkPackages, project } = require("./project");

/** What a strict tsc has to say of `files`, in a project that has this package installed. */
function typeErrors(files, { module = "preserve", moduleResolution = "bundler" } = {}) {
  const compilerOptions = {
    ...{ module, moduleResolution, strict: true, noEmit: true, skipLibCheck: true },
    ...{ typeRoots: [`${REPO}/node_modules/@types`], types: ["node"], jsx: "react" },
  };
  const root = project({
    ...files,
    "tsconfig.json": { compilerOptions, files: Object.keys(files) },
  });
  linkPackages(root);
  const tsc = [require.resolve("typescript/lib/tsc"), "-p", root];
  const { stdout, stderr } = spawnSync(process.execPath, tsc, { encoding: "utf8" });
  return stdout + stderr;
}

module.exports = { typeErrors };
