import { createPlugin, type Babel } from "../../drivers/babel-plugin";
import type { Options } from "../../project/options";
import { declareOptions } from "./declare";

/**
 * The Babel plugin. It expands the macros and fills calls across files, and lists the other files
 * that it consulted in `metadata.callsite.dependencies`.
 */
function plugin(babel: object, options?: Options, folder: string = process.cwd()): object {
  const source = { values: options, folder };
  declareOptions(babel, source);
  return createPlugin(babel as Babel, source);
}

export = plugin;
