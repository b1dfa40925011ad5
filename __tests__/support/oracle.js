// Runs a program twice with Node: as written, with a `caller` that asks V8, and compiled.
const { execFileSync } = require("node:child_process");
const { compile, project, write } = require("./project");

const ASK_V8 = `
function ask(skip) {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = (_, frames) => frames;
  const frames = new Error().stack.slice(skip);
  Error.prepareStackTrace = prepareStackTrace;
  // An inherited constructor has a frame of its own, with no call in its text.
  const frame = frames.find((one, i) => !(one.isConstructor() && /^Implicit/.test(one.getFunctionName())));
  const file = frame.getFileName().replace(/.*callsite-[^/]*\\//, "");
  return { file, line: frame.getLineNumber(), column: frame.getColumnNumber() };
}
exports.caller = () => ask(3);
exports.callerOf = () => ask(3);
exports.here = () => ask(2);
`;

function places(root, entry) {
  const output = execFileSync(process.execPath, [entry], { cwd: root, encoding: "utf8" });
  return output.trim().split("\n");
}

/** The program prints sites with `show(site)`. A class whose constructor is inherited is named `Implicit…`. */
function againstV8(files, entry) {
  const show = "globalThis.show = (s) => console.log(`${s.file}:${s.line}:${s.column}`);";
  const all = { ...files, "start.mjs": `${show}\nawait import("./${entry}");` };
  const expected = places(
    project({ ...all, "node_modules/callsite.macro/index.js": ASK_V8 }),
    "start.mjs",
  );

  const root = project(all);
  const scripts = Object.keys(files).filter((file) => /\.[cm]?js$/.test(file));
  write(
    root,
    Object.fromEntries(scripts.map((file) => [file, compile(files[file], { root, file })])),
  );
  return { expected, actual: places(root, "start.mjs") };
}

module.exports = { againstV8 };
