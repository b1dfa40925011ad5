// A sink writes nothing that its logger would hide, loses nothing that it would write, and is bounded.
const http = require("node:http");
const util = require("node:util");
const fc = require("fast-check");
const { ref } = require("vue");
const { format } = require("winston");
const { RECIPES, make, seen } = require("../support/graphs");
const { NAMES, open } = require("../support/loggers");

const LEVELS = ["trace", "debug", "info", "warn", "error", "fatal"];
const hiding = (key) => format((info) => ({ ...info, [key]: "hidden" }))();

const CONFIGURATIONS = [
  ["pino", {}],
  ["pino", { redact: ["a", "b.c", "*.b"] }],
  ["pino", { redact: { paths: ["b.*", "err.a"], remove: true }, nestedKey: "payload" }],
  [
    "pino",
    { serializers: { a: (value) => ({ b: value?.b }) }, mixin: () => ({ mixed: "<mixed>" }) },
  ],
  ["pino", { formatters: { log: (data) => ({ data }) }, messageKey: "text", errorKey: "a" }],
  ["pino", { customLevels: { info: 1, bad: 2 }, useOnlyCustomLevels: true, msgPrefix: "<prefix>" }],
  ["winston", {}],
  ["winston", { defaultMeta: { a: null, service: "<service>" } }],
  [
    "winston",
    {
      format: format.combine(
        hiding("a"),
        format.timestamp(),
        format.errors({ stack: true }),
        format.json(),
      ),
    },
  ],
  [
    "winston",
    { format: format.combine(format.splat(), format.label({ label: "<label>" }), format.simple()) },
  ],
  ["winston", { format: format.combine(format.metadata(), format.logstash()) }],
  ["logtape", {}],
  ["logtape", { format: ({ properties }) => util.inspect(properties, { depth: null }) }],
  ["otel", {}],
  ["otel", { redact: ["a"] }],
];

class Model {}
const KINDS = [() => ({}), () => new Model(), () => new Error("e"), () => []];
const { fields } = fc.letrec((tie) => ({
  fields: fc.dictionary(fc.constantFrom("a", "b", "c", "err", "error", "cause"), tie("value"), {
    minKeys: 1,
    maxKeys: 3,
  }),
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constant("mark"),
    fc.tuple(fc.nat(3), fc.boolean(), tie("fields")),
  ),
}));

/** Each leaf is a mark of its own. An object that `hides` has a `toJSON` that leaves out its `<token>`. */
function build(spec, marks) {
  const valueOf = (one) => {
    if (one === "mark") return (marks[marks.length] = `<${marks.length}>`);
    const [kind, hides, inner] = one;
    const parts = build(inner, marks);
    const value = Object.assign(KINDS[kind](), kind === 3 ? Object.values(parts) : parts);
    if (!hides) return value;
    return Object.defineProperty(Object.assign(value, { token: "<token>" }), "toJSON", {
      value: () => parts,
    });
  };
  return Object.fromEntries(Object.entries(spec).map(([key, one]) => [key, valueOf(one)]));
}

test.each(CONFIGURATIONS.map((one, i) => [i, ...one]))(
  "%i: %s writes what it would by itself",
  (_, name, settings) => {
    const marksIn = (line) => new Set(line.match(/<\w+>/g));
    let compared = 0;
    const holds = (spec) => {
      const given = build(spec, []);
      const unhidden = marksIn(open(name).bare("<text>", given));
      const { bare, ours } = open(name, settings);
      const [theirs, mine] = [marksIn(bare("<text>", given)), marksIn(ours("<text>", given))];
      const hidden = [...unhidden, "<token>"].filter((mark) => !theirs.has(mark));
      // OpenTelemetry ignores `toJSON`, and the sink does not.
      expect([...theirs].filter((mark) => !mine.has(mark) && mark !== "<token>")).toEqual([]);
      expect(hidden.filter((mark) => mine.has(mark))).toEqual([]);
      compared += theirs.size;
    };
    fc.assert(fc.property(fields, holds), { seed: 18, numRuns: 150 });
    expect(compared).toBeGreaterThan(200);
  },
);

