// npm run bench [-- GROUP...]. docs/performance.md gives the method.
const os = require("node:os");

const GROUPS =
  "runtime node24 loggers compile check tsc scaling size register fill app second-app namespaces".split(
    " ",
  );

async function main(asked) {
  const unknown = asked.find((name) => !GROUPS.includes(name));
  if (unknown) throw new Error(`there is no group "${unknown}"; use ${GROUPS.join(", ")}`);
  console.log(
    `Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}`,
  );
  for (const name of asked.length > 0 ? asked : GROUPS) await require(`./${name}`)();
}

main(process.argv.slice(2));
