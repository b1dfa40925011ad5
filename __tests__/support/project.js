// Writes small projects to disk, compiles them with the built package, and runs them.
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const util = require("node:util");
const vm = require("node:vm");
const babel = require("@babel/core");

const REPO = path.resolve(__dirname, "../..");
const plugin = require(`${REPO}/dist/hosts/babel`);
const { jobOf } = require(`${REPO}/dist/drivers/job`);
const text = require(`${REPO}/dist/drivers/text`);
const macros = require("babel-plugin-macros");

const NAMES =
  "here, caller, callerOf, asCaller, currentFunction, mangledName, thisFunction, parameters, " +
  "sourceText, dump, enforce, assert, log";
/** One line, so the code after it starts on line 2. */
const IMPORT = `import { ${NAMES} } from "callsite.macro";\n`;
const UNKNOWN = { file: "<unknown caller>", line: 0, column: 0, function: "", module: "" };

const folders = [];
afterAll(() => folders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

function write(root, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    const isData = typeof text === "object" && !Buffer.isBuffer(text);
    fs.writeFileSync(path.join(root, name), isData ? JSON.stringify(text) : text);
  }
}

/** A package named "shop" that has this one installed, unless `files` bring their own. */
function project(files = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "callsite-")));
  folders.push(root);
  write(root, { "package.json": { name: "shop" }, ...files });
  const installed = path.join(root, "node_modules/callsite.macro");
  if (!fs.existsSync(installed)) {
    fs.mkdirSync(path.dirname(installed), { recursive: true });
    fs.symlinkSync(REPO, installed, "junction");
  }
  return root;
}

/** Makes the loggers, and React, importable in a project. */
function linkPackages(root) {
  for (const name of [
    "pino",
    "pino-pretty",
    "@logtape",
    "winston",
    "@opentelemetry",
    "react",
    "react-dom",
    "@types",
  ]) {
    fs.symlinkSync(`${REPO}/node_modules/${name}`, `${root}/node_modules/${name}`, "junction");
  }
}

let empty;

/** What the driver for hosts with no Babel makes of `code`. */
function splice(code, { root = (empty ??= project()), file = "src/main.ts", ...settings } = {}) {
  const mode = settings.babel?.envName;
  const job = jobOf(path.join(root, file), code, { root, mode, options: settings.options });
  return text.transform(job).output?.code ?? code;
}

/** Babel's driver, and the text's. */
const ADAPTERS = ["plugin", "text"];

/** `target` is preset-env's; without one, only the macros are compiled and the syntax stays. */
function transform(code, settings = {}) {
  const { adapter = "plugin", file = "src/main.ts", options = {}, target, before = [] } = settings;
  const root = settings.root ?? (empty ??= project());
  const env = [require("@babel/preset-env"), { targets: target, modules: "commonjs" }];
  const presets = [
    env,
    require("@babel/preset-typescript"),
    [require("@babel/preset-react"), { runtime: "classic" }],
  ];
  const jsx = /\.(?:js|jsx|tsx)$/.test(file) ? ["jsx"] : [];
  const ours = { plugin: [[plugin, options]], macro: [[macros, { callsite: options }]] };
  return babel.transformSync(adapter === "text" ? splice(code, { ...settings, root }) : code, {
    cwd: root,
    filename: file ? path.join(root, file) : undefined,
    configFile: false,
    babelrc: false,
    highlightCode: false,
    sourceType: "unambiguous",
    parserOpts: { plugins: target ? [] : ["typescript", "decorators-legacy", ...jsx] },
    presets: target ? presets.slice(0, jsx.length > 0 ? 3 : 2) : [],
    plugins: [...before, ...(ours[adapter] ?? [])],
    ...settings.babel,
  });
}

const compile = (code, settings) => transform(code, settings).code;

/** Compiles `code` after an import of every macro, and gives the error's message. */
function errorOf(code, settings) {
  try {
    compile(IMPORT + code, settings);
  } catch (error) {
    return error.message;
  }
  throw new Error(`expected a compile error from: ${code}`);
}

const METHODS = ["log", "trace", "debug", "info", "warn", "error"];

/**
 * Runs `src/main.ts`, given as its code after an import of every macro, or as a project's files.
 * The program reports with `out(value)`; what it prints is in `logs`, and by method in `calls`.
 */
function run(program, settings = {}) {
  const { file = "src/main.ts", globals = {} } = settings;
  const single = typeof program === "string";
  const root = settings.root ?? (single ? (empty ??= project()) : project(program));
  const result = { out: [], logs: [], calls: [], root };
  const record =
    (method) =>
    (...args) => {
      result.calls.push([method, ...args]);
      result.logs.push(util.format(...args));
    };
  const context = vm.createContext({
    console: Object.fromEntries(METHODS.map((method) => [method, record(method)])),
    process: { versions: process.versions, env: {}, getBuiltinModule: require },
    out: (...values) => void result.out.push(...values),
    ...globals,
  });

  const modules = new Map();
  const load = (name, text = fs.readFileSync(path.join(root, name), "utf8")) => {
    const module = { exports: {} };
    modules.set(name, module);
    const code = compile(text, { target: { node: "current" }, ...settings, root, file: name });
    const requireFrom = (specifier) => {
      if (!specifier.startsWith(".")) return settings.packages?.[specifier] ?? require(specifier);
      const stem = path.posix.join(path.posix.dirname(name), specifier);
      const candidates = [
        stem,
        stem.replace(/\.js$/, ".ts"),
        ...[".ts", ".tsx", ".js", "/index.ts"].map((end) => stem + end),
      ];
      const found = candidates.find((one) =>
        fs.statSync(path.join(root, one), { throwIfNoEntry: false })?.isFile(),
      );
      return (modules.get(found) ?? load(found)).exports;
    };
    const options = { parsingContext: context, filename: name };
    vm.compileFunction(code, ["module", "exports", "require"], options)(
      module,
      module.exports,
      requireFrom,
    );
    return module;
  };
  result.exports = load(file, single ? IMPORT + program : undefined).exports;
  return result;
}

const outOf = (program, settings) => run(program, settings).out;

/** Runs a program whose promises all settle without a timer. */
async function runAsync(program, settings) {
  const result = run(program, settings);
  await new Promise((resolve) => setImmediate(resolve));
  return result;
}

/** Runs `code` as src/db.ts, with `sink` as its `logSink`. */
function runWithSink(code, sink) {
  const files = { "src/db.ts": IMPORT + code, "node_modules/sink/index.js": "" };
  return run(files, {
    file: "src/db.ts",
    options: { logSink: "sink" },
    packages: { sink },
    globals: { Error },
  });
}

/** What `action` passes to `console.warn`. */
function warningsOf(action) {
  const warn = jest.spyOn(console, "warn").mockImplementation(() => {});
  try {
    action();
    return warn.mock.calls.map(([message]) => message);
  } finally {
    warn.mockRestore();
  }
}

/** Today's Node, and ES5, where preset-env rewrites nearly everything. */
const TARGETS = [{ node: "current" }, { ie: "11" }];

module.exports = {
  REPO,
  IMPORT,
  UNKNOWN,
  TARGETS,
  ADAPTERS,
  splice,
  project,
  linkPackages,
  write,
  transform,
  compile,
  errorOf,
  run,
  runAsync,
  runWithSink,
  outOf,
  warningsOf,
};
