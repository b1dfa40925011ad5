// Wraps random subexpressions of random programs in macros, and compares with the plain program.
const vm = require("node:vm");
const fc = require("fast-check");
const { ADAPTERS, compile } = require("../support/project");

const PRELUDE = `const { dump, enforce, assert } = require("callsite.macro");`;
const WORLD = `
  let n = 0;
  const tick = (value) => (effects.push("tick " + ++n), value);
  const o = {
    get self() { return tick(o) }, get none() { return tick(null) }, toString: () => "o",
    m(...args) { effects.push("m " + (this === o) + " " + args.length); return o },
  };
  const dump = (x, ...more) => (more.length ? [x, ...more] : x);
  dump.steps = (x) => x;
  const enforce = (x) => { if (!x) throw new Error("failed"); return x };
  const assert = (x) => void enforce(x);`;

const MACROS = ["dump(#)", "dump(#, #)", "dump.steps(#)", "enforce(#)", "assert(#)"];
const FORMS = [
  ...[
    "tick(#)",
    "(# + #)",
    "(# === #)",
    "(# && #)",
    "(# || #)",
    "(# ?? #)",
    "(# ? # : #)",
    "(#, #)",
  ],
  ...[
    "(!#)",
    "(typeof #)",
    "[#, ...[#]]",
    "({ a: #, n })",
    "`${#}`",
    "(n += #)",
    "(await #)",
    "(yield #)",
  ],
  ...[
    "(#).self",
    "(#)?.self.m(#)",
    "(#)?.none?.[#].self",
    "o.m?.(#).self",
    "(o?.m)(#)",
    "o.none?.(#).m(#)",
  ],
  ...["(#).m(#).m(#)", "(delete (#)?.x)", "((x = n++) => x)(#)"],
];
const LEAVES = [
  "0",
  "1",
  "n",
  "n++",
  "o",
  "null",
  "this.self",
  "arguments[0]",
  "(typeof undeclared)",
];

const { expression } = fc.letrec((tie) => {
  const filled = (templates) =>
    fc
      .tuple(fc.constantFrom(...templates), tie("expression"), tie("expression"), tie("expression"))
      .map(([template, ...parts]) => template.replaceAll("#", () => parts.pop()));
  const options = { maxDepth: 4, depthSize: "xlarge" };
  return {
    expression: fc.oneof(
      options,
      fc.constantFrom(...LEAVES),
      filled(FORMS),
      filled(FORMS),
      filled(MACROS),
    ),
  };
});

/** The effects of running `code`, with a mark for each turn of the microtask queue. */
async function trace(code) {
  const effects = [];
  const driver = `(async () => {
    (async () => { for (let i = 0; i < 40; i++) effects.push(await "turn") })();
    const run = main.call(o, 7);
    try {
      for (let step = {}; !step.done; effects.push(String((step = await run.next(2)).value)));
    } catch (error) { effects.push(error.name) }
    effects.push(n, "end");
  })()`;
  await vm.runInNewContext(`${WORLD}\n${code}\n${driver}`, { effects, console: { log() {} } });
  return effects.slice(0, effects.indexOf("end"));
}

test.each([{}, { dump: "strip" }])(
  "macros change neither results nor the order of effects, with %j",
  async (options) => {
    const same = async (macro, inner, adapter, space) => {
      const value = macro
        .replaceAll("#", () => inner)
        .replace(/\(|(?<=,) |(?=\))/g, (at) => at + space);
      const main = `async function* main() { n\n${value}\n;return ${value} }`;
      expect(await trace(compile(PRELUDE + main, { options, adapter, file: "main.js" }))).toEqual(
        await trace(main),
      );
    };
    const layout = [fc.constantFrom(...ADAPTERS), fc.constantFrom("", "\n", " // )\r\n")];
    await fc.assert(fc.asyncProperty(fc.constantFrom(...MACROS), expression, ...layout, same), {
      seed: 20261220,
      numRuns: Number(process.env.RUNS ?? 80),
    });
  },
);
