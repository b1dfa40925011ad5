// How many calls are filled, in code that was not written for it. Every function gets a last
// parameter that asks for its caller, and TypeScript's checker says which calls reach one of those.
const path = require("node:path");
const babel = require("@babel/core");
const ts = require("typescript");
const { PLUGIN, REPO, scratch } = require("./measure");
const { PACKAGES, sourcesOf } = require("./sources");

function eachNode(node, action) {
  action(node);
  ts.forEachChild(node, (child) => eachNode(child, action));
}

const readsArguments = (node) =>
  (ts.isIdentifier(node) && node.text === "arguments") ||
  ts.forEachChild(
    node,
    (child) => (!ts.isFunctionLike(child) || ts.isArrowFunction(child)) && readsArguments(child),
  );

const canTrack = (node) =>
  ts.isFunctionLike(node) &&
  node.body &&
  !ts.isAccessor(node) &&
  !node.parameters.at(-1)?.dotDotDotToken &&
  (ts.isArrowFunction(node) || !readsArguments(node.body));

/** Gives the new text, and where a position in the old one has moved to. */
function track(file) {
  const inserts = [[0, 'import { caller as ourCaller } from "callsite.macro";']];
  eachNode(file, (node) => {
    if (!canTrack(node)) return;
    const last = node.parameters.at(-1);
    const isBare =
      last && !node.getChildren().some(({ kind }) => kind === ts.SyntaxKind.OpenParenToken);
    if (isBare) inserts.push([last.getStart(), "("]);
    inserts.push([
      last?.end ?? node.parameters.pos,
      `${last ? ", " : ""}ourSite = ourCaller()${isBare ? ")" : ""}`,
    ]);
  });
  inserts.sort(([a], [b]) => a - b);
  const code = inserts
    .map(([at, text], i) => text + file.text.slice(at, inserts[i + 1]?.[0]))
    .join("");
  const moved = (from) =>
    inserts.reduce((to, [at, text]) => (at < from ? to + text.length : to), from);
  return { code, moved };
}

/** By where each filled call ends, the position of its site among the arguments. */
function fillsIn(filename) {
  const options = {
    configFile: false,
    plugins: [PLUGIN],
    ast: true,
    code: false,
    cloneInputAst: false,
  };
  const parserOpts = { plugins: ["typescript", "decorators-legacy"] };
  const fills = new Map();
  const isOurs = (node) => node.start == null || node.start === node.end;
  babel.types.traverseFast(
    babel.transformFileSync(filename, { ...options, parserOpts }).ast,
    (node) => {
      const last = node.arguments?.at(-1);
      if (!last || isOurs(node)) return;
      const spread = last.type === "SpreadElement" && last.argument.arguments;
      const site = spread ? spread[2] : (last.right ?? last);
      if (
        site?.properties
          ?.slice(0, 3)
          .map(({ key }) => key?.name)
          .join() === "file,line,column"
      )
        fills.set(node.end, spread ? spread[1].value : node.arguments.length - 1);
    },
  );
  return fills;
}

function measure(name) {
  const from = path.join(REPO, "node_modules", name);
  const names = sourcesOf(name);
  const settings = {
    strict: true,
    target: "esnext",
    module: "preserve",
    allowImportingTsExtensions: true,
  };
  const { options } = ts.convertCompilerOptionsFromJson(settings, from);
  const program = ts.createProgram(
    names.map((file) => path.join(from, file)),
    options,
  );
  const checker = program.getTypeChecker();
  const files = names.map((file) => program.getSourceFile(path.join(from, file)));
  const edited = files.map(track);
  const root = scratch(Object.fromEntries(names.map((file, i) => [file, edited[i].code])));

  const count = { calls: 0, filled: 0, wrong: 0 };
  files.forEach((file, i) => {
    const fills = fillsIn(path.join(root, names[i]));
    eachNode(file, (call) => {
      if (!ts.isCallExpression(call) && !ts.isNewExpression(call)) return;
      const declared = checker.getResolvedSignature(call)?.declaration;
      const target = declared?.body
        ? declared
        : declared?.symbol?.declarations.find((one) => one.body && one.kind === declared.kind);
      if (!target || !files.includes(target.getSourceFile()) || !canTrack(target)) return;
      const index = fills.get(edited[i].moved(call.end));
      count.calls++;
      if (index === target.parameters.filter((one) => one.name.getText() !== "this").length)
        count.filled++;
      else if (index !== undefined) count.wrong++;
    });
  });
  return count;
}

module.exports = () => {
  for (const name of PACKAGES) {
    const { calls, filled, wrong } = measure(name);
    console.log(
      `${name}: ${filled} of ${calls} calls filled, and ${wrong} in another position than the checker's`,
    );
  }
};
