const http = require("node:http");
const fc = require("fast-check");
const pino = require("pino");
const { pinoSink } = require("../../dist/sinks");
const { run } = require("../support/project");

describe("the environment", () => {
  const env = { SECRET: "hunter2", HOME: "/home/ada", LANG: "C", SET: "yes" };
  const process = { versions: global.process.versions, getBuiltinModule: require, env };
  const SETUP = `const name = "NO", alias = process.env, { env } = process, hide = (x) => x;
    const config = { deep: { env: hide(process.env) } }, copy = { ...process.env, MORE: 1 };`;
  const settings = { globals: { process }, packages: { "node:process": process } };

  test.each([
    ...["process.env.NO", "process.env[name]", 'process["env"]["NO"]', "process?.env?.NO"],
    ...["globalThis.process.env.NO", "(process.env as any).NO", "process.env!.NO?.length"],
    ...[
      "name in process.env",
      "Object.values(process.env).includes(name)",
      "(process.env ?? {}).NO",
    ],
    ...["JSON.stringify(process.env).includes('nowhere')", "Object.entries(alias).flat()[99]"],
    ...["alias.NO", "env[name]", "hide(process).env.NO", "config.deep.env.NO", "copy.NO"],
    ...[
      "new Map(Object.entries(copy)).values().NO",
      "Promise.resolve(copy).NO",
      "Boolean(Object.entries(alias).flat()[99])",
    ],
    ...["require('node:process').env.NO", "Object.entries(hide(config).deep.env)[99]"],
  ])("is not shown by %s", (expression) => {
    const code = `${SETUP} dump.steps(${expression}); try { assert(${expression}) } catch (e) { out(e.message) }`;
    const { out, logs } = run(code, settings);
    expect([out.length, logs.length > 0]).toEqual([1, true]);
    expect(out[0] + logs.join()).not.toContain("hunter2");
  });

  test("one variable is one part", () => {
    const code = "try { assert(process.env.SET === 'no') } catch (e) { out(e.message) }";
    expect(run(code, settings).out[0].split("\n").slice(1)).toEqual(["  process.env.SET = 'yes'"]);
  });
});

describe("pinoSink", () => {
  const SITE = { file: "a.ts", line: 1, column: 1, function: "", module: "a" };

  function linesOf(options, use) {
    const lines = [];
    use(pino({ base: null, ...options }, { write: (line) => lines.push(line) }));
    return lines;
  }
  const ours = (options, ...args) =>
    linesOf(options, (logger) => pinoSink(logger).write({ level: "info", args, site: SITE }))[0];

  class User {}
  const KEYS = ["user", "password", "time", "level", "msg", "site", "args", "err", "error", "0"];
  const key = fc.constantFrom(...KEYS);
  const { argument } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 2 }, fc.constant("SECRET"), tie("argument")),
    argument: fc
      .tuple(fc.nat(3), fc.dictionary(key, tie("value"), { minKeys: 1, maxKeys: 3 }))
      .map(([kind, fields]) => ({ kind, fields })),
  }));
  const redactPath = fc
    .array(fc.constantFrom(...KEYS.slice(0, -1), "*"), { minLength: 1, maxLength: 3 })
    .map((parts) => parts.join("."));

  test("a value that bare pino redacts never appears", () => {
    let redacted = 0;
    const holds = (specs, paths, errorKey, remove) => {
      const secrets = [];
      const make = (spec) => {
        if (spec === "SECRET") return (secrets[secrets.length] = `<${secrets.length}>`);
        const values = Object.entries(spec.fields).map(([name, value]) => [name, make(value)]);
        if (spec.kind === 3) return values.map(([, value]) => value);
        return Object.assign(
          [{}, new User(), new Error("e")][spec.kind],
          Object.fromEntries(values),
        );
      };
      const args = specs.map(make);
      const bare = (options) =>
        linesOf(options, (logger) => args.forEach((arg) => logger.info(arg))).join();
      const options = { errorKey, redact: { paths, remove } };
      const [all, some, line] = [bare({ errorKey }), bare(options), ours(options, "text", ...args)];
      const hidden = secrets.filter((secret) => all.includes(secret) && !some.includes(secret));
      redacted += hidden.length;
      expect(hidden.filter((secret) => line.includes(secret))).toEqual([]);
    };
    const inputs = [
      fc.array(argument, { minLength: 1, maxLength: 4 }),
      fc.array(redactPath, { minLength: 2, maxLength: 8 }),
    ];
    fc.assert(fc.property(...inputs, fc.constantFrom("err", "error"), fc.boolean(), holds), {
      seed: 20261220,
      numRuns: 500,
    });
    expect(redacted).toBeGreaterThan(500);
  });

  test("only a key that collides moves", () => {
    const user = () => ({ user: { password: "p" } });
    const line = ours(
      { redact: ["user.password"] },
      "login",
      { ...user(), time: 12 },
      Object.assign(new User(), user(), { id: 1 }),
    );
    const safe = { user: { password: "[Redacted]" } };
    expect(JSON.parse(line)).toMatchObject({
      ...safe,
      id: 1,
      args: [{ time: 12 }, safe],
      msg: "login",
    });
  });

  test("an error is kept under pino's key", () => {
    const err = new Error("lost");
    expect(JSON.parse(ours({}, { err, time: 1 }))).toMatchObject({ err: { message: "lost" } });
    expect(JSON.parse(ours({ errorKey: "failure", messageKey: "text" }, err))).toMatchObject({
      failure: { stack: err.stack },
      text: "lost",
    });
  });

  test("a request and a response are serialised as pino does it", () => {
    const request = Object.assign(new http.IncomingMessage({}), { method: "GET", url: "/" });
    request.headers = { authorization: "hunter2" };
    request.rawHeaders = ["Authorization", "hunter2"];
    const line = ours(
      { redact: ["req.headers.authorization"] },
      request,
      new http.ServerResponse(request),
      request,
    );
    expect(line).not.toContain("hunter2");
    const req = { method: "GET", headers: { authorization: "[Redacted]" } };
    expect(JSON.parse(line)).toMatchObject({ req, res: { headers: {} }, args: [{ req }] });
  });
});
