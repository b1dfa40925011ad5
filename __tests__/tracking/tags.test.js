// JSX elements and tagged templates.
const { againstV8 } = require("../support/oracle");
const { ADAPTERS, IMPORT, UNKNOWN, outOf } = require("../support/project");

const React = {
  createElement: (type, props) =>
    typeof type === "string" ? props : (type.render ?? type)(props ?? {}),
  memo: (render) => ({ render }),
  forwardRef: (render) => render,
};

describe.each(ADAPTERS)("with the %s driver", (adapter) => {
  const ROW = `${IMPORT}import { forwardRef, memo } from "react";
    export function Row({ at = caller("callee") }) { return <b at={at} />.at }
    export const Memo = memo(forwardRef<HTMLElement, {}>(({ at = caller() }, ref) => <b at={at} />.at));
    export const Outer = ({ at = caller() }) => <Inner />, Inner = ({ at = caller("parent") }) => <b at={at} />.at;
    export const Plain = (props) => Object.keys(props), ui = { Row };`;
  const render = (code, more) =>
    outOf(
      {
        "src/row.tsx": ROW,
        "src/main.tsx": `import { Memo, Outer, Plain, Row, ui } from "./row"; const mine = { file: "f", line: 9 };\n${code}`,
        ...more,
      },
      { adapter, file: "src/main.tsx", packages: { react: React }, globals: { React } },
    );

  test("a component gets the site of its element, at the <", () => {
    expect(render("out(<Row />, <ui.Row id={1}></ui.Row>,\n  <Memo<1> />, <Plain />)")).toEqual([
      {
        file: "src/main.tsx",
        line: 2,
        column: 5,
        function: "",
        module: "shop/src/main",
        callee: "Row",
      },
      expect.objectContaining({ column: 14, callee: "ui.Row" }),
      expect.objectContaining({ line: 3, column: 3 }),
      [],
    ]);
  });

  test("a prop that is given wins, also by a spread", () => {
    const sites = render(
      "let none; out(<Row at={mine} />, <Row {...{ at: mine }} />, <Row {...{}} />, <Row at={none} />)",
    );
    expect(sites.map(({ line }) => line)).toEqual([9, 9, 2, 2]);
  });

  test("the site is the same object on each render, with its parent too", () => {
    const [a, b, c, d] = render(
      "const row = () => <Row />, outer = () => <Outer />; out(row(), row(), outer(), outer())",
    );
    expect([a === b, c === d, c.line, c.parent.line]).toEqual([true, true, 5, 2]);
  });

  test("a component that is called gets the site of the call, and otherwise the unknown one", () => {
    const [called, given, lost] = render(
      "out(Row({}), Row({ at: mine }), React.createElement(Row))",
    );
    expect([called.column, given.line, lost]).toEqual([5, 9, { ...UNKNOWN, callee: "" }]);
  });

  test("in a declaration, an optional prop of type Caller marks it", () => {
    const types = `import type { Caller } from "callsite.macro"; import type { FC } from "react";
      interface Base { at?: Caller } interface Props extends Base { site: Caller }
      export declare function A(props: Props): unknown;
      export declare const B: import("react").MemoExoticComponent<FC<Props & { id?: string }>>;`;
    const files = {
      "src/lib.d.ts": types,
      "src/lib.js": "exports.A = exports.B = (props) => Object.keys(props);",
    };
    expect(render('import { A, B } from "./lib.js"; out(<A />, <B />)', files)).toEqual([
      ["at"],
      ["at"],
    ]);
  });

  test("a tag keeps its strings, their identity and its this", () => {
    const code = `const db = { sql(strings, ...values) { return [this === db, strings, values, callerOf(values, "args", "callee")] } };
      const query = (id) => db.sql<1>\`a\\n\${id + 1}\`;
      const [[bound, strings, values, site], [, again]] = [query(1), query(2)];
      const spare = (strings, first, ...rest) => [first, callerOf(rest).line], slot = (strings, site = caller()) => site.line;
      out(bound, strings === again, [...strings.raw], values, site.args, site.callee, site.line, spare\`\`, slot\`\`);`;
    expect(outOf(code, { adapter })).toEqual([
      true,
      true,
      ["a\\n", ""],
      [2],
      ["id + 1"],
      "db.sql",
      3,
      [undefined, 6],
      0,
    ]);
  });
});

test("a template's place is V8's", () => {
  const main =
    'import { callerOf } from "callsite.macro"; const o = { t: (s, ...r) => show(callerOf(r)) }, { t } = o;\nt`a`;\no.t  `${1}`;';
  const { actual, expected } = againstV8({ "main.mjs": main }, "main.mjs");
  expect([actual, expected.length]).toEqual([expected, 2]);
});

test("callee is the text of what is called", () => {
  const code = `class Check { constructor(site = caller("callee")) { out(site.callee) } must(site = caller("callee")) { out(site.callee) } }
    const user = { email: new Check() }; user.email
      ?.must(); user.email.must.call(); out(here("callee").callee)`;
  expect(outOf(code)).toEqual(["Check", "user.email?.must", "", ""]);
});
