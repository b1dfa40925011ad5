const {
  ADAPTERS,
  TARGETS,
  IMPORT,
  compile,
  errorOf,
  outOf,
  run,
  runAsync,
} = require("../support/project");

const failure = (code, settings) =>
  outOf(`try { ${code} } catch (error) { out(error) }`, settings).at(-1);
const listed = (error) => error.message.split("\n  ").slice(1);

describe("enforce", () => {
  test("returns the value, and leaves the reason unevaluated", () => {
    expect(
      outOf("out(enforce(1 + 1, out('reason')) * 2)", { options: { assert: "strip" } }),
    ).toEqual([4]);
  });

  test("names the reason, the text and the place, but no value", () => {
    const error = failure("const key = 's3cret';\nenforce(key.length > 9, `bad key`)");
    expect(error.message).toBe("bad key: enforce(key.length > 9) failed at src/main.ts:3:1");
    expect(error.site).toMatchObject({ file: "src/main.ts", line: 3, column: 1 });
    expect(failure("enforce(0)").message).toBe("enforce(0) failed at src/main.ts:2:7");
  });

  test("throws an Error as it is, with the site of each failure unless it has its own", () => {
    const code = `const shared = new RangeError("r"), own = Object.assign(new Error(), { site: { line: 0 } });
      const frozen = Object.freeze(new Error()), seen = (e) => out([shared, own, frozen].indexOf(e), e.site?.line);
      try { enforce(0, shared) } catch (e) { seen(e) }
      try { assert(0, shared) } catch (e) { seen(e); out(e.message) }
      try { enforce(0, own) } catch (e) { seen(e) }
      try { enforce(0, frozen) } catch (e) { seen(e) }`;
    expect(outOf(code)).toEqual([0, 4, 0, 5, "r", 1, 0, 2, undefined]);
  });
});

