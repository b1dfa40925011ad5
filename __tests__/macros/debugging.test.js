// A global `dump`, `dump.time`, and what looking at a value may not do.
const { spawnSync } = require("node:child_process");
const util = require("node:util");
const { reactive, ref } = require("vue");
const {
  ADAPTERS,
  IMPORT,
  REPO,
  compile,
  errorOf,
  outOf,
  project,
  run,
  runAsync,
  splice,
  write,
} = require("../support/project");
const { typeErrors } = require("../support/type-check");

const textOf = (logs) => logs.map((line) => line.replace(/^\[.*?\] /, ""));
const withSink = (code) => {
  const records = [];
  const files = { "src/main.ts": IMPORT + code, "node_modules/sink/index.js": "" };
  run(files, {
    options: { dumpSink: "sink" },
    packages: { sink: { write: ({ entries }) => records.push(entries) } },
  });
  return records;
};

describe.each(ADAPTERS)("through the %s adapter", (adapter) => {
  const options = { globalDump: true };

  test("globalDump makes an unbound dump the macro, and no other", () => {
    const code =
      "const a = 1; dump(a); dump.changed(a); ((dump) => dump(2))(out); out(({ dump: 3 }).dump);";
    expect(run({ "src/main.ts": code }, { adapter, options })).toMatchObject({
      logs: ["[src/main.ts:1:14] a = 1", "[src/main.ts:1:28] a = 1"],
      out: [2, 3],
    });
  });

  test("globalDump leaves installed packages alone", () =>
    expect(compile("dump(1);", { adapter, options, file: "node_modules/a/index.js" })).toBe(
      "dump(1);",
    ));

  test("dump.time measures its expression, awaited if it says so, and attaches nothing to a promise", async () => {
    let time = 0;
    const globals = {
      performance: { now: () => time },
      wait: (ms) => Promise.resolve().then(() => (time += ms)),
    };
    const code = `const thenable = { get then() { out("then") } }; out(dump.time(thenable) === thenable);
      (async () => out(dump.time(await wait(12.5))))();`;
    const { logs, out } = await runAsync(code, { adapter, globals });
    expect(textOf(logs)).toEqual([
      "thenable (0.00 ms) = { then: [Getter] }",
      "await wait(12.5) (12.50 ms) = 12.5",
    ]);
    expect(out).toEqual([true, 12.5]);
  });

  test("a hook's call passes one object, and another call a new one", () => {
    const code = `const useLoad = (site = caller()) => site, load = (site = caller()) => site;
      const render = () => [useLoad(), load()]; const [a, b] = [render(), render()]; out(a[0] === b[0], a[1] === b[1], a[0].line);`;
    expect(outOf(code, { adapter })).toEqual([true, false, 3]);
  });
});

test('"macros" takes no global dump', () =>
  expect(
    compile('import { here } from "callsite.macro"; dump(1);', {
      adapter: "macro",
      options: { globalDump: true },
    }),
  ).toBe("dump(1);"));

test("callsite.macro/globals has the types of the global", () =>
  expect(
    typeErrors({
      "a.ts":
        'import "callsite.macro/globals"; export const n: number = dump.time(dump.changed(dump(dump.deep(dump.changed.by("key", 1)))));',
    }),
  ).toBe(""));

test("both follow the options of dump", () => {
  const code = "const a = { b: { c: 1 } }; out(dump.changed(a).b.c, dump.time(2));";
  expect(run(code, { options: { dump: "strip" } })).toMatchObject({ logs: [], out: [1, 2] });
  expect(errorOf(code, { options: { dump: "error" } })).toContain("dump.changed() is not allowed");
  expect(run(code, { options: { prefix: "{line}|", inspect: { depth: 0 } } }).logs[0]).toBe(
    "2| a = { b: [Object] }",
  );
  expect(withSink("for (const n of [1, 1, 2]) dump.changed({ n }); dump.time(3);")).toEqual([
    [{ label: "{ n }", value: { n: 1 } }],
    [{ label: "{ n }", value: { n: 2 }, changed: ["n"] }],
    [{ label: "3", value: 3, milliseconds: expect.any(Number) }],
  ]);
});

