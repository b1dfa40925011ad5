// The index's oracle. It proves every call of a file, each by itself, skips nothing, and takes nothing
// from the index: it finds the modules in view by its own walk over Babel's trees.
const fs = require("node:fs");
const { types } = require("@babel/core");
const { REPO } = require("./project");
const { jobOf } = require(`${REPO}/dist/drivers/job`);
const { prove, read } = require(`${REPO}/dist/engine`);
const { Links } = require(`${REPO}/dist/modules/links`);
const { Modules } = require(`${REPO}/dist/modules/modules`);
const { Prover } = require(`${REPO}/dist/proof/tracked-calls`);
const { Index } = require(`${REPO}/dist/reach`);
const { Inquiry, UNHOSTED } = require(`${REPO}/dist/reach/inquiry`);
const { parsePrograms } = require(`${REPO}/dist/source/programs`);

const [ALL, NONE] = [Symbol("all names"), Symbol("no name")];
const nameOf = (node) => node.name ?? node.value;

/** The names that a program takes from a namespace, or `ALL` if it uses that in any other way. */
function takenFrom(program, local) {
  const taken = [];
  types.traverse(program, (node, above) => {
    if (!/Identifier$/.test(node.type) || node.name !== local.name || node === local) return;
    const { node: parent, key } = above.at(-1);
    const member = { object: parent.property, left: parent.right }[key];
    const isMember = /Member|Qualified/.test(parent.type) && !parent.computed;
    if (!isMember || member) taken.push(isMember ? member.name : ALL);
  });
  return taken.length > 0 ? taken : [ALL];
}

/** `imports` and `passes` hold `{ from, how, name }`, and each of the latter the name that it goes by, `as`. */
function statementsOf(path) {
  const found = { imports: [], passes: [], own: [] };
  const [program] = parsePrograms(path, fs.readFileSync(path, "utf8"), false);
  types.traverseFast(program.tree.root.node, (node) => {
    const [from, how] = [node.source?.value, "import"];
    if (node.type === "ImportDeclaration") {
      const names = node.specifiers.flatMap(({ type, imported, local }) => {
        if (type === "ImportNamespaceSpecifier") return takenFrom(program.tree.root.node, local);
        return imported ? nameOf(imported) : "default";
      });
      for (const name of names.length > 0 ? names : [NONE]) found.imports.push({ from, how, name });
    } else if (node.type === "ExportAllDeclaration") {
      found.passes.push({ from, how, name: ALL, as: ALL });
    } else if (node.type === "ExportNamedDeclaration") {
      const declared = node.declaration?.id ?? node.declaration;
      found.own.push(...Object.keys(declared ? types.getOuterBindingIdentifiers(declared) : {}));
      for (const { local, exported } of node.specifiers) {
        const [name, as] = [local ? nameOf(local) : ALL, nameOf(exported)];
        if (from) found.passes.push({ from, how, name, as });
        else found.own.push(as);
      }
    } else {
      const isRequire =
        node.callee?.name === "require" || node.type === "TSExternalModuleReference";
      const isImport =
        node.callee?.type === "Import" || /^(?:TSImportType|ImportExpression)$/.test(node.type);
      const { value } =
        node.arguments?.[0] ?? node.expression ?? node.argument ?? node.source ?? {};
      if ((isRequire || isImport) && typeof value === "string")
        found.imports.push({ from: value, how: isRequire ? "require" : how, name: ALL });
    }
  });
  return found;
}

/** Gives a function that makes the surroundings of a file, as proof/view.ts defines them. */
function surroundings() {
  const modules = new Modules(new Links());
  const known = new Map();
  const of = ({ path }) => known.get(path) ?? known.set(path, statementsOf(path)).get(path);
  const targets = ({ path }, { from, how }) => modules.load(from, path, how).filter((one) => one);
  const stars = (script) => of(script).passes.filter(({ as }) => as === ALL);
  const supplies = (script, name, seen = new Set()) => {
    if (seen.has(script)) return false;
    seen.add(script);
    const { own, passes } = of(script);
    const isCommonjs = own.length + passes.length === 0;
    if (isCommonjs || own.includes(name) || passes.some(({ as }) => as === name)) return true;
    return stars(script).some((star) =>
      targets(script, star).some((one) => supplies(one, name, seen)),
    );
  };

  function viewOf(start, imports) {
    const names = new Map();
    const visit = (script, name) => {
      if (!names.has(script)) names.set(script, new Set());
      if (names.get(script).has(name)) return;
      names.get(script).add(name);
      const { imports, passes, own } = of(script);
      const named = passes.filter(({ as }) => name === ALL || as === name);
      for (const one of [...imports.filter((one) => one.name === NONE), ...named])
        follow(script, one);
      if (typeof name !== "string" || name === "default" || named.length > 0 || own.includes(name))
        return;
      for (const star of stars(script))
        for (const one of targets(script, star))
          if (supplies(one, name, new Set([script]))) visit(one, name);
    };
    const follow = (script, one) =>
      targets(script, one).forEach((target) => visit(target, one.name));
    for (const one of imports) follow(start, one);
    return [...names.keys()];
  }

  return (path) => ({
    modules,
    view: viewOf({ path }, of({ path }).imports),
    isLibrary: (script) =>
      script.path.includes("node_modules") &&
      !viewOf(script, [...of(script).imports, ...of(script).passes])
        .concat(script)
        .some(({ text }) => text.includes("callsite.macro")),
    loadedBy: (script) =>
      viewOf(
        script,
        of(script).imports.filter(({ name }) => name === NONE),
      ),
  });
}

/** Expects the index to fill what the oracle does. Gives the files with a filled call, and those that are clear. */
function expectAsOracle(root, files) {
  const reach = { index: new Index(true) };
  const around = surroundings();
  const result = { filled: [], clear: [] };
  for (const file of files) {
    const job = jobOf(`${root}/${file}`, fs.readFileSync(`${root}/${file}`, "utf8"), { root });
    const inquiry = new Inquiry(reach, job);
    const program = read(parsePrograms(job.filename, job.code)[0], job);
    const d = program.describer;
    const show = (conventionOf) =>
      d.tree.callsites.flatMap((call) => {
        const convention = conventionOf(call);
        const { line, column } = call.node.loc.end;
        return convention ? `${file}:${line}:${column} ${JSON.stringify(convention)}` : [];
      });
    const proven = prove(program, inquiry);
    const found = show((call) => proven.get(call));
    const others = around(job.filename);
    expect(found).toEqual(show((call) => new Prover(d, others).prove(call)));
    if (found.length > 0) result.filled.push(file);
    if (inquiry.isClear) result.clear.push(file);
  }
  return result;
}

/** Whether the index finds that an export of the file carries. */
function handsOn(root, file) {
  const probe = jobOf(`${root}/probe.ts`, `import * as all from "./${file}";`, { root });
  return !new Inquiry(UNHOSTED, probe).isClear;
}

module.exports = { expectAsOracle, handsOn };
