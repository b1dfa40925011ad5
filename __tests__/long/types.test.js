const fs = require("node:fs");
const { typeErrors } = require("../support/type-check");

test.each([
  ["user.mts", "nodenext", "nodenext"],
  ["user.cts", "nodenext", "nodenext"],
  ["user.ts", "preserve", "bundler"],
])("the types hold in %s, resolved as %s", (file, module, moduleResolution) => {
  const code = fs.readFileSync(`${__dirname}/../support/user-types.ts`);
  expect(typeErrors({ [file]: code }, { module, moduleResolution })).toBe("");
});
