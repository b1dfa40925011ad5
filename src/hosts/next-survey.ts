// Turbopack starts a loader, in another process, for each file that meets a rule's condition. For a
// production build the project is surveyed first, so that few files do.
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { surveyFor } from "../drivers/triage";
import { attempt } from "../project/file-cache";
import type { Options } from "../project/options";
import { locateFile } from "../project/project-file";
import { anyOf, COMPUTED_CALL } from "../proof/survey";
import { DECLARATION, SCRIPT } from "../source/parse";

/** Beyond this many names or files, a pattern would spare little. */
const MAX_ALTERNATIVES = 1000;
/** Next loads its configuration again in each worker, and those inherit this. */
const HANDED_DOWN = "CALLSITE_NEXT_SURVEY";

interface Patterns {
  content: string;
  path: string;
}

function sourcesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (/^(?:node_modules$|\.(?:next|git|turbo|vercel|yarn)\b)/.test(entry.name)) return [];
    if (entry.isDirectory()) return sourcesIn(path);
    return (SCRIPT.test(path) && !DECLARATION.test(path)) || path.endsWith(".mdx") ? [path] : [];
  });
}

function survey(root: string, options: Options): Patterns | undefined {
  const aliasIn = (path: string): Options["alias"] =>
    locateFile(path, root, [{ values: options, folder: root }]).settings.alias;
  const sources = sourcesIn(root);
  const alias = aliasIn(join(root, "package.json"));
  const oneInEachFolder = new Map(sources.map((path) => [dirname(path), path])).values();
  if ([...oneInEachFolder].some((path) => JSON.stringify(aliasIn(path)) !== JSON.stringify(alias)))
    return undefined;

  const found = surveyFor(alias, { isAliased: () => false });
  for (const path of sources) found.suspectsIn(path);
  const exposed = new Set([...found.exposed].map(({ path }) => basename(path)));
  if (found.graph.isPartial || exposed.size + found.names.size > MAX_ALTERNATIVES) return undefined;
  const calls =
    found.names.size > 0
      ? [
          `(?:^|[^A-Za-z0-9_])(?:${anyOf([...found.names].sort())})(?:$|[^A-Za-z0-9_])`,
          COMPUTED_CALL,
        ]
      : [];
  // The installed packages that Next compiles were seen only by their types.
  const paths = ["node_modules/", ...[...exposed].sort()];
  return { content: ["callsite\\.macro", ...calls].join("|"), path: `(?:^|/)(?:${anyOf(paths)})` };
}

/** A condition that every file which needs the loader meets, unless this is no `next build` of the working directory. */
export function surveyedCondition(options: Options): object | undefined {
  const root = process.cwd();
  const [, program = "", command, ...args] = process.argv;
  const key = JSON.stringify([root, options]);
  if (/\bnext$/.test(program)) {
    const isHere =
      command === "build" &&
      !args.some((arg) => existsSync(join(arg, ".")) && !/^\.\/?$/.test(arg));
    const patterns = isHere ? attempt(() => survey(root, options)) : undefined;
    process.env[HANDED_DOWN] = JSON.stringify(patterns ? { key, ...patterns } : {});
  }
  const given = attempt(
    () => JSON.parse(process.env[HANDED_DOWN] ?? "") as Patterns & { key?: string },
  );
  return given?.key === key
    ? { any: [{ content: new RegExp(given.content) }, { path: new RegExp(given.path) }] }
    : undefined;
}
