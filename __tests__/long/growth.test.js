// Ten times the modules cost at most twelve times the work, whatever the import graph is like.
const { IMPORT, REPO, project, write } = require("../support/project");
const { workOf } = require("../support/work");

const range = (n) => Array.from({ length: n }, (_, i) => i);
const earlier = (i) => [...new Set([i - 1, i >> 1, i - 7])].filter((one) => one >= 0 && one < i);
const imports = (all) => all.map((n) => `import { M${n} } from "./m${n}";`).join("");
const LOG = `${IMPORT}export class Log { info(text, site = caller()) {} }`;

/** Each gives module `i` of `n`. */
const GRAPHS = {
  "a deep graph with no macro": (i) =>
    `${imports(earlier(i))} export const M${i} = () => [${earlier(i).map((n) => `M${n}`)}];`,
  "a cycle that hands a logger round": (i, n) =>
    `${imports([(i + 1) % n, ...earlier(i)].filter((one, at, all) => all.indexOf(one) === at))} import { Log } from "./log";
    const log = new Log(); export const M${i} = { log, next: () => M${(i + 1) % n} }; log.info("loaded");`,
  "dependency injection": (i) =>
    `${imports(earlier(i))} import { Log } from "./log";
    export class M${i} extends Log {
      constructor(private log: Log, ${earlier(i).map((n) => `public m${n}: M${n}`)}) { super(); }
      run() { this.log.info("run"); ${earlier(i)
        .map((n) => `this.m${n}.run();`)
        .join("")} }
    }`,
};

const dist = (name) => `require(${JSON.stringify(`${REPO}/dist/${name}`)})`;
const FILES = 'const files = require("./files.json").map((file) => path.resolve(file));';

/** Vite's adapter, with a resolver that is asked about every import and answers later. */
const SERVE = `${FILES}
  const plugin = ${dist("hosts/vite")}();
  const resolveId = async (id, from) => ({ id: path.resolve(path.dirname(from), id + ".ts") });
  const environment = { pluginContainer: { resolveId }, moduleGraph: { getModulesByFile() {} } };
  plugin.buildStart.call({ environment }, { plugins: [{ resolveId }] });
  const serve = (file) => plugin.transform.handler.call({ environment }, fs.readFileSync(file, "utf8"), file);
  const served = Promise.all(files.map(serve));`;

const HOSTS = {
  register: [
    "-e",
    `${FILES} for (const file of files) ${dist("hosts/node/hooks")}.compileFile(file);`,
  ],
  Babel: [
    "-e",
    `${FILES} const options = { configFile: false, plugins: [${dist("hosts/babel")}], parserOpts: { plugins: ["typescript"] } };
    for (const file of files.reverse()) require(${JSON.stringify(require.resolve("@babel/core"))}).transformFileSync(file, options);`,
  ],
  Vite: ["-e", SERVE],
  check: [`${REPO}/dist/hosts/cli/index.js`, "check"],
};

function projectOf(graph, n) {
  const modules = range(n).map((i) => [`m${i}.ts`, GRAPHS[graph](i, n)]);
  const files = modules.map(([file]) => file);
  return project({ ...Object.fromEntries(modules), "log.ts": LOG, "files.json": files });
}

// A host decides how often the index is asked, and a graph how far it must look. So not every pair is needed.
test.each([
  ["a deep graph with no macro", "Babel"],
  ["a cycle that hands a logger round", "Vite"],
  ["a cycle that hands a logger round", "register"],
  ["a cycle that hands a logger round", "check"],
  ["dependency injection", "Vite"],
])("%s under %s, cold and warm", (graph, host) => {
  const [small, large] = [30, 300].map((n) => {
    const root = projectOf(graph, n);
    return ["cold", "warm"].map(() => workOf(root, ...HOSTS[host]).work);
  });
  expect(large[0] / small[0]).toBeLessThan(12);
  expect(large[1] / small[1]).toBeLessThan(12);
});

test("a save in a dev server costs the same in a project ten times the size", () => {
  const save = `${SERVE} served.then(() => {
    const inspector = new (require("inspector").Session)(); inspector.connect();
    const take = () => { let all; inspector.post("Profiler.takePreciseCoverage", (_, { result }) => (all = result)); return all; };
    inspector.post("Profiler.enable"); inspector.post("Profiler.startPreciseCoverage", { callCount: true }); take();
    fs.appendFileSync("m20.ts", "// saved");
    return plugin.watchChange(path.resolve("m20.ts"), { event: "update" }).then(() => {
      const ours = take().filter(({ url }) => url.includes("/dist/")).flatMap(({ functions }) => functions);
      console.log(ours.reduce((sum, { ranges }) => sum + ranges[0].count, 0));
    });
  });`;
  const [small, large] = [50, 500].map((n) =>
    Number(workOf(projectOf("dependency injection", n), "-e", save).output),
  );
  expect(small).toBeGreaterThan(100);
  expect(large / small).toBeLessThan(1.2);
});

const TRACKED = `${IMPORT}export const f = (site = caller()) => 1;`;
const barrelOf = (n, moduleOf) => ({
  ...Object.fromEntries(range(n).map((i) => [`m${i}.ts`, i === 0 ? TRACKED : moduleOf(i - 1)])),
  "all.ts": range(n)
    .map((i) => `export * as M${i} from "./m${i}";`)
    .join("\n"),
});

test.each([
  [
    "namespaces that are imported from a barrel",
    (n) =>
      barrelOf(
        n,
        (i) =>
          `import { M0, M${i} as Last } from "./all"; export const f = () => (M0.f(), Last.f());`,
      ),
  ],
  [
    "a barrel of namespaces that is imported as one",
    (n) =>
      barrelOf(
        n,
        (i) => `import * as all from "./all"; export const f = () => (all.M0.f(), all.M${i}.f());`,
      ),
  ],
  [
    "a class whose methods give each other's results",
    (n) => {
      const method = (i) =>
        `m${i}(x) { this.note(); return x ? this.m${(i + 1) % n}(x) : this.m${(7 * i + 3) % n}(x).m${i}(); }`;
      return {
        "a.ts": `${IMPORT}export class C { note(site = caller()) {} ${range(n).map(method).join("\n")} }`,
      };
    },
  ],
])("%s cost in proportion", (_, filesOf) => {
  const [small, large] = [20, 200].map((n) => {
    const { work, output } = workOf(project(filesOf(n)), ...HOSTS.check);
    expect(Number(/filled (\d+)/.exec(output)[1])).toBeGreaterThanOrEqual(n);
    return work;
  });
  expect(large / small).toBeLessThan(12);
});

test("a chain of classes that each call a tracked method costs no more than its square", () => {
  const [small, large] = [40, 400].map((n) => {
    const classes = range(n).map((i) => `class C${i + 1} extends C${i} { f${i}() { this.m(); } }`);
    const root = project();
    write(root, { "a.ts": `${IMPORT}class C0 { m(site = caller()) {} }\n${classes.join("\n")}` });
    const { work, output } = workOf(root, `${REPO}/dist/hosts/cli/index.js`, "expand", "a.ts");
    expect(output.match(/this\.m\(\{/g)).toHaveLength(n);
    return work;
  });
  expect(large / small).toBeLessThan(100);
});
