// The index's oracle: proves every call of a file, each by itself, and skips nothing.
const { REPO } = require("./project");
const { jobOf } = require(`${REPO}/dist/drivers/job`);
const { prove, read } = require(`${REPO}/dist/engine`);
const { readText } = require(`${REPO}/dist/project/disk`);
const { Prover } = require(`${REPO}/dist/proof/tracked-calls`);
const { Index } = require(`${REPO}/dist/reach`);
const { Inquiry } = require(`${REPO}/dist/reach/inquiry`);
const { parsePrograms } = require(`${REPO}/dist/source/programs`);

/** Expects the index to fill what the oracle does. Gives the files with a filled call, and those that are clear. */
function expectAsOracle(root, files) {
  const reach = { index: new Index(true) };
  const result = { filled: [], clear: [] };
  for (const file of files) {
    const job = jobOf(`${root}/${file}`, readText(`${root}/${file}`), { root });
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
    expect(found).toEqual(show((call) => new Prover(d, inquiry.verdict).prove(call)));
    if (found.length > 0) result.filled.push(file);
    if (inquiry.isClear) result.clear.push(file);
  }
  return result;
}

module.exports = { expectAsOracle };
