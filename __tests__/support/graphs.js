// Values that are too large to show. `visits` counts how often any of them is looked into.
const fc = require("fast-check");

const seen = { visits: 0 };
const count = (n, make) => Array.from({ length: n }, (_, i) => make(i));

class Model {}

const HOLDERS = {
  object: [() => ({}), (node, key, value) => (node[key] = value)],
  instance: [() => new Model(), (node, key, value) => (node[key] = value)],
  error: [() => new Error("e"), (node, key, value) => (node[key] = value)],
  array: [() => [], (node, _, value) => node.push(value)],
  map: [() => new Map(), (node, key, value) => node.set(key, value)],
  set: [() => new Set(), (node, _, value) => node.add(value)],
};

/** Each node of a layer refers to each of the next. One layer refers to itself, and so is a clique. */
function layers(kind, width, depth) {
  const [make, link] = HOLDERS[kind];
  const all = count(depth, () => count(width, make));
  all.forEach((layer, i) => {
    const next = all[depth === 1 ? 0 : i + 1] ?? [];
    for (const node of layer) next.forEach((other, j) => link(node, `k${j}`, other));
  });
  return all[0][0];
}

function chain(kind, length) {
  const [make, link] = HOLDERS[kind];
  return count(length, make).reduce((next, node) => (link(node, "next", next), node));
}

function lazy(width) {
  const keys = count(width, (i) => `k${i}`);
  const child = () => (seen.visits++, new Proxy({}, traps));
  const traps = {
    ownKeys: () => keys,
    get: (_, key) => (keys.includes(key) ? child() : undefined),
    getOwnPropertyDescriptor: (_, key) =>
      keys.includes(key) ? { value: child(), enumerable: true, configurable: true } : undefined,
  };
  return child();
}

const MAKERS = {
  layers,
  chain,
  lazy,
  rows: (length) => ({
    rows: count(length, (id) => ({
      id,
      get [Symbol.toStringTag]() {
        return void seen.visits++;
      },
    })),
  }),
  table: (size) => Object.fromEntries(count(size, (i) => [`key${i}`, i])),
  texts: (size) => ({ texts: Array(size).fill("x".repeat(1e6)) }),
  sparse: () => new Array(1e8),
  bytes: () => ({ bytes: Buffer.alloc(1e6), numbers: new Float64Array(1e6) }),
  failure: () => new Error("x".repeat(1e6)),
  json: () => ({ model: { toJSON: () => layers("object", 20, 1) } }),
};

const kind = fc.constantFrom(...Object.keys(HOLDERS));
const within = (min, max) => fc.integer({ min, max });
const recipe = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.tuple(fc.constant("layers"), kind, within(8, 60), fc.constantFrom(1, 1, 6, 12)),
  },
  fc.tuple(fc.constant("chain"), kind, within(1e3, 5e3)),
  fc.tuple(fc.constant("lazy"), within(2, 40)),
);

/** Each is `[name, ...arguments]`, for `make`. */
const RECIPES = [
  ...fc.sample(recipe, { seed: 18, numRuns: 8 }),
  ...Object.keys(HOLDERS).map((one) => ["layers", one, 20, 1]),
  ...[
    ["lazy", 30],
    ["rows", 2e4],
    ["table", 2e4],
    ["texts", 200],
    ["sparse"],
    ["bytes"],
    ["failure"],
    ["json"],
  ],
];

module.exports = { RECIPES, seen, make: (name, ...args) => MAKERS[name](...args) };
