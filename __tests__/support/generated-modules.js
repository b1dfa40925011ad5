const fc = require("fast-check");
const { IMPORT } = require("./project");

/** The files of `count` programs, each module of which does something to what it imports. */
function generatedModules({ seed, count }) {
  // Each exports `v`, made of the `a` and `b` of any two modules, itself among them.
  const bodies = [
    `${IMPORT}export const v = (site = caller()) => {};`,
    `${IMPORT}export class v { constructor(site = caller()) {} static f(site = caller()) {} f(x, site = caller()) {} }`,
    `${IMPORT}export const v = { f(site = caller()) {} };`,
    // It has more routes than are kept.
    `${IMPORT}export class v { f(site = caller()) {} ${[...Array(50).keys()].map((i) => `m${i}() { return this.m${i + 1}() }`).join(" ")} }`,
    "export const v = Object.values(a);",
    'import * as all from "A"; export const v = all.v;',
    "export const v = {};",
    "export const v = { f(x) {} };",
    "export const v = <T>(x: T): T => x;",
    "export { a as v };",
    'export { v } from "A";',
    'export * from "A";',
    'export * as v from "A";',
    'import * as all from "A"; export const { v } = all;',
    'module.exports = { v: require("A").v };',
    'exports.v = { f: require("A").v };',
    "export const v = { f: a };",
    "export const v = { ...a, g: b };",
    "export const v = a.f;",
    "export const v = () => a;",
    "export const v = a(b);",
    "export const v = new a();",
    "export const v = c ? a : b;",
    "export const v = [a]; v.push(b);",
    'export const v = new Map(); v.set("k", a);',
    "export class v extends a {}",
    "export class v extends a { f(x, y) {} }",
    "export class v { constructor() { this.f = a } }",
    "export declare const v: typeof a;",
    "export const v = {}; v.f = a;",
    "export const v = {}; const o = { v }; o.v.f = a;",
    "export const v = 1; a.f = b;",
    "export const v = a; a.f = b;",
    "export const v = () => { a().f = console.log };",
    "export const v = { f() {} };",
    "export const v = 1; a.f = (data) => {};",
    "export const v: typeof a = c ? a : b.f;",
    "export const v = (f: () => void) => f;",
    "export const v: typeof a = c ? a : b((data) => {});",
  ];
  const calls = [
    "v",
    "v.f",
    "v()",
    "v().f",
    "new v().f",
    "new v",
    "v[0]",
    "v.get(k)",
    "v.v",
    "v.g",
    "v[k]",
  ];
  // The callee has the type of `v`, and may also be something that comes from another module.
  const CHOICES = ["w.f", "w[0]", "w((data) => {})", "new w().f"]
    .map((other, i) => `const s${i}: typeof v = c ? v : ${other}; s${i}(); s${i}.f();`)
    .join("\n");
  const COUNT = 6;
  const module = fc.record({
    body: fc.constantFrom(...bodies),
    a: fc.nat(COUNT - 1),
    b: fc.nat(COUNT - 1),
  });
  const samples = fc.sample(fc.array(module, { minLength: COUNT, maxLength: COUNT }), {
    seed,
    numRuns: count,
  });
  const files = {};
  samples.forEach((modules, i) => {
    modules.forEach(({ body, a, b }, n) => {
      const used = Object.entries({ a, b }).filter(([name]) =>
        new RegExp(`\\b${name}\\b`).test(body),
      );
      const imports = used.map(([name, from]) => `import { v as ${name} } from "./m${from}";`);
      files[`p${i}/m${n}.ts`] = imports.join("") + body.replace('"A"', `"./m${a}"`);
      const uses = calls.map((callee) => `${callee}();`).join("\n");
      files[`p${i}/use${n}.ts`] = `import { v } from "./m${n}"; import "./m${b}";\n${uses}`;
      files[`p${i}/choose${n}.ts`] =
        `import { v } from "./m${n}"; import { v as w } from "./m${a}"; import "./m${b}";\n${CHOICES}`;
    });
  });
  return files;
}

module.exports = { generatedModules };