describe("looking at a value disturbs it no more than console.log does", () => {
  const process = {
    versions: globalThis.process.versions,
    getBuiltinModule: require,
    env: { A: "a" },
  };
  const code = `export function look(v) {
    dump(v); dump({ v }); dump.changed(v); dump.time(v); dump.steps([v][0]); try { assert(v && !v) } catch {}
  }`;
  const { look } = run(code, { globals: { process } }).exports;

  test.each([{ a: { b: 1 } }, [1], Promise.resolve(1), new Map([[1, 2]]), () => {}])(
    "a Proxy of %p",
    (target) => {
      const seen = new Set();
      const spy =
        (trap) =>
        (...args) => (seen.add(`${trap} ${String(args[1])}`), Reflect[trap](...args));
      const proxy = new Proxy(
        target,
        Object.fromEntries(Object.getOwnPropertyNames(Reflect).map((trap) => [trap, spy(trap)])),
      );
      util.inspect(proxy);
      const byConsole = [...seen];
      look(proxy);
      expect([...seen]).toEqual(byConsole);
    },
  );

  test("an object with getters", () => {
    const get = jest.fn();
    look(
      Object.defineProperties(
        {},
        { __v_isRef: { get }, length: { get }, value: { get, enumerable: true } },
      ),
    );
    expect(get).not.toHaveBeenCalled();
  });

  test("but Vue's values are still unwrapped", () =>
    expect(
      run("dump(state)", { globals: { state: reactive({ list: [ref(1)] }) } }).logs[0],
    ).toContain("state = { list: [ 1 ] }"));

  test("and the environment is still not listed from behind a Proxy", () => {
    const env = Object.fromEntries(["A", "B", "C"].map((name) => [name, `hunter${name}`]));
    const globals = { process: { ...process, env }, config: new Proxy({ ...env }, {}) };
    expect(
      outOf("try { assert(!config) } catch (error) { out(error.message) }", { globals })[0],
    ).not.toContain("hunter");
  });
});

test("a Request, a Response and FormData are shown without colour in a pipe", () => {
  const root = project();
  const code = `${IMPORT}const form = new FormData(); form.set("a", "b"); const res = new Response("", { status: 500 });
    dump(form, new Request("http://127.0.0.1/"), res); try { assert(res.ok) } catch (error) { console.log(error.message) }`;
  write(root, { "a.mjs": splice(code, { root, file: "a.mjs" }) });
  const { stdout } = spawnSync(process.execPath, ["a.mjs"], {
    cwd: root,
    encoding: "utf8",
    env: {},
  });
  expect(stdout).toContain("status: 500");
  expect(stdout).not.toContain("\x1b");
});

test("in a browser, an error is an argument of its own", () => {
  const error = new Error("failed");
  const { calls } = run("const n = 1; dump(n, error, n)", {
    globals: { process: undefined, error, Error },
  });
  expect(calls).toEqual([["log", "[src/main.ts:2:14] n = %o, error =", 1, error, ", n =", 1]]);
});

test("in a browser, nothing looks into a value, and no value makes a dump throw", () => {
  const trap = jest.fn();
  const { proxy: revoked, revoke } = Proxy.revocable({}, {});
  revoke();
  const globals = {
    process: undefined,
    values: [revoked, new Proxy({}, new Proxy({}, { get: trap }))],
  };
  const code = "for (const v of values) { dump(v); dump.steps(v); dump.deep(1, v); dump.time(v) }";
  const console = { log: jest.fn() };
  run(`${code} dump.changed(values[0]);`, { globals: { ...globals, console } });
  expect([console.log.mock.calls.length, trap.mock.calls]).toEqual([9, []]);
});

test("on a page, the place is parted so that Chrome makes no link of it", () =>
  expect(run("dump(1)", { globals: { process: undefined, document: {} } }).calls).toEqual([
    ["log", "[src/main.ts%c:2:1] %o", "", 1],
  ]));

test("dump.time measures real time under fake timers", () => {
  const wait = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30);
  jest.useFakeTimers();
  try {
    const [line] = run("dump.time(wait())", { globals: { process, performance, Date, wait } }).logs;
    expect(Number(/\(([\d.]+) ms/.exec(line)[1])).toBeGreaterThan(25);
  } finally {
    jest.useRealTimers();
  }
});

test("a control character in a name is escaped in every prefix", () => {
  const code = '({ "a\\n\\x1b[2J"() { dump(1); log.info(2); console.log(3) } })["a\\n\\x1b[2J"]()';
  const { logs } = run(code, { options: { locate: ["console"], prefix: "{function}" } });
  expect(logs).toEqual([1, 2, 3].map((n) => `a\\u000a\\u001b[2J ${n}`));
});

describe("a production build that leaves a dump in", () => {
  const warningsUnder = (callsite, NODE_ENV) => {
    const root = project({
      "package.json": { name: "shop", babelMacros: { callsite } },
      "a.js": `${IMPORT}dump(1); dump.time(2);`,
    });
    const expand = () =>
      spawnSync(process.execPath, [`${REPO}/dist/hosts/cli/index.js`, "expand", "a.js"], {
        cwd: root,
        encoding: "utf8",
        env: { NODE_ENV },
      });
    return expand().stderr;
  };

  test("warns once, and names the command and the option", () =>
    expect(warningsUnder({}, "production")).toMatch(
      /^callsite\.macro: .*at a\.js:2:1.*callsite-macro dumps.*option dump.*\n$/,
    ));

  test("is silent if that is meant, as is any other build", () =>
    expect([
      warningsUnder({ dump: "print" }, "production"),
      warningsUnder({}, "development"),
    ]).toEqual(["", ""]));
});
