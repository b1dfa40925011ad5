// The index reads most modules by patterns alone. No way of writing a module may hide from those.
const parser = require("@babel/parser");
const { expectAsOracle } = require("../support/each-call");
const { IMPORT, REPO, compile, project } = require("../support/project");
const oxc = require(`${REPO}/dist/source/native-record`);

const LIB = `${IMPORT}export function check(site = caller()) {}
  export const plain = () => 1;
  export const notes = {
    info(text, site = caller()) {},
    child(site = caller()) { return notes; },
    bind(site = caller()) {},
    each(visit: (one: typeof check) => void, site = caller()) {},
    get() { return this; },
  };
  export default check;`;

const isFilled = (middle, main, others) =>
  expectAsOracle(project({ "lib.ts": LIB, "middle.ts": middle, "main.ts": main, ...others }), [
    "main.ts",
  ]).filled.length > 0;

test.each([
  'import { plain, check as v } from "./lib"; export { v };',
  'import {\r\n  plain,\r\n  check as v,\r\n} from "./lib"; export { v };',
  'import v, { plain } from "./lib"; export { v };',
  'import { default as v } from "./lib"; export { v };',
  'import { check as v, // import {\n plain } from "./lib"; export { v };',
  'import { check as v, /*\nimport { */ plain } from "./lib"; export { v };',
  'import v /*\nimport { plain } */ from "./lib"; export { v };',
  'import v // }\nfrom "./lib"; export { v };',
  'import { \\u0063heck as v } from "./lib"; export { v };',
  'export { "check" as v } from "./lib";',
  'export { check as v } from "./lib";',
  'import type { check } from "./lib"; export declare const v: typeof check;',
])("a function is seen to be taken by %j", (middle) =>
  expect(isFilled(middle, 'import { v } from "./middle"; v();')).toBe(true),
);

test.each([
  ["{ check }", "check(); export const v = check;", "v()"],
  ["{ check }", "check(); export const v = [check][0];", "v()"],
  ["{ check }", "check(); export const v = check.bind(null);", "v()"],
  ["{ check }", "check(); export declare const v: typeof check;", "v()"],
  ["{ check }", "check(); export { check as v };", "v()"],
  ["{ notes }", "notes.info(1); export const v = notes.info;", "v(1)"],
  ["{ notes }", "export const v = notes.child();", "v.info(1)"],
  ["{ notes }", "export const v = notes.get();", "v.info(1)"],
  ["{ notes }", "export const v = notes.bind(null);", "v.info(1)"],
  ["{ notes }", "export let v; notes.each((one) => { v = one; });", "v()"],
  ["* as all", "all.check(); export const v = all.check;", "v()"],
  ["* as all", "all.check(); export const v = all.notes.child();", "v.info(1)"],
])("a module that imports %s and calls it hands it on too, by %j", (names, code, call) => {
  const middle = `import ${names} from "./lib"; ${code}`;
  expect(isFilled(middle, `import { v } from "./middle"; ${call};`)).toBe(true);
});

test.each([
  'import "./patch"; export const v = 1;',
  "import'./patch'; export const v = 1;",
  'import /* first */ "./patch"; export const v = 1;',
  'import {} from "./patch"; export const v = 1;',
  'import { /* nothing */ } from "./patch"; export const v = 1;',
  'export * from "./patch";',
  'export{v}from"./patch";',
  'export /* all */ * as v from "./patch";',
  'export type { v } from "./patch";',
])("a write comes into view by %j", (middle) => {
  const main = 'import { v } from "./middle"; import { notes } from "./lib"; notes.info(v);';
  const patch = (write) => ({
    "patch.ts": `import { notes } from "./lib"; export const v = 1; ${write}`,
  });
  expect(isFilled(middle, main, patch(""))).toBe(true);
  expect(isFilled(middle, main, patch("notes.info = (text, user) => user;"))).toBe(false);
});

test("a module is read no further than it needs to be", () => {
  const files = {
    "lib.ts": LIB,
    "other.ts": 'import { plain } from "./lib";\nexport const other = () => plain();',
    "caller.ts":
      'import { check, notes } from "./lib";\nexport const f = () => notes.info(check());',
    "holder.ts": 'import { check } from "./lib";\nexport const held = { check };',
    "main.ts": `import { other } from "./other"; import { f } from "./caller"; import { held } from "./holder";
      held.check(); other(); f();`,
  };
  const root = project(files);
  const spies = [jest.spyOn(oxc, "nativeRecord"), jest.spyOn(parser, "parse")];
  expect(compile(files["main.ts"], { root, file: "main.ts" })).toContain("main.ts");
  const [listed, parsed] = spies.map(({ mock }) =>
    ["other.ts", "caller.ts", "holder.ts"].filter((name) =>
      mock.calls.flat().includes(files[name]),
    ),
  );
  jest.restoreAllMocks();
  expect({ listed, parsed }).toEqual({ listed: ["caller.ts", "holder.ts"], parsed: ["holder.ts"] });
});
