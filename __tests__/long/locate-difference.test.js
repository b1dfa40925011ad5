// Generated programs are run plain and located. All that they write, return and throw must be alike,
// but for the site. Each set-up is also tried alone, with every call.
const winston = require("winston");
const { compile, project } = require("../support/project");

const root = project();
const PINOS = { 8: require("pino8"), 9: require("pino9"), 10: require("pino") };

/** Parts of a logger's options. `see` notes what the program's own code is given. */
const PINO_OPTIONS = {
  plain: "{}",
  redacting: '{ redact: ["password", "*.password"] }',
  nested: '{ nestedKey: "data" }',
  mixin:
    "{ mixin: (_, level, by) => ({ count: (by.count = (by.count ?? 0) + 1), isRoot: by === base }) }",
  "mixin with a site": '{ mixin: () => ({ site: "mixed" }) }',
  formatters:
    "{ formatters: { level: (label) => ({ label }), log: (fields) => (see(Object.keys(fields)), fields) } }",
  serialiser: "{ serializers: { site: (site) => site.name.toUpperCase() } }",
  timestamp: '{ timestamp() { see(this === base); return `,"time":1` } }',
  onChild: '{ onChild: () => see("child") }',
  "hook with a child": `{ hooks: { logMethod(args, method) { method.apply(this.child({ id: 1 }, { redact: ["password"] }), args) } } }`,
  "hook that sets the level": `{ hooks: { logMethod(args, method) { this.level = "debug"; method.apply(this, args) } } }`,
};

const WINSTON_OPTIONS = {
  plain: "{}",
  defaults: '{ defaultMeta: { service: "shop" } }',
  "default site": '{ defaultMeta: { site: "default" } }',
  errors: "{ format: combine(format.errors({ stack: true }), format.splat(), format.json()) }",
  getter:
    "{ format: combine(format((info) => (see(info.code, info === failure), info))(), format.json()) }",
  silent: "{ silent: true }",
};

const PLACED =
  /^(?:plain|redacting|nested|mixin|formatters|timestamp|onChild|hook .*|defaults|errors|getter)$/;

/** What the program makes of its `logger` before it logs. */
const WRAPPERS = {
  itself: "logger",
  child: "logger.child({ request: 1 })",
  "child with a getter": "logger.child({ get turn() { return ++turn } })",
  "child with a site": 'logger.child({ site: { name: "own" } })',
  forwarding: `((child) => new Proxy(logger, { get: (_, key) => (see(String(key)), child[key]) }))(logger.child({ id: 2 }, { redact: ["password"] }))`,
  traps: `new Proxy(logger, Object.fromEntries(["set", "has", "getPrototypeOf", "ownKeys", "getOwnPropertyDescriptor", "defineProperty"].map((trap) => [trap, (...args) => (see(trap), Reflect[trap](...args))])))`,
  "heir of a Proxy":
    "Object.create(new Proxy(logger, { get: (of, key, self) => (see(String(key)), Reflect.get(of, key, self)) }))",
  frozen: "Object.freeze(logger)",
  copied: "{ ...logger, info: logger.info.bind(logger) }",
  "mocked child": 'Object.assign(logger, { child: () => (see("mock"), logger) })',
  spied:
    "((info) => Object.assign(logger, { info(...args) { see(this === logger); return info.apply(this, args) } }))(logger.info)",
  "method by getter":
    '((info) => Object.create(logger, { info: { get: () => (see("get"), info) } }))(logger.info)',
  "child with an async write": `((parent) => Object.create(parent, { write: { async value(info) { try { parent.write(Object.assign({}, info)) } catch { return info instanceof Error } } } }))(logger)`,
  listening: '(logger.on("level-change", () => logger.warn("changed")), logger)',
  mock: "{ transports: [], _readableState: {}, createLogger() {}, child: () => see(`child`), info: see, error: see, warn: see }",
};

