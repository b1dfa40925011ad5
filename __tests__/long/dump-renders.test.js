// Under React Compiler, a component renders its children as often with dumps as without.
const fc = require("fast-check");
const { JSDOM } = require("jsdom");
const React = require("react");
const { run } = require("../support/project");

const { document } = new JSDOM().window;
// React needs only this much of a browser's globals.
Object.assign(globalThis, {
  window: { HTMLIFrameElement: class {} },
  IS_REACT_ACT_ENVIRONMENT: true,
});
const { createRoot } = require("react-dom/client");

/** Each takes an expression, and gives its value. */
const PASSING = [
  "dump($)",
  "dump.deep($)",
  "dump.changed($)",
  "dump.changed.by(term, $)",
  "dump.time($)",
  "dump.steps($)",
];
const ALONE = [
  ...PASSING,
  "dump(term, $)",
  "dump($, ...[term])",
  "dump()",
  "dump.changed()",
  "dump.changed.by($)",
];

const look = fc
  .tuple(
    fc.constantFrom(
      "$;",
      "if (term) { $; }",
      "try { $; } catch {}",
      "term && $;",
      "useEffect(() => { $; });",
    ),
    fc.constantFrom(...ALONE),
    fc.constantFrom(
      "query",
      "list",
      "pick",
      "query.term",
      "list.length",
      "list.map(String).length",
      "{ query }",
    ),
  )
  .map(([statement, form, value]) => ({
    with: statement.replace("$", form.replace("$", value)),
    without: statement.replace("$", `void (${form.includes("$") ? value : 0})`),
  }));
const passing = fc.constantFrom("$", ...PASSING).map((form) => ({ form }));

/** The component's text, with its dumps or without them. */
function component([looks, passes], hasDumps) {
  const [a, b, c] = looks.map((one) => (hasDumps ? one.with : one.without));
  const pass = (i, value) => (hasDumps ? passes[i].form.replace("$", value) : value);
  return `import React, { memo, useEffect, useState } from "react";
    const Child = memo(function Child({ value }) { out(JSON.stringify(value) ?? "function"); return null; });
    export function Page({ term }) {
      const query = ${pass(0, "{ term }")}, list = [term];
      ${pass(1, "list")}.push("more");
      const pick = () => term;
      ${a}
      const [count] = useState(0);
      ${b}
      const found = ${pass(2, "list.filter(Boolean)")};
      useEffect(() => {});
      ${c}
      return <p>{count}<Child value={${pass(3, "query")}} /><Child value={list} /><Child value={found} /><Child value={pick} /></p>;
    }`;
}

function rendersOf(code) {
  const failures = [];
  const logger = {
    logEvent: (_, event) => event.kind !== "CompileSuccess" && failures.push(event.kind),
  };
  const plugins = [
    [require("../../dist/hosts/babel")],
    [require("babel-plugin-react-compiler"), { logger }],
  ];
  const { exports, out } = run(code, {
    file: "src/page.jsx",
    babel: { plugins },
    globals: { process: undefined },
  });
  const root = createRoot(document.createElement("div"));
  for (const term of ["a", "a", "a", "b", "b"])
    React.act(() => root.render(React.createElement(exports.Page, { term })));
  return { out, failures };
}

test("generated components", () => {
  const holds = (parts) => {
    const without = rendersOf(component(parts, false));
    expect(without.failures).toEqual([]);
    expect(rendersOf(component(parts, true))).toEqual(without);
  };
  const exactly = (arbitrary, length) =>
    fc.array(arbitrary, { minLength: length, maxLength: length });
  fc.assert(fc.property(fc.tuple(exactly(look, 3), exactly(passing, 4)), holds), {
    seed: 33,
    numRuns: 20,
  });
});

test("with no dump, each child renders once for each term", () => {
  const nothing = Array(3).fill({ without: "" });
  expect(rendersOf(component([nothing, []], false)).out).toHaveLength(8);
});
