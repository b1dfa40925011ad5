// Generated programs with dumps in every position. They report with `out`, and end by reporting `n`.
const fc = require("fast-check");

const PRELUDE = `let n = 1; const see = (x) => (out("see", x), x), o = { n: 2, self() { return this === o } };\n`;

/** In a template, `$0` is a part, and `_` is a gap between two tokens. `~` is a gap with no line break. */
const GAPS = ["", "", "", " ", "\n", "/* c */", " // c\n", "/* c ) ; */", "// c\n//////// dump(\n"];
const gaps = fc.array(fc.constantFrom(...GAPS), { minLength: 8, maxLength: 8 });

const fill = (templates, ...parts) =>
  fc.tuple(fc.constantFrom(...templates), gaps, ...parts).map(([template, given, ...texts]) => {
    let i = 0;
    const gap = (mark) => {
      const text = given[i++ % given.length];
      return mark === "~" && text.includes("\n") ? "" : text;
    };
    return template.replace(/\$(\d)|[_~]/g, (mark, n) => (n ? texts[n] : gap(mark)));
  });

const LEAVES = [
  ...[
    "n",
    "o.n",
    "see(1)",
    "n++",
    "++n",
    "o?.n",
    "1",
    "[n]",
    "({ n })",
    "o.self",
    "(() => 1)",
    "-n",
  ],
  ...['"s"', '"http://a/*"', "'*/ ;'", "`//${n}`", "/r/", "/[/*]\\//g", "Object.keys(o)"],
];
const FORMS = [
  ...["dump(_$0_)", "dump_(_$0_,_$1_)", "dump($0,\n$1,\n)", "dump_._time(_$0_)", "dump.deep(_$0)"],
  ...[
    "dump.changed($0_,_)",
    "dump.changed.by(_$0_,_$1_)",
    "dump.changed.by($0)",
    "dump(_...[$0]_)",
    "dump(_)",
  ],
  ...["dump.steps([$0].concat(see($1)).length)", "dump(_($0)_)"],
];
const AROUND_OPERATORS = [
  ...[
    "dump(_$0 + $1_)",
    "dump($0 ? $1 : 2)",
    "dump(n = $0)",
    "dump(_{ a: $0 })",
    "dump(function () {}).name",
  ],
  ...["dump(o.self)_()", "dump(o?.x)?.y", "dump($0 || $1)", 'dump("n" in o)'],
];
const CONTEXTS = [
  ...[
    "$0_*_$1",
    "n/dump(_$0_)/2",
    "n+dump($0)-dump($1)",
    "- $0",
    "typeof $0",
    "see(_$0_)",
    "[$0]?.[0]",
  ],
  ...["(() =>_$0)()", "`${$0}`", "(dump($0_)in o)", "dump($0)instanceof Object", "n<dump(!$0)"],
];

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(...LEAVES),
    ...[FORMS, AROUND_OPERATORS, CONTEXTS].map((list) =>
      fill(list, tie("expression"), tie("expression")),
    ),
  ),
}));
const STATEMENTS = [
  ...[
    "dump(_$0_)",
    "dump(_n_,_$0_)~",
    "dump(_n_)",
    "out($0)",
    "if (n) dump($0)\nelse out(0)",
    "n = 1",
  ],
  ...[
    "for (let i = $0; ; ) break",
    "[1].forEach(see)",
    "out((() => { return~($0) })())",
    "out((() => { return dump(_$0_) })())",
  ],
];
const line = fc.tuple(
  fill(STATEMENTS, expression),
  fc.constantFrom(";\n", "\n", "; ", " // c\n", "\n;", ";"),
);

const programs = fc
  .array(line, { minLength: 1, maxLength: 5 })
  .map((lines) => `${PRELUDE}${lines.flat().join("")};out(n);`);

/** The source of a function that runs `body`, and gives the text of all that it reported or threw. */
const reporter = (body) => `function () {
  const seen = [], show = (value) => typeof value === "function" ? "function" : String(JSON.stringify(value)).replace(/\\(\\).*1/g, "");
  const out = (...values) => void seen.push(values.map(show));
  try { (() => { ${body}\n})() } catch (error) { seen.push(error.name) }
  return JSON.stringify(seen);
}`;

module.exports = { programs, reporter };
