// Puts our wrapper around the transformers of a Jest configuration.
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { attempt } from "../../project/attempt";
import type { Options } from "../../project/options";
import type { Entry } from "./inner";

export interface Config {
  preset?: string;
  rootDir?: string;
  projects?: (string | Config)[];
  transform?: Record<string, Entry>;
}

/** As Jest finds a preset. One that is not there is for Jest to report. */
function presetOf(preset: string | undefined, rootDir: string): Config | undefined {
  if (!preset) return undefined;
  const load = createRequire(resolve(rootDir, "package.json"));
  const name = preset.replace("<rootDir>", resolve(rootDir));
  const files = ["js", "json", "cjs", "mjs"].map((end) => `${name}/jest-preset.${end}`);
  const [found] = [`${name}/jest-preset`, ...files, name].flatMap(
    (one) => attempt(() => load.resolve(one), "missing") ?? [],
  );
  const loaded = found ? (load(found) as Config & { default?: Config }) : undefined;
  return loaded?.default ?? loaded;
}

/** It may match too much, since the wrapper hands on what is no script. */
const isForScripts = (pattern: string): boolean =>
  /[jt]\)?]?s(?!on)/.test(pattern) ||
  ["a.js", "a.ts", "a.tsx"].some((name) => new RegExp(pattern).test(`/${name}`));

/** `outer` is the folder that the configuration's `rootDir` starts from, as far as can be told before Jest has read it. */
export function wrapped(given: Config, options: Options, outer = resolve()): Config {
  const { transform: own } = given;
  const from = resolve(outer, given.rootDir?.replace("<rootDir>", ".") ?? ".");
  // A project that is named by its path has a configuration of its own, which is wrapped there.
  const projects = given.projects?.map((one) =>
    typeof one === "string" ? one : wrapped(one, options, from),
  );
  const inherited = presetOf(given.preset, from)?.transform;
  const all = own || inherited ? { ...own, ...inherited, ...own } : { "\\.[jt]sx?$": "babel-jest" };
  const entries = Object.entries(all).map(([pattern, before]): [string, Entry] => [
    pattern,
    isForScripts(pattern) ? [join(__dirname, "index.js"), { ...options, before, from }] : before,
  ]);
  return { ...given, ...(projects && { projects }), transform: Object.fromEntries(entries) };
}
