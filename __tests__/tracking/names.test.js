// The index keeps names: those that a file takes from a namespace, and those that tracked methods have.
const { expectAsOracle } = require("../support/each-call");
const { IMPORT, REPO, project, splice } = require("../support/project");
const { Prover } = require(`${REPO}/dist/proof/tracked-calls`);

const range = (n) => Array.from({ length: n }, (_, i) => i);

const NAMESPACES = {
  "lib.ts": `${IMPORT} export function check(site = caller()) {} export const plain = () => 1;
    export const { chain } = { chain() { return this; } }; export type Plain = 1;`,
  "many.ts":
    IMPORT +
    range(60)
      .map((i) => `export const f${i} = (site = caller()) => 1;`)
      .join(""),
  "all.ts": 'export * as Lib from "./lib"; export * as Many from "./many";',
};

function verdictOn(files, main) {
  const { filled, clear } = expectAsOracle(project({ ...files, "main.ts": main }), ["main.ts"]);
  return filled.length > 0 ? "filled" : clear.length > 0 ? "clear" : "proven";
}

describe.each([
  ['import * as Lib from "./lib";', "Lib"],
  ['import * as $ from "./lib";', "$"],
  ['import { Lib } from "./all";', "Lib"],
  ['import * as all from "./all";', "all.Lib"],
])("after %s", (header, Lib) => {
  test.each([
    "NS.check()",
    "NS?.check()",
    "NS\n.check()",
    "NS /* a */ .check()",
    'NS["check"]()',
    "NS.\\u0063heck()",
    "NS.plain(); const { check } = NS; check()",
    "NS.plain(); ({ ...NS }).check()",
    "({ ...NS }).chain().check()",
    "NS.plain(); 1\n * NS.check()",
    'NS.plain(); "/*"; NS.check(); "*/"',
    "NS.plain(); declare const f: typeof NS.check; f()",
  ])("%j is filled", (use) =>
    expect(verdictOn(NAMESPACES, header + use.replaceAll("NS", Lib))).toBe("filled"),
  );

  // Only the first name that is taken from an import counts.
  if (Lib === "all.Lib") return;
  test.each([
    "NS.plain()",
    "const a: NS.Plain = NS.plain()",
    "NS.plain() /* NS.check() */ // NS",
    'NS.plain("a/NS", other.NS, NSx.check(), xNS.check())',
    "NS.chain().check()",
  ])("%j needs no proof", (use) =>
    expect(verdictOn(NAMESPACES, header + use.replaceAll("NS", Lib))).toBe("clear"),
  );
});

test.each([
  ['import { Lib } from "./all"; Lib.check(); export const v = Lib.plain();'],
  ['import * as all from "./all"; all.Lib.check(); export const v = all.Lib.plain();'],
  ['import { Many } from "./all"; console.log(Many); export const v = Many.f7();'],
])("what a namespace's function gives does not carry, in %s", (middle) => {
  const files = { ...NAMESPACES, "middle.ts": middle };
  expect(verdictOn(files, 'import { v } from "./middle"; v.check()')).toBe("clear");
});

describe("a class with more routes than are kept", () => {
  const methods = range(80).map((i) => `m${i}(x) { return this.m${(i + 1) % 80}(x) ?? this; }`);
  const FILES = {
    "big.ts": `${IMPORT} export class Big { ${methods.join("\n")} self() { return this; } note(site = caller()) {} }
      export const big = new Big();`,
  };
  const HEADER = 'import { big, Big } from "./big"; import { useRef } from "react";';

  test("has only the calls of its tracked method's name tried", () => {
    const prove = jest.spyOn(Prover.prototype, "prove");
    const code = `${HEADER} big.m1().m2(); for (const one of [big]) one.m3(); big.self().note();`;
    expect(splice(code, { root: project(FILES), file: "main.ts" })).toContain("note({");
    expect(prove).toHaveBeenCalledTimes(1);
    prove.mockRestore();
  });

  test.each([
    "const { note } = big; note()",
    'const key = "note"; big[key]()',
    "({ other: big.note }).other()",
    "useRef(big).current.note()",
    "useRef(big.note).current()",
    "Object.values({ a: big })[0].note()",
    "Object.values({ big, a: big.note && big.note }); Object.values({ a: big.note })[0]()",
    "const list = []; list.push(big); list[0].note()",
    "const same = <T,>(x: T): T => x; same(big).note()",
    'declare const all: Record<string, Big["note"]>; all.other()',
    "class Heir extends Big { other = this.note }; new Heir().other()",
    "({ a: { b: { c: { d: { e: { big } } } } } }).a.b.c.d.e.big.self().note()",
  ])("still has %s filled", (use) => expect(verdictOn(FILES, HEADER + use)).toBe("filled"));
});
