// A site must never land in a parameter that means something else.
const { IMPORT, compile, outOf, project, warningsOf } = require("../support/project");

const JOB = `class Job { constructor(name: string, site = caller()) { out(site.line) } static of(site = caller()) { out(site.line) } }
  class Retry extends Job { constructor(name: string, tries = 3) { super(name, here()); out(tries) } }`;

test.each([
  "((Kind: typeof Job) => new Kind('a'))(Retry)",
  "((Kind: typeof Job = Job) => new Kind('a'))(Retry)",
  "new (class { constructor(private Kind: typeof Job) { new this.Kind('a') } })(Retry)",
  "((o: { Kind: typeof Job }) => new o.Kind('a'))({ Kind: Retry })",
  "type K = typeof Job; const get = (k): K => k; new (get(Retry))('a')",
  "((Base: typeof Job) => new (class extends Base {})('a'))(Retry)",
  "((Base: typeof Job) => new (class extends Base { constructor() { super('a') } })())(Retry)",
])("a constructor known only by its type is not filled: %s", (code) => {
  expect(outOf(`${JOB}\n${code}`)).toEqual([3, 3]);
});

test.each([
  "const Kind: typeof Job = Job; new Kind('a')",
  "((Kind: typeof Job) => Kind.of())(Retry)",
])("but this is: %s", (code) => expect(outOf(`${JOB}\n${code}`)).toEqual([4]));

const STORE = `${IMPORT}import type { Caller } from "callsite.macro";
  export class Store { save(key: string, site = caller()) { out(site.line) } }
  export interface Saves { save(key: string, site?: Caller): void }`;
const disk = (params, heritage = "extends Store") =>
  `export class Disk ${heritage} { save(key: string, ${params}) { out(overwrite) } }`;
const USE = "export const use = (store: Store) => store.save('a');";
const FROM_STORE = 'import { Store, type Saves } from "./store";';

describe("an override with a parameter of its own", () => {
  const DISK = disk("overwrite: any = false");

  test.each([
    ["the calling file", { "src/main.ts": `${FROM_STORE} ${DISK} ${USE} use(new Disk())` }],
    [
      "the file of the method",
      {
        "src/store.ts": STORE + DISK,
        "src/main.ts": `import { Store, Disk } from "./store"; ${USE} use(new Disk())`,
      },
    ],
    [
      "a file that a later call leads to",
      {
        "src/disk.ts": FROM_STORE + DISK,
        "src/main.ts": `${FROM_STORE} import { Disk } from "./disk"; ${USE} use(new Disk())`,
      },
    ],
    [
      "a class that implements the type",
      {
        "src/main.ts": `${FROM_STORE} ${disk("overwrite: any = false", "implements Saves")}
          ((store: Saves) => store.save("a"))(new Disk())`,
      },
    ],
  ])("is not given the site, in %s", (_, files) => {
    warningsOf(() => expect(outOf({ "src/store.ts": STORE, ...files })).toEqual([false]));
  });

  test("leaves the calls that cannot reach it filled", () => {
    const main = 'import { Store } from "./store";\nnew Store().save("a")';
    expect(outOf({ "src/store.ts": STORE + DISK, "src/main.ts": main })).toEqual([2]);
  });

  const warningsFor = (code) => {
    const root = project({ "src/store.ts": STORE });
    return warningsOf(() => compile(IMPORT + FROM_STORE + code, { root }));
  };

  test("is warned of where callers may not see it", () => {
    expect(warningsFor(DISK)).toEqual([
      expect.stringMatching(/Disk\.save in \S+main\.ts has the parameter "overwrite".*"site"/),
    ]);
  });

  test.each([
    disk(""),
    disk("at = caller()"),
    disk("site"),
    disk('at?: import("callsite.macro").Site'),
    "class Disk extends Store { save(...args) { super.save(...args) } }",
  ])("is not this: %s", (code) => expect(warningsFor(code)).toEqual([]));
});

describe("a class that implements a built-in collection", () => {
  const SHELF = `class Cell { read(site = caller()) { out(site.line) } }
    class Shelf implements Map<string, any> { get() { return this } read(key = "none") { out(key) } }
    const first = (cells: Map<string, Cell>) => cells.get("a").read();`;

  test("does not stand in for every collection", () =>
    expect(outOf(`${SHELF} first(new Map([["a", new Cell()]]))`)).toEqual([4]));

  test("is not given the site where it is passed as one", () =>
    expect(outOf(`${SHELF} first(new Shelf())`)).toEqual(["none"]));
});

describe("a class that implements a generic interface stands in with the interface's type arguments", () => {
  const CELLS = `class Cell { read(site = caller()) { out(site.line) } } class Row { read(key = "none") { out(key) } }
    interface Box<T> { get(): T }
    const first = (box: Box<Cell>) => box.get().read();`;

  test.each([
    "class Other implements Box<Row> { get() { return new Row() } }",
    "class Other implements Box<any> { get() { return new Row() } }",
    "class Other<T> implements Box<T> { get() { return new Row() as T } }",
  ])("so this takes no site away: %s", (other) =>
    expect(outOf(`${CELLS} ${other} first({ get: () => new Cell() })`)).toEqual([4]),
  );

  test("so one with the same arguments objects, wherever its instance is", () => {
    const other = "class Other implements Box<Cell> { get() { return new Row() } }";
    expect(outOf(`${CELLS} ${other} Reflect.apply(first, null, [new Other()])`)).toEqual(["none"]);
  });

  test("and so does one that implements a built-in", () => {
    const other = `class Shelf implements Map<string, Cell> { get() { return new Row() } }
      const read = (cells: Map<string, Cell>) => cells.get("a").read();`;
    expect(outOf(`${CELLS} ${other} Reflect.apply(read, null, [new Shelf()])`)).toEqual(["none"]);
  });
});

describe("cost", () => {
  const levels = (first, next) =>
    first +
    Array.from({ length: 60 }, (_, i) => next.replace(/\$/g, i).replace(/#/g, i + 1)).join("");

  // Were a miss searched for along every way, none of these would end.
  test.each([
    levels(
      "interface T0 {}",
      "interface L# extends T$ {} interface R# extends T$ {} interface T# extends L#, R# {}",
    ) + "(t: T60) => t.m()",
    levels("type T0 = {};", "type T# = T$ & T$;") + "(t: T60) => t.m()",
    levels("const o0 = {};", "const o# = { ...o$, ...o$ };") + "o60.m()",
  ])("a diamond is searched once: %#", (code) => {
    expect(compile(`${IMPORT}${code}; dump(1)`)).toMatch(/\.m\(\);/);
  });

  test("every call in a deep hierarchy is filled", () => {
    const classes = Array.from(
      { length: 400 },
      (_, i) => `class C${i + 1} extends C${i} { r${i}() { this.m() } }`,
    );
    const code = compile(`${IMPORT}class C0 { m(site = caller()) {} }${classes.join("")}`);
    expect(code.match(/this\.m\({/g)).toHaveLength(400);
  });
});
