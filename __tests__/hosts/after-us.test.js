// Generated code must not cost a user an optimisation, their coverage or their worklets.
const fs = require("node:fs");
const { write } = require("../support/project");
const { setUp } = require("../support/samples");
const { app, sh } = require("./support/hosts");

describe("coverage is whole", () => {
  const FILES = {
    "note.js": `import { assert, caller, callerOf, dump, enforce } from "callsite.macro";
export function note(text, site = caller()) { return site.line; }
export const trace = (text, site = caller("args")) => note(text, site.parent);
export function all(...rest) {
  assert(rest.length === 0, "why");
  return dump(enforce(callerOf(rest)).line);
}
`,
    "note.test.js": `import { all, note, trace } from "./note";
test("line", () => expect([note("a"), trace("b"), all()]).toEqual([2, 3, 2]));`,
  };
  const expectWhole = (root) => {
    const { total } = JSON.parse(fs.readFileSync(`${root}/coverage/coverage-summary.json`, "utf8"));
    const whole = { pct: 100 };
    expect(total).toMatchObject({
      lines: whole,
      statements: whole,
      branches: whole,
      functions: whole,
    });
  };

  test.each(["v8", "istanbul"])("under Vitest's %s", (provider) => {
    const root = app({ ...FILES, ...setUp("vite.config.mjs") });
    sh(
      root,
      `vitest run --globals --coverage --coverage.provider ${provider} --coverage.reporter json-summary`,
    );
    expectWhole(root);
  });

  test.each(["v8", "istanbul"])("under Vitest's %s, in TypeScript", (provider) => {
    const root = app({
      "note.ts": FILES["note.js"],
      "note.test.js": FILES["note.test.js"],
      ...setUp("vite.config.mjs"),
    });
    sh(
      root,
      `vitest run --globals --coverage --coverage.provider ${provider} --coverage.reporter json-summary`,
    );
    expectWhole(root);
  });

  test.each(["v8", "babel"])("under Jest's %s", (provider) => {
    const presets = [["@babel/preset-env", { targets: { node: "current" } }]];
    const root = app({ ...FILES, ...setUp("jest.config.js"), "babel.config.json": { presets } });
    sh(root, `jest --coverage --coverageProvider ${provider} --coverageReporters json-summary`);
    expectWhole(root);
  });
});

test.each(["development", "production"])(
  "React Compiler compiles what it would without us, in %s",
  (envName) => {
    const handler = (name, body) =>
      `export function ${name}({ url }) { const go = async () => { try { const r = await fetch(url); ${body} } catch { stop() } }; return <a onClick={go} />; }`;
    const functions = [
      "export function useT(k, at = caller()) { const [v] = useState(k); return [v, at]; }",
      "export const useU = (k, at = caller('args')) => { const [v] = useState(note(k)); return [v, at]; };",
      "export function useV(k, name = currentFunction()) { const [v] = useState(k); return [v, name]; }",
      "export function useW(k, { line } = caller()) { const [v] = useState(k); return [v, line]; }",
      "export function useX(...rest) { const [v] = useState(0); return [v, callerOf(rest)]; }",
      "export const Row = ({ id, at = caller() }) => <p id={id}>{at.line}</p>;",
      "export function Rows({ id }) { return <Row id={id} />; }",
      handler("A", "enforce(r.ok); assert(r.status === 200, 'why');"),
      handler(
        "B",
        "enforce(r.ok, `no ${url}`); assert(r.ok, r.statusText); use(enforce(r.body, r.statusText));",
      ),
      handler("C", "log.info('got', r); note(1, r.site); use(dump(r), dump.steps(r.a.b()));"),
    ];
    const root = app({
      "sink.js": "",
      "app.js": `import { useState } from "react";
      import { assert, caller, callerOf, currentFunction, dump, enforce, log } from "callsite.macro";
      const note = (a, site = caller()) => site;\n${functions.join("\n")}`,
      "compile.js": `const logger = { logEvent: (_, event) => console.log(event.kind, event.detail?.reason ?? "") };
      const plugins = [["callsite.macro/plugin", { logSink: "./sink.js", dump: "print" }], ["babel-plugin-react-compiler", { logger }]];
      require("@babel/core").transformFileSync("app.js", { plugins, envName: "${envName}", presets: ["@babel/preset-react"] });`,
    });
    expect(sh(root, "node compile.js")).toBe("CompileSuccess \n".repeat(functions.length));
  },
);

describe("React Native's Babel plugins", () => {
  const compileWith = (plugin, code, rest = "") => {
    const root = app({ "in.js": code }, { node: "native" });
    write(root, {
      "compile.js": `const plugins = ["callsite.macro/plugin", ${plugin}];
        const { code, metadata } = require("@babel/core").transformFileSync("in.js", { plugins });
        require("node:fs").writeFileSync("out.mjs", code + ${JSON.stringify(rest)});
        if (metadata.metro) console.log(metadata.metro.functionMap.names.join());`,
    });
    return sh(root, "node compile.js && node out.mjs");
  };
  const IMPORT = 'import { assert, caller, dump, thisFunction } from "callsite.macro";';

  test("Metro's function map names only the user's functions", () => {
    const code = `${IMPORT}\nfunction f(a = assert(f)) { return dump([1].map(() => 2)) }\nf();`;
    expect(compileWith('require("metro-source-map").functionMapBabelPlugin', code)).toBe(
      "<global>,f,map$argument_0\n[in.js:2:36 f] [1].map(() => 2) = [ 2 ]\n",
    );
  });

  const WORKLETS = '"react-native-worklets/plugin"';

  test("a file of worklets", () => {
    expect(compileWith(WORKLETS, `"worklet";\n${IMPORT}\nexport const size = dump(2 * 3);`)).toBe(
      "[in.js:3:21] 2 * 3 = 6\n",
    );
  });

  test("a worklet runs from its text, as on the UI thread", () => {
    const code = `${IMPORT}
function note(site = caller()) { "worklet"; return site.line; }
function deep(line = caller().line) { "worklet"; return line; }
function run(n) {
  "worklet";
  try { assert(n && n.a > 1) } catch (error) { dump(error.message.split("\\n").length) }
  return dump(note(), deep());
}`;
    const onUi = `const move = (value) => {
        if (typeof value !== "function") return value;
        if (!value.__initData) throw new Error(value.name + " is no worklet");
        const moved = Object.entries(value.__closure ?? []).map(([key, one]) => [key, move(one)]);
        const self = { __closure: Array.isArray(value.__closure) ? moved.map(([, one]) => one) : Object.fromEntries(moved) };
        return (self._recur = (0, eval)("(" + value.__initData.code + "\\n)").bind(self));
      };
      move(run)({ a: 1 });`;
    expect(compileWith(WORKLETS, code, onUi)).toMatch(
      /length = 3\n\[in.js:7:10 run\] note\(\) = 7, deep\(\) = 7\n$/,
    );
  });
});