test.each(["enforce", "assert"])("the top frame of a failed %s is the user's line", (macro) => {
  const { stack } = failure(`function mine(x) {\n\n${macro}(x)\n} mine()`, {
    babel: { retainLines: true },
  });
  expect(stack.split("\n").find((line) => line.startsWith("    at "))).toMatch(
    /at mine \(src\/main.ts:4:/,
  );
});

describe.each(TARGETS)("assert, for %j", (target) => {
  const SETUP =
    "const user = { age: 17, is(n) { return this.age === n } }, limit = 18, none = null;";

  test.each([
    [
      "user && user.age >= limit",
      ["user = { age: 17, is: [Function: is] }", "user.age = 17", "limit = 18"],
    ],
    ["none && none.age >= limit", ["none = null"]],
    ["none?.a[limit].b(limit)", ["none = null", "none?.a[limit].b(limit) = undefined"]],
    [
      "limit.toFixed?.(1).length > 9",
      ["limit = 18", "limit.toFixed?.(1) = '18.0'", "limit.toFixed?.(1).length = 4"],
    ],
    ["typeof undeclared === 'string'", ["typeof undeclared = 'undefined'"]],
    ["Math.min(limit - 1, 3) > 5", ["limit = 18", "limit - 1 = 17", "Math.min(limit - 1, 3) = 3"]],
    ["none ? user : !{ limit }", ["none = null", "limit = 18"]],
    ["[1].some((x) => x > limit)", ["[1].some((x) => x > limit) = false"]],
    [
      "here().line < (limit as any)! - 18",
      ["here() = ", "here().line = 2", "limit = 18", "(limit as any)! - 18 = 0"],
    ],
  ])("%s", (condition, expected) => {
    const lines = failure(`${SETUP} assert(${condition})`, { target })
      .message.split(/\n {2}(?=[^\s}])/)
      .slice(1);
    expect(lines.map((line) => line.replace(/{\n[^]*/, ""))).toEqual(expected);
  });

  test("keeps this, and evaluates nothing twice", () => {
    const code = `${SETUP} let n = 16; out(assert(user.is(++n) && user?.is(n) && (user.is)(n), out("reason")), n)`;
    expect(outOf(code, { target })).toEqual([undefined, 17]);
  });

  test.each([
    "const f = (n) => assert(n > -1 && (n === 0 || f(n - 1) === 1)); f(1)",
    "function f(n, _ = assert(n > -1 && (n === 0 || f(n - 1) === 1))) {} f(1)",
    "let next = 1; class A { n = next--; _ = assert(this.n < 1 || new A() === 1) } new A()",
  ])("lists the values of the failing call, not of a recursive one: %s", (code) => {
    expect(listed(failure(code, { target }))[0]).toMatch(/n = 1$/);
  });

  test("lists nothing from an earlier turn of a loop", () => {
    const error = failure("let n = 2; const b = true; while (assert(--n && b), true);", { target });
    expect(listed(error)).toEqual(["--n = 0"]);
  });
});

test("concurrent asserts keep their own values", async () => {
  const code =
    "const f = async (n) => assert(n === await 0); for (const n of [1, 2]) f(n).catch(out)";
  expect((await runAsync(code)).out.map(listed)).toEqual([
    ["n = 1", "await 0 = 0"],
    ["n = 2", "await 0 = 0"],
  ]);
});

test("a passing assert formats nothing", () => {
  const code =
    "const v = { [Symbol.for('nodejs.util.inspect.custom')]: () => out('formatted') }; assert(v); out('done')";
  expect(outOf(code)).toEqual(["done"]);
});

test("outside Node the values are readable too", () => {
  const code = `class User { name = "Ada"; tags = new Set([1n]); self = this; get x() { throw 1 } }
    const v = [new User(), { get a() { throw 1 } }, new Error("e"), -0, Object.create(null), () => {}]; assert(!v, "why")`;
  expect(failure(code, { globals: { process: undefined } }).message).toBe(
    "why: assert(!v) failed at src/main.ts:3:105\n" +
      '  v = [ User { name: "Ada", tags: Set { 1n }, self: [Circular] }, { a: [Getter] }, Error: e, -0, {}, [Function: anonymous] ]',
  );
});

test('assert: "strip" leaves no code', () => {
  const options = { assert: "strip" };
  expect(compile(`${IMPORT}assert(f(dump(a)), b);`, { options })).toBe("");
  expect(run("out(assert(out(1)))", { options }).out).toEqual([undefined]);
});

test.each(["enforce", "assert"])(
  "%s calls a function for its reason, and throws an object",
  (macro) => {
    expect(failure(`${macro}(0, () => "lazy")`).message).toMatch(/^lazy: \w+\(0\) failed/);
    expect(failure(`${macro}(0, () => new RangeError("r"))`)).toMatchObject({
      message: "r",
      site: { line: 2 },
    });
    const response = new Response();
    expect(failure(`${macro}(0, response)`, { globals: { response } })).toBe(response);
    expect(response).not.toHaveProperty("site");
  },
);

test("an optional call needs nothing of its function", () => {
  const code =
    "const o = { m: Object.setPrototypeOf(function () { return this }, null) }; assert(o.m?.() === o); out(1)";
  expect(outOf(code)).toEqual([1]);
});

describe.each([
  ["assert", (n) => `assert(a${" && a".repeat(n - 1)})`],
  ["dump.steps", (n) => `dump.steps(a${".f()".repeat((n - 1) / 2)})`],
  ["dump.steps", (n) => `dump.steps(a${"?.a".repeat(n - 1)})`],
])("a long %s", (name, make) => {
  const SETUP = "const a = { f: () => a, get a() { return a } };";

  test("works up to the limit", () => expect(outOf(`${SETUP} ${make(500)}; out(1)`)).toEqual([1]));

  test.each([503, 1600])("of %i parts states the limit", (count) => {
    expect(errorOf(SETUP + make(count))).toContain(
      `${name} takes an expression that nests at most 500`,
    );
  });
});

test.each(ADAPTERS)(
  "inside a try a reason is still evaluated only on failure, with the %s driver",
  (adapter) => {
    const code = `const why = (n) => (out(n), () => "why" + n);
    try { assert(why && 1, why(0)); out(enforce(1, why(1))); if (why) enforce(0, why(2)); else out("else") } catch (e) { out(e.message) }
    try { out(enforce(0, why(3))) } catch (e) { out(e.message) }`;
    expect(outOf(code, { adapter })).toEqual([
      1,
      2,
      expect.stringMatching(/^why2: /),
      3,
      expect.stringMatching(/^why3: /),
    ]);
  },
);

test.each(["enforce", "assert"])("%s blames the site that it is given", (macro) => {
  const code = `const must = (n, site = caller()) => { ${macro}(n, "no", site) }, lazy = (n) => ${macro}(n, undefined, out("evaluated"));
    must(1); lazy(1);
    try { must(0) } catch (e) { out(e.message.split("\\n")[0], e.site.line) }
    try { lazy(0) } catch (e) { out(e.site.line) }`;
  expect(outOf(code)).toEqual([`no: ${macro}(n) failed at src/main.ts:4:11`, 4, "evaluated", 2]);
});

test("in production a check is a plain branch, and fails alike", () => {
  const code = `const n = 0; out(enforce(1, "a"));
    for (const f of [() => enforce(n, "b"), () => assert(n > 1)]) try { f() } catch (e) { out(e.message) }`;
  const babel = { envName: "production" };
  expect(require("../support/project").compile(IMPORT + code, { babel })).toContain(
    "n || _enforce(false",
  );
  expect(outOf(code, { babel })).toEqual(outOf(code));
});
