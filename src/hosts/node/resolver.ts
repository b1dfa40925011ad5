// Resolves an import as this process will, where its flags or the specifier make that unusual.
import { resolve } from "node:path";
import { isPath, resolveModule } from "../../project/resolve-module";
import type { Host } from "../../modules/links";

/** Those on the command line, and in `NODE_OPTIONS`. */
export const FLAGS = [...process.execArgv, ...(process.env.NODE_OPTIONS ?? "").split(/\s+/)];

const given = FLAGS.flatMap((flag, i) => {
  const [name = "", value = FLAGS[i + 1] ?? ""] = flag.split("=");
  return /^(?:-C|--conditions)$/.test(name) ? value.replaceAll('"', "") : [];
});
const conditions = ["node", ...("Bun" in globalThis ? ["bun"] : []), ...given];
const named = process.env.TSX_TSCONFIG_PATH ?? process.env.TS_NODE_PROJECT;
const tsconfig = named && resolve(named);

/** To Node, a relative specifier is a URL. */
const QUERY = /(?<=^\.[^?#]*)[?#].*/;

export const nodeHost: Host = {
  redirects: (specifier) =>
    isPath(specifier) ? QUERY.test(specifier) : conditions.length > 1 || !!tsconfig,
  resolve(specifier, importer, how) {
    if (isPath(specifier) && (how === "require" || !QUERY.test(specifier))) return undefined;
    return resolveModule(specifier.replace(QUERY, ""), importer, how, false, conditions, tsconfig);
  },
};
