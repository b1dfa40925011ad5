// `node --import callsite.macro/register`, and the same for tsx and Bun: compiles each file as it loads.
import fs from "node:fs";
import Module from "node:module";
import { extname } from "node:path";
import { pathToFileURL } from "node:url";
import { wentUnread } from "./reads";
import { withoutQuery } from "../../project/project-file";
import { compileFile, compileText, isTsNodes, loadSync, whileLoading } from "./hooks";

interface Bun {
  plugin(plugin: {
    name: string;
    setup(build: {
      onLoad(options: { filter: RegExp }, load: (file: { path: string }) => object): void;
    }): void;
  }): void;
}

function hookBun(bun: Bun): void {
  const load = ({ path }: { path: string }): object => ({
    contents: compileFile(path) ?? fs.readFileSync(path, "utf8"),
    loader: extname(path)
      .replace(/^\.[cm]?/, "")
      .replace(/^js$/, "jsx"),
  });
  const filter = /^(?!.*[\\/]node_modules[\\/]).*\.(?:[cm]?[jt]s|[jt]sx)$/;
  bun.plugin({ name: "callsite.macro", setup: (build) => build.onLoad({ filter }, load) });
}

/** Before these releases, a hook of `registerHooks` broke other hooks and `require`, whatever it did. */
function hasSoundHooks(): boolean {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split(".").map(Number);
  const least = { 22: 22_003, 24: 11_001, 25: 2_000 }[major] ?? (major > 25 ? 0 : Infinity);
  return minor * 1000 + patch >= least;
}

function hookImports(): void {
  const hooks = Module as unknown as Record<
    "register" | "registerHooks",
    (...args: unknown[]) => unknown
  >;
  const name = hasSoundHooks() ? "registerHooks" : "register";
  const register = hooks[name];
  const ours =
    name === "register" ? ["./hooks.js", pathToFileURL(__filename).href] : [{ load: loadSync }];
  register(...ours);
  // The hook registered last runs first, and Playwright's calls no other.
  if (/[\\/]playwright\b/.test(process.argv[1] ?? "")) {
    hooks[name] = (...theirs) => [register(...theirs), register(...ours)][0];
  }
}

function hookCommonjs(): void {
  type Method = (this: unknown, ...args: string[]) => unknown;
  const prototype = Module.prototype as unknown as Record<"load" | "_compile", Method>;
  const { load, _compile: compile } = prototype;
  prototype.load = function (path) {
    return whileLoading(withoutQuery(path), () => load.call(this, path));
  };
  // Node 20 reads a file that an ES module imports long before it loads it.
  prototype._compile = function (code, path, ...rest) {
    const isUncompiled = wentUnread(path) && code === fs.readFileSync(path, "utf8");
    const compiled = isTsNodes(path)
      ? compileText(path, code, true)
      : isUncompiled && compileFile(path);
    return compile.call(this, compiled || code, path, ...rest);
  };
}

const { Bun: bun } = globalThis as { Bun?: Bun };
if (bun) {
  hookBun(bun);
} else {
  hookImports();
  hookCommonjs();
}
