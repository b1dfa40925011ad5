// `node --import callsite.macro/register`, and the same for tsx and Bun: compiles each file as it loads.
import fs from "node:fs";
import Module from "node:module";
import { extname } from "node:path";
import { pathToFileURL } from "node:url";
import { wentUnread } from "./reads";
import { withoutQuery } from "../../project/project-file";
import { compileFile, loadSync, whileLoading } from "./hooks";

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

function hookImports(): void {
  const hooks = Module as unknown as Record<
    "register" | "registerHooks",
    (...args: unknown[]) => unknown
  >;
  const name = "registerHooks" in Module ? "registerHooks" : "register";
  const register = hooks[name];
  const ours =
    name === "register" ? ["./hooks.js", pathToFileURL(__filename)] : [{ load: loadSync }];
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
    return compile.call(this, isUncompiled ? (compileFile(path) ?? code) : code, path, ...rest);
  };
}

const { Bun: bun } = globalThis as { Bun?: Bun };
if (bun) {
  hookBun(bun);
} else {
  hookImports();
  hookCommonjs();
}
