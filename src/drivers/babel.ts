// The driver for the plugin and the macro: the engine, run on the AST that Babel is compiling.
import type { BabelFile } from "@babel/core";
import type { Changes } from "../emit/editor";
import { edit, prove, read, type ReadFile } from "../engine";
import type { OptionSource } from "../project/options";
import { withoutQuery } from "../project/project-file";
import { Inquiry } from "../reach/inquiry";
import type { Upstream } from "../source/origins";
import { savedIfDifferent } from "../source/saved-text";
import { Tree } from "../source/tree";
import { rootOf, withCodeFrames, type Babel } from "./babel-file";
import { lendPositions } from "./babel-positions";
import { refreshScopes } from "./babel-scopes";

interface Adapter {
  options: readonly OptionSource[];
  /** Without it, only calls within the file are proven. */
  inquiry?: Inquiry;
  specifier?: string;
  errorClass?: new (message: string) => Error;
  /** Sees the file before it is edited. */
  onRead?: (file: ReadFile) => void;
}

/** Under a bundler the code should be the file's. Any other caller may pass what code it likes. */
function upstreamOf(file: BabelFile): Upstream {
  const { caller, filename } = file.opts;
  const map = (file as { inputMap?: { sourcemap: object } }).inputMap?.sourcemap;
  const isBundled =
    !!filename && !!file.code && /loader|rollup|rolldown|vite/.test(caller?.name ?? "");
  return {
    map,
    saved: isBundled ? savedIfDifferent(withoutQuery(filename), file.code) : undefined,
  };
}

/** babel-loader, Next and Metro say what they build for. */
function isForBrowser({ opts }: BabelFile): boolean {
  const { name, target, isServer } = (opts.caller ?? {}) as Record<string, unknown>;
  return !isServer && (target === "web" || name === "metro");
}

export function runOnBabelFile(
  babel: Babel,
  file: BabelFile,
  adapter: Adapter,
): Changes | undefined {
  return withCodeFrames(file, adapter.errorClass, () => {
    const input = {
      code: file.code ?? "",
      filename: file.opts.filename ?? undefined,
      root: rootOf(file),
      options: adapter.options,
      mode: file.opts.envName,
      production: file.opts.envName === "production",
      forBrowser: isForBrowser(file),
      upstream: upstreamOf(file),
    };
    const tree = new Tree(file.path.node, babel.types.VISITOR_KEYS);
    const known = read({ tree, comments: file.ast.comments ?? [] }, input, adapter.specifier);
    adapter.onRead?.(known);
    const changes = edit(known, prove(known, adapter.inquiry), input);
    if (changes) refreshScopes(file, changes, known.describer.uses);
    return changes;
  });
}

/** Runs the plugin's share on a file. Gives what to do on entering the program. */
export function runPlugin(
  babel: Babel,
  file: BabelFile,
  adapter: Adapter,
): (() => void) | undefined {
  const changes = runOnBabelFile(babel, file, adapter);
  return changes && lendPositions(babel.types, changes);
}
