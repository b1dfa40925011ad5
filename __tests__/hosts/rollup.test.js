const { app, sh } = require("./support/hosts");
const { printed, program } = require("./support/program");

const NAMES = ["typescript", "commonjs", "replace"];
const config = (input, plugins) => ({
  "rollup.config.mjs": `import callsite from "callsite.macro/vite";
    ${NAMES.map((name) => `import ${name} from "@rollup/plugin-${name}";`).join("")}
    export default { input: "${input}", output: { file: "out.mjs" }, plugins: [${plugins}] };`,
});
const tsconfig = (more) => ({
  "tsconfig.json": {
    compilerOptions: {
      module: "preserve",
      target: "es2022",
      skipLibCheck: true,
      types: [],
      ...more,
    },
  },
});
const RUN = "rollup -c --silent && node out.mjs";

test.each(["callsite(), typescript()", "typescript(), callsite(), commonjs()"])(
  "%s reports places as written",
  (plugins) => {
    const files = program();
    files["main.ts"] += `import { currentFunction, type Caller } from "callsite.macro";
    const typed = (log: { info(site?: Caller): unknown }) => console.log(currentFunction("signature"), log.info());
    typed({ info: (site) => site?.line });`;
    expect(sh(app({ ...files, ...tsconfig(), ...config("main.ts", plugins) }), RUN)).toBe(
      `${printed()}typed(log: { info(site?: Caller): unknown }) 8\n`,
    );
  },
);

test("typescript() with no source maps gives the unknown site, and one warning", () => {
  const root = app({
    ...program(),
    ...tsconfig({ sourceMap: false }),
    ...config("main.ts", "callsite(), typescript()"),
  });
  expect(sh(root, RUN)).toMatch(
    /^\[main.ts\] text = 'noted at <unknown caller>:0:0'\ncallsite.macro: main.ts was changed by another tool.*\n$/,
  );
});

const CYCLE = {
  "a.js": 'import { b } from "./b.js";\nexport const a = (n) => n && b(n - 1);\nconsole.log(a(2));',
  "b.js": 'import { a } from "./a.js";\nexport const b = (n) => a(n);',
};

test("commonjs() and two files that call each other", () => {
  expect(sh(app({ ...CYCLE, ...config("a.js", "callsite(), commonjs()") }), RUN)).toBe("0\n");
});

test.each(["next14", "next15"])("the same in the Vite of %s", (node) => {
  const vite = `import callsite from "callsite.macro/vite";
    export default { plugins: [callsite()], build: { ssr: "a.js", commonjsOptions: { include: [/./] } } };`;
  const root = app({ ...CYCLE, "vite.config.mjs": vite }, { node });
  expect(sh(root, "vite build --logLevel error && node dist/a.mjs")).toBe("0\n");
});

test("replace() leaves labels as written", () => {
  const values = { "process.env.API_URL": '""', __FLAG__: '"on"' };
  const root = app({
    "main.js": `import { dump, enforce } from "callsite.macro";
console.log(dump.record(__FLAG__));
try { enforce(process.env.API_URL) } catch (error) { console.log(error.message) }`,
    ...config(
      "main.js",
      `callsite(), replace(${JSON.stringify({ values, preventAssignment: true })})`,
    ),
  });
  expect(sh(root, RUN)).toBe(
    "{ __FLAG__: 'on' }\nenforce(process.env.API_URL) failed at main.js:3:7\n",
  );
});
