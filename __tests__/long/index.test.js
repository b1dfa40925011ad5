// The index against its oracle, over real packages and many generated programs.
const fc = require("fast-check");
const { expectAsOracle, handsOn } = require("../support/each-call");
const { generatedModules } = require("../support/generated-modules");
const { project, warningsOf } = require("../support/project");
const { insertInto, sourcesOf } = require("../support/real-code");

const canTrack = ({ type, params, body, kind }) =>
  /^(?:FunctionDeclaration|ClassMethod)$/.test(type) &&
  kind !== "set" &&
  params.length > 0 &&
  params.at(-1).type !== "RestElement" &&
  !!body;

/** Tracks the functions of a package that `isChosen` picks, and holds the index to the oracle and to its bound. */
function expectSparing(sources, isChosen) {
  const track = (node) =>
    canTrack(node) && isChosen(node) ? [[node.params.at(-1).end, ", ourSite = ourCaller()"]] : [];
  const edited = sources.map((source) => {
    const code = insertInto(source, track);
    const header =
      code === source.code ? "" : 'import { caller as ourCaller } from "callsite.macro";';
    return [source.file, header + code];
  });
  const root = project(Object.fromEntries(edited));
  const files = edited.map(([file]) => file);
  const { filled, clear } = expectAsOracle(root, files);
  expect(filled.length).toBeGreaterThan(1);
  expect(clear.length).toBeGreaterThan(1);

  const declaring = edited.flatMap(([file, code]) => (code.includes("ourSite") ? file : []));
  const changed = new Set([...filled, ...declaring]);
  const proven = files.filter((file) => !clear.includes(file));
  const handingOn = proven.filter((file) => handsOn(root, file));
  expect(proven.length).toBeLessThanOrEqual(2 * changed.size + handingOn.length);
  return { proven, changed };
}

describe.each([
  ["rxjs", 1],
  ["mobx", 2],
  ["@trpc/server", 3],
  ["zod", 4],
])("over %s", (name, seed) => {
  const sources = sourcesOf(
    name,
    "src",
    /^(?!.*(?:tests|benchmarks|locales)).*(?<!\.d|\.test)\.ts$/,
  );

  test(`with a few functions tracked at random, from the seed ${seed}`, () => {
    const draws = fc.sample(fc.noBias(fc.nat(39)), { seed, numRuns: 5000 });
    expectSparing(sources, () => draws.pop() === 0);
  });

  test("with its three most used functions tracked", () => {
    const names = new Set();
    for (const source of sources)
      insertInto(source, (node) => void (canTrack(node) && node.id && names.add(node.id.name)));
    const users = (name) =>
      sources.filter(({ code }) => new RegExp(`[^.\\w]${name}\\(`).test(code)).length;
    const most = [...names].sort((a, b) => users(b) - users(a)).slice(0, 3);
    const { proven, changed } = expectSparing(sources, ({ id }) => most.includes(id?.name));
    // This bound does not ask the index who hands a function on.
    expect(proven.length).toBeLessThanOrEqual(2 * changed.size);
  });
});

test("over generated programs", () => {
  const files = generatedModules({ seed: 5, count: 120 });
  warningsOf(() => {
    const { filled, clear } = expectAsOracle(project(files), Object.keys(files));
    expect(filled.length).toBeGreaterThan(60);
    expect(clear.length).toBeGreaterThan(400);
  });
});