const CALLS = [
  'logger.info("%s and %d", "one", 2)',
  'logger.info({ message: "in", password: "hunter2", user: { password: "hunter2" } })',
  'logger.info(Object.freeze({ message: "frozen" }))',
  'logger.info({ message: "own", site: { name: "given" } })',
  'logger.info(new Proxy({ message: "trap" }, { has: () => (see("has"), false) }))',
  "logger.error(failure), Reflect.ownKeys(failure).map(String)",
  'logger.error("failed", failure)',
  "logger.warn()",
  'logger.debug("off")',
  'logger.fatal("last")',
  'logger.level = "debug", logger.debug("on")',
  'logger.info((logger.setBindings?.({ late: 1 }), "late"))',
  'logger.info({ message: "bad", get part() { throw new Error("getter") } })',
];

const programOf = (making, wrappers, calls) => `
  const { format } = winston, { combine } = format;
  class Failure extends Error { #code = 7; stack = "stack"; get code() { return this.#code } }
  const failure = new Failure("no");
  const stream = { [Symbol.for("pino.metadata")]: true, write(line) { write(line); see(this === stream, this.lastLogger === base, this.lastMsg) } };
  const transport = new winston.Transport({ log: (info, done) => (write(info[Symbol.for("message")]), done()) });
  const attempt = (step) => { try { const result = step(); see(result === logger ? "logger" : result === base ? "base" : Array.isArray(result) ? result : typeof result) } catch (error) { see(error.name) } };
  let base, logger, turn = 0;
  base = logger = ${making};
  ${wrappers.map((name) => `attempt(() => void (logger = ((logger) => (${WRAPPERS[name]}))(logger)));`).join("\n")}
  ${calls.map((call) => `attempt(() => (${call}));`).join("\n")}
  attempt(() => base.info("still works"));`;

const OUR_SITE = /,"site":\{[^{}]*"module":"shop\/a"\}/;

/** Gives whether any record had a place. */
function compare(library, options, wrappers, calls) {
  const making =
    library === "winston"
      ? `winston.createLogger({ transports: [transport], ${options.map((name) => `...${WINSTON_OPTIONS[name]}`)} })`
      : `pino({ base: null, timestamp: false, ${options.map((name) => `...${PINO_OPTIONS[name]}`)} }, stream)`;
  const code = programOf(making, wrappers, calls);
  const located = compile(code, {
    root,
    file: "a.js",
    options: { locate: ["pino", "winston"] },
    adapter: "text",
  });
  let isPlaced = false;
  const [before, after] = [code, located].map((text) => {
    const seen = [];
    const write = (line) => {
      isPlaced ||= OUR_SITE.test(line);
      seen.push(line.replace(OUR_SITE, ""));
    };
    const see = (...values) =>
      void seen.push(
        values.map((value) =>
          Object(value) === value && !Array.isArray(value) ? typeof value : value,
        ),
      );
    new Function("pino", "winston", "write", "see", `"use strict"; ${text}`)(
      PINOS[library],
      winston,
      write,
      see,
    );
    return seen;
  });
  expect({ options, wrappers, seen: after }).toEqual({ options, wrappers, seen: before });
  return isPlaced;
}

describe.each([...Object.keys(PINOS), "winston"])("%s", (library) => {
  const options = Object.keys(library === "winston" ? WINSTON_OPTIONS : PINO_OPTIONS);

  test.each(options)("a logger with the options %s", (name) => {
    expect(compare(library, [name], ["child"], CALLS)).toBe(PLACED.test(name));
  });

  test.each(Object.keys(WRAPPERS))("a logger that is %s", (name) => {
    const { assign } = Object;
    const isPlaced = compare(library, ["plain"], [name], CALLS);
    if (/^(?:itself|child|spied|mocked child|method by getter)$/.test(name))
      expect(isPlaced).toBe(true);
    expect(Object.assign).toBe(assign);
  });

  test("combinations", () => {
    let seed = 7;
    const some = (list, count) =>
      Array.from({ length: count }, () => list[(seed = (seed * 48271) % 2147483647) % list.length]);
    const placed = Array.from({ length: 60 }, () =>
      compare(library, some(options, 2), some(Object.keys(WRAPPERS), 2), some(CALLS, 6)),
    );
    expect(placed).toContain(true);
  });
});
