import type { Options } from "../../project/options";
import { createPlugin, type Babel } from "../../drivers/babel-plugin";

/**
 * The Babel plugin. It expands the macros and fills calls across files, and lists the other files
 * that it consulted in `metadata.callsite.dependencies`.
 */
function plugin(babel: object, options?: Options, folder: string = process.cwd()): object {
  return createPlugin(babel as Babel, { values: options, folder });
}

export = plugin;
