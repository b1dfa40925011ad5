import { dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { createMacro, MacroError, type MacroParams } from "babel-plugin-macros";
import callsite from "../../api";
import { warnOnce } from "../../diagnostics";
import { runOnBabelFile } from "../../drivers/babel";
import { rootOf } from "../../drivers/babel-file";
import { lookAgain } from "../../project/answers";
import { manifestsAbove } from "../../project/manifests";
import type { OptionSource } from "../../project/options";
import { exportsTracked } from "./exported";

/**
 * babel-plugin-macros merges its configuration file, which may be `package.json`, over the options
 * in the Babel configuration. The plugin has them the other way round, and so must we.
 */
function optionsOf({ config, state }: MacroParams): OptionSource[] {
  const folder = rootOf(state.file);
  const manifests = manifestsAbove(state.filename ? dirname(state.filename) : folder);
  const inPackage: unknown = manifests.find((m) => m.babelMacros)?.babelMacros?.callsite;
  const elsewhere = Object.entries(config ?? {}).filter(
    ([key, value]) =>
      !isDeepStrictEqual(value, (Object(inPackage) as Record<string, unknown>)[key]),
  );
  return [
    { values: Object.fromEntries(elsewhere), folder },
    { values: (state.opts as { callsite?: unknown }).callsite ?? {}, folder },
  ];
}

function expand(params: MacroParams): { keepImports: true } {
  lookAgain();
  runOnBabelFile(params.babel, params.state.file, {
    options: optionsOf(params),
    specifier: params.source,
    errorClass: MacroError,
    onRead({ source, describer }) {
      const { file, settings, warning } = source.project;
      if (warning) warnOnce(warning);
      if (settings.crossFile !== false && exportsTracked(describer)) {
        warnOnce(
          `${file} exports a function that asks for its caller, but babel-plugin-macros can pass a site only to the calls in that file. ` +
            `Add "callsite.macro/plugin" to your Babel plugins, or set crossFile: false to accept the unknown site elsewhere.`,
          "exported",
        );
      }
    },
  });
  return { keepImports: true }; // the engine has removed them
}

const macro = createMacro(expand, { configName: "callsite" }) as object;

// These are for a program that was not compiled at all: calling one says how to set up. They are
// defined rather than assigned, because a function's `caller` cannot be assigned to.
export = Object.defineProperties(macro, Object.getOwnPropertyDescriptors(callsite));
