// How much of a value is shown under Node, and in what form.
const { AsyncLocalStorage } = require("node:async_hooks");
const util = require("node:util");
const { IMPORT, compile, run } = require("../support/project");

function shower(options, process) {
  const code = `export const plain = (v) => dump(v), deep = (v) => dump.deep(v), steps = (v) => dump.steps(v);
    export const failed = (v) => { try { assert(!v) } catch (error) { console.log(error.message) } };`;
  const { exports, logs } = run(code, { options, globals: process && { process } });
  return (value, form = "plain") => (exports[form](value), logs.pop().replace(/^[^]*?v = ?/, ""));
}
const show = shower();
const flat = (value, form) => show(value, form).replace(/\s+/g, " ");
const count = (n, make) => Array.from({ length: n }, (_, i) => make(i));
const linesOf = (text) => text.split("\n").length;

class Client {
  host = "db";
  pool = { options: { password: "SECRET" } };
}

describe.each(["plain", "steps", "failed"])("the rule, in the form %s", (form) => {
  test("an instance shows its own fields anywhere, and below them what console.log would", () => {
    expect(flat({ db: new Client() }, form)).toBe(
      "{ db: Client { host: 'db', pool: { options: [Object] } } }",
    );
    expect(flat([[[[new Client()]]]], form)).toContain("Client { host: 'db', pool: [Object] }");
  });

  test("nothing is followed through a symbol key", () =>
    expect(flat({ [Symbol("s")]: { a: "SECRET" } }, form)).toMatch(
      /^{ \[?Symbol\(s\)]?: \[Object] }$/,
    ));

  test("a promise is its state and value, and no async context", () => {
    const rejected = Promise.reject(1);
    rejected.catch(() => {});
    const promises = new AsyncLocalStorage().run({ key: "SECRET" }, () => [
      Promise.resolve({ a: { b: { c: [1] } } }),
      new Promise(() => {}),
      rejected,
    ]);
    expect(flat(promises, form)).toBe(
      "[ Promise { { a: { b: { c: [ 1 ] } } } }, Promise { <pending> }, Promise { <rejected> 1 } ]",
    );
  });
});

test("an error keeps its stack, its cause and its errors", () => {
  const inner = new Error("inner", { cause: { a: { b: "why" } } });
  const text = show({ a: { b: { c: new AggregateError([inner], "outer") } } });
  expect(text).toMatch(
    /AggregateError: outer\n +at [^]*\[errors][^]*Error: inner\n +at [^]*b: 'why'/,
  );
});

test("an item far along an array with holes is shown", () => {
  const byId = Object.assign([], { 500: { id: 500 }, 900: 1 });
  expect(show(byId)).toBe(util.inspect(byId));
});

test("an instance may have an iterator of its own, and a field may hold a Proxy", () => {
  const trap = jest.fn();
  const raw = new Proxy({}, { getOwnPropertyDescriptor: trap });
  const value = Object.assign(new (class Own {})(), {
    params: new Proxy([raw], {}),
    raw,
    [Symbol.iterator]: 1,
  });
  expect([flat(value).slice(0, 31), trap.mock.calls]).toEqual([
    "Own { params: [ {} ], raw: {}, ",
    [],
  ]);
});

test("a library's promise is an instance like any other", () => {
  class Later {
    state = 1;
  }
  Later.prototype[Symbol.toStringTag] = "Promise";
  expect(show(new Later())).toBe("Later [Promise] { state: 1 }");
});

test("dump.deep shows machinery, and what symbols hold", () =>
  expect(
    show({ db: new Client(), [Symbol("s")]: { a: "SECRET" } }, "deep").match(/SECRET/g),
  ).toHaveLength(2));

test("the option depth holds for instances too", () =>
  expect(shower({ inspect: { depth: 3 } })({ db: new Client() })).toContain("SECRET"));

test("a value's own inspect method wins, and runs once", () => {
  const custom = jest.fn(() => "mine");
  expect(
    show({ own: { [util.inspect.custom]: custom }, rows: count(99, () => new Client()) }),
  ).toContain("own: mine");
  expect(custom).toHaveBeenCalledTimes(1);
});