describe.each(NAMES)("%s", (name) => {
  // LogTape's JSON formatter takes no cycle.
  const settings =
    name === "logtape"
      ? {
          format: (record) =>
            util.inspect(record, { depth: null, breakLength: Infinity, compact: true }),
        }
      : {};

  test.each(RECIPES.map((recipe) => [recipe]))("%j is bounded", (recipe) => {
    const value = make(...recipe);
    seen.visits = 0;
    const { ours } = open(name, settings);
    const [inField, alone] = [ours("text", { value, id: "<id>" }), ours(value)];
    expect(inField).toContain("<id>");
    expect(inField.length).toBeLessThan(150_000);
    expect(alone.length).toBeLessThan(700_000);
    expect(seen.visits).toBeLessThan(1e6);
  });

  test("what is cut says so, and maxLength lets more through", () => {
    const rows = Array.from({ length: 2e4 }, (_, id) => ({ id }));
    expect(open(name).ours({ rows })).toContain('{"id":999},"[cut: 19000 more]"]');
    expect(open(name, {}, { maxLength: Infinity }).ours({ rows })).toContain('{"id":19999}]');
    expect(rows).toHaveLength(2e4);
  });

  test("a ref of Vue's is its value", () => {
    expect(open(name).ours(ref("said"), { a: { count: ref(1) } })).toMatch(
      /^(?=.*"said").*"a":{"count":1}/,
    );
  });
});

test.each(["winston", "otel"])("%s keeps to toJSON in a cause, and in an argument", (name) => {
  class Failure extends Error {
    token = "<token>";
    toJSON = () => ({ code: "<code>" });
  }
  const user = Object.assign(Object.create({ toJSON: () => ({ code: "<code>" }) }), {
    token: "<token>",
  });
  for (const value of [
    new Failure(),
    new Error("e", { cause: new Failure() }),
    new AggregateError([new Failure()]),
    user,
    [user],
  ])
    expect(
      open(name)
        .ours("text", value)
        .match(/<(?:code|token)>/g),
    ).toEqual(["<code>"]);
});

test.each(["winston", "logtape", "otel"])("%s writes little of a request or a response", (name) => {
  const request = Object.assign(new http.IncomingMessage({}), { method: "GET", url: "/a" });
  request.headers = { authorization: "hunter2" };
  const line = open(name).ours(
    "got",
    request,
    new http.ServerResponse(request),
    name === "otel" ? { deep: [request] } : {},
  );
  expect(line).toContain('"req":{"method":"GET","url":"/a"},"res":{"statusCode":200}');
  expect(line).not.toContain("hunter2");
});

describe("winston", () => {
  test.each([
    [{ critical: 0, warning: 1, info: 2 }, "info info info warning critical critical"],
    [{ error: 0, info: 1, debug: 2 }, "debug debug info error error error"],
    [{ ERROR: 0, WARN: 1, INFO: 2 }, "INFO INFO INFO WARN ERROR ERROR"],
    [{ red: 0, amber: 1, green: 2 }, "green green amber amber red red"],
    [{ bad: 0, info: 1, chat: 2 }, "chat chat info bad bad bad"],
  ])("with the levels %j, each record goes to the nearest", (levels, expected) => {
    const { at, lines } = open("winston", { levels, transportLevel: Object.keys(levels).at(-1) });
    for (const level of LEVELS) at(level, "text");
    expect(lines.map((line) => JSON.parse(line).level).join(" ")).toBe(expected);
  });

  test("a message, a map, a set and all of an AggregateError are kept", () => {
    const all = new AggregateError([new Error("one")]);
    const given = {
      message: "x",
      all,
      map: new Map([["a", 1]]),
      pairs: new Map([[1, 2]]),
      set: new Set([1]),
    };
    expect(JSON.parse(open("winston").ours(given))).toMatchObject({
      ...{ message: "x", all: { errors: [{ message: "one" }] } },
      ...{ map: { a: 1 }, pairs: [[1, 2]], set: [1] },
    });
  });
});

describe("pino", () => {
  test("a request is one call, at its level", () => {
    const levels = [];
    const logMethod = function (args, method, level) {
      levels.push(level);
      method.apply(this, args);
    };
    const settings = { hooks: { logMethod }, customLevels: { info: 7 }, useOnlyCustomLevels: true };
    const request = Object.assign(new http.IncomingMessage({}), { method: "GET", url: "/" });
    expect(JSON.parse(open("pino", settings).ours("got", request))).toMatchObject({
      req: { url: "/" },
    });
    expect(levels).toEqual([7]);
  });

  test("a list is what pino writes of it", () => {
    expect(
      open("pino").ours([9007199254740993n, "1234567890123456789", 0.1234567890123456]),
    ).toContain('"args":[[9007199254740993,"1234567890123456789",0.1234567890123456]]');
    expect(open("pino", { formatters: { log: (data) => ({ data }) } }).ours([1, 2])).toContain(
      "[1,2]",
    );
  });

  test("a serialiser sees a large value whole, and redaction holds in what is cut", () => {
    const rows = Array.from({ length: 1e5 }, () => ({ password: "hunter2" }));
    const settings = {
      serializers: { counted: ({ length }) => length },
      redact: ["rows[*].password"],
    };
    const line = open("pino", settings).ours({ counted: rows, rows });
    expect(line).toMatch(/"counted":100000,"rows":\[{"password":"\[Redacted]"/);
    expect(line).not.toContain("hunter2");
  });
});
