const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { linkLoggers, project } = require("../support/project");

test.each([
  ["user.mts", "nodenext", "nodenext"],
  ["user.cts", "nodenext", "nodenext"],
  ["user.ts", "preserve", "bundler"],
])("the types hold in %s, resolved as %s", (file, module, moduleResolution) => {
  const compilerOptions = {
    module,
    moduleResolution,
    strict: true,
    noEmit: true,
    skipLibCheck: true,
  };
  const root = project({
    [file]: fs.readFileSync(`${__dirname}/../support/user-types.ts`),
    "tsconfig.json": { compilerOptions, files: [file] },
  });
  linkLoggers(root);
  const tsc = spawnSync(process.execPath, [require.resolve("typescript/lib/tsc"), "-p", root], {
    encoding: "utf8",
  });
  expect([tsc.stdout, tsc.status]).toEqual(["", 0]);
});
