// The option `locate`, beside other loggers, a bundler and React Compiler.
const { project, run, splice } = require("../support/project");

const ALL = { locate: ["console", "pino", "winston"] };
const located = (code, settings) => run({ "a.js": code }, { file: "a.js", ...settings });

test("consola and loglevel get a prefix", () => {
  const seen = [];
  const consola = require("consola").createConsola({
    level: 3,
    reporters: [{ log: ({ args }) => seen.push(args) }],
  });
  const log = require("loglevel").getLogger("shop");
  log.methodFactory =
    () =>
    (...args) =>
      seen.push(args);
  log.setLevel("info", false);
  const options = { locate: [{ receiver: "consola" }, { receiver: "log" }] };
  located('consola.info("a", 1); log.warn("b", 2)', { options, globals: { consola, log } });
  expect(seen).toEqual([
    ["[a.js:1:9] a", 1],
    ["[a.js:1:27] b", 2],
  ]);
});

test("a build for the browser gets no code for pino or winston", () => {
  const code = 'toast.error("x"); console.log("y")';
  const built = (platform) =>
    require("esbuild")
      .build({
        entryPoints: [`${project({ "a.js": code })}/a.js`],
        plugins: [require("../../dist/hosts/esbuild")(ALL)],
        ...{ platform, bundle: true, minify: true, write: false },
      })
      .then(({ outputFiles }) => outputFiles[0].text);
  return Promise.all([
    expect(built("browser")).resolves.toBe(
      '(()=>{toast.error("x");console.log("[a.js:1:27] y");})();\n',
    ),
    expect(built("node")).resolves.toContain("pino"),
  ]);
});

test.each([
  "const list = make(n); console.log(list, n); return <List list={list} on={() => n} />",
  "const list = make(n); console.log(list); console.log(`${n}`, list); return <List list={list} />",
  'const on = useCallback(() => { p?.toast.error("x") }, [p?.toast]); return <a onClick={on} />',
  "const list = make(n); try { console.log(list, n) } catch {} return <List list={list} />",
  "const list = make(n); const other = make(p); console.log(list, other); return <List list={list} other={other} />",
  "const list = make(n); const other = make(p); console.log(...list, other); return <List list={list} other={other} />",
  "const list = make(n); const on = useCallback(() => { console.log(list) }, [list]); return <List list={list} on={on} />",
  "const list = make(n); const on = () => console.log(list); return <List list={list} on={on} other={make(p)} />",
  "console.log(p); return <List list={p.list} />",
  'const list = make(n); useEffect(() => { console.log(list); toast.error("x") }); return <List list={list} />',
])("React Compiler memoises as it did: %s", (body) => {
  const code = `import { useCallback, useEffect } from "react"; import { make, List, toast } from "x";
    export function Row({ n, p }) { ${body} }`;
  const [before, after] = [code, splice(code, { file: "a.jsx", options: ALL })].map((text) =>
    require("@babel/core")
      .transformSync(text, {
        ...{ filename: "a.jsx", configFile: false, babelrc: false },
        parserOpts: { plugins: ["jsx"] },
        plugins: ["babel-plugin-react-compiler"],
      })
      .code.replace(/\bt\d+/g, "temporary")
      .match(/_c\(\d+\)|\$\[\d+\] !== [\w.?]+/g),
  );
  expect(before).not.toBeNull();
  expect(after).toEqual(before);
});
