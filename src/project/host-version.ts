import { createRequire } from "node:module";
import { join } from "node:path";
import { attempt } from "./attempt";
import { forwardSlashes } from "./slashes";

/** The version of a build tool, as `[major, minor]`: the copy that is running, or else the one in `root`. */
export function hostVersion(name: string, root: string): [number, number] | undefined {
  const inside = `/node_modules/${name}/`;
  const running = [...Object.keys(require.cache), process.argv[1] ?? ""].find((path) =>
    forwardSlashes(path).includes(inside),
  );
  const load = createRequire(running ?? join(root, "package.json"));
  const manifest = attempt(() => load(`${name}/package.json`) as { version: string }, "missing");
  const [major, minor] = manifest?.version.split(".").map(Number) ?? [];
  return major === undefined ? undefined : [major, minor ?? 0];
}