test("no getter runs, not even of a class or a subclass of a well-known one", () => {
  const get = jest.fn();
  const { IncomingMessage } = require("node:http");
  const getters = Object.fromEntries(
    ["size", "headers", "query", Symbol.toStringTag].map((key) => [key, { get }]),
  );
  for (const base of [Object, Map, IncomingMessage]) {
    class Mine extends base {}
    Object.defineProperties(Mine.prototype, getters);
    expect(show({ a: new Mine() })).toContain("a: Mine");
  }
  expect(get).not.toHaveBeenCalled();
});

test("a string of several lines is shown as its lines, if it is the argument", () =>
  expect([show("SELECT *\r\nFROM t"), show("line\n"), show(["a\nb"])]).toEqual([
    "\n  SELECT *\n  FROM t",
    "'line\\n'",
    "[ 'a\\nb' ]",
  ]));

test("a Node without getBuiltinModule sees into promises and past Proxies too", () => {
  const value = new Proxy({ p: Promise.resolve([[[1]]]) }, { get: () => 0 });
  expect(shower({}, { versions: process.versions })(value)).toBe(show(value));
});

describe("what is too large", () => {
  const wide = (n, make) => Object.fromEntries(count(n, (i) => [`k${i}`, make(i)]));

  test("loses depth, keeps the argument's keys, and says so", () => {
    const text = show(wide(200, () => wide(50, () => 1)));
    expect(text).toMatch(
      /k199: \[Object]\n} \(cut to fit, from depth 2; dump a part, or use dump\.deep\)$/,
    );
    expect(linesOf(text)).toBe(202);
  });

  test("loses its machinery first", () => {
    const db = Object.assign(new Client(), { pool: wide(200, () => 1) });
    const text = show({ db, data: [[[["mine"]]]] });
    expect(text).toMatch(/'\.\.\.': \d+ more keys[^]*'mine'/);
    expect(linesOf(text)).toBeLessThanOrEqual(120);
  });

  test("a long list keeps its first items, and dump.deep has the rest", () => {
    const rows = count(100, () => wide(12, String));
    expect(show(rows)).toMatch(/^\[\n {2}{\n {4}k0: '0',[^]*\n {2}\.\.\. 91 more items\n] \(cut/);
    expect(show(rows, "deep")).toBe(util.inspect(rows));
  });

  test("a map says its real size", () =>
    expect(show(new Map(count(500, (i) => [i, i])))).toMatch(
      /^Map\(500\) {[^]*98 => 98,\n {2}\.\.\. 401 more items\n}$/,
    ));

  test("an iterator is bounded as its map is, and is not advanced", () => {
    const users = new Map(count(30, (id) => [id, { id }]));
    for (const user of users.values()) user.friends = [...users.values()];
    const iterator = users.values();
    for (const form of ["plain", "failed"])
      expect(linesOf(show(iterator, form))).toBeLessThanOrEqual(120);
    expect(iterator.next().value.id).toBe(0);
  });

  test("the work follows what is shown", () => {
    const visitsFor = (size) => {
      const custom = jest.fn(() => "x");
      show(wide(size, () => ({ [util.inspect.custom]: custom })));
      return custom.mock.calls.length;
    };
    expect(visitsFor(50_000)).toBe(visitsFor(5000));
  });
});

test("a browser's bundle has no code for Node's inspector", () => {
  const sizeFor = (target) =>
    compile(`${IMPORT}dump(a);`, { babel: { caller: { name: "test", target } } }).length;
  expect(sizeFor("web") * 5).toBeLessThan(sizeFor("node"));
});

test("what a dumpSink cannot take is printed by the same rule", () => {
  const files = { "src/main.ts": `${IMPORT}dump(db);`, "sink.js": "" };
  const { logs } = run(files, {
    options: { dumpSink: "./sink.js" },
    globals: { db: { a: { b: { c: new Client() } } } },
  });
  expect(logs[0]).toMatch(/^\[src\/main.ts:2:1] db = {[^]*Client { host: 'db', pool: \[Object] }/);
});
