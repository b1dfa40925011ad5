// What the package adds to the commands that people wait for, on react-admin.
const { OUR_CACHES, compare, installBeside } = require("./installed-app");
const { PACKAGES, lay } = require("./react-admin");

const WORK = {
  "vite build, cold": ["node build.mjs", ...OUR_CACHES],
  "Vite's dev server, second start": ["node serve.mjs"],
  "vitest run, second run": ["vitest run"],
  "next build, cold": ["next build", ...OUR_CACHES, ".next"],
  "next build, warm": ["next build"],
  "Jest, warm": ["jest -i"],
  "Jest, cold": ["jest -i", ...OUR_CACHES, ".cache/jest"],
  "Babel in development, cold": ["node babel.cjs", ...OUR_CACHES],
};

module.exports = () => {
  const home = installBeside(PACKAGES);
  compare(home, WORK, {
    logger: lay(home, "caller"),
    "one macro": lay(home, "here"),
    locate: lay(home, "locate"),
    plain: lay(home),
  });
};
