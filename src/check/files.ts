// The files that `check` looks at: scripts and components, less those that git would ignore.
import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import ignore, { type Ignore } from "ignore";
import { textIfAny } from "../project/disk";
import { isCompilable } from "../project/kinds";
import { forwardSlashes } from "../project/slashes";

type Rules = readonly { folder: string; patterns: Ignore }[];

function withRulesOf(folder: string, rules: Rules): Rules {
  const text = textIfAny(join(folder, ".gitignore"));
  return text === undefined ? rules : [...rules, { folder, patterns: ignore().add(text) }];
}

/** Those of the folders above, as far as the repository goes. */
function rulesAbove(folder: string): Rules {
  const above = dirname(folder);
  if (above === folder || existsSync(join(folder, ".git"))) return [];
  return withRulesOf(above, rulesAbove(above));
}

/** The nearest `.gitignore` that speaks of a path has the last word. */
function isIgnored(path: string, isFolder: boolean, rules: Rules): boolean {
  const verdicts = rules.map(({ folder, patterns }) =>
    patterns.test(forwardSlashes(relative(folder, path)) + (isFolder ? "/" : "")),
  );
  return verdicts.findLast(({ ignored, unignored }) => ignored || unignored)?.ignored ?? false;
}

function walk(folder: string, above: Rules): string[] {
  const rules = withRulesOf(folder, above);
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (/^(?:node_modules|\.git)$/.test(entry.name) || isIgnored(path, entry.isDirectory(), rules))
      return [];
    return entry.isDirectory()
      ? walk(path, rules)
      : entry.isFile() && isCompilable(path)
        ? [path]
        : [];
  });
}

/** A path that is given is looked at, even if it is ignored itself. */
export function filesIn(path: string): string[] {
  if (!statSync(path).isDirectory()) return isCompilable(path) ? [path] : [];
  const rules = rulesAbove(path);
  return walk(path, isIgnored(path, true, rules) ? [] : rules).sort();
}
