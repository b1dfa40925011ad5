// Metro's Babel transformer: the user's own, with our plugin first among those that Metro passes it.
import { createRequire } from "node:module";
import { createPlugin, type Babel } from "../../drivers/babel-plugin";
import { remember } from "../../project/maps";
import { metroReach, type Settings } from "./stamp";

interface Arguments {
  filename: string;
  options: { platform?: string | null };
  plugins?: unknown[];
}

/** By file, from the worker. Metro passes a Babel transformer nothing of the configuration. */
export const babelTransformers = new Map<string, { settings: Settings; path: string }>();

/** Babel sets a plugin up once, if it is the same function. */
const plugins = new Map<string, (babel: Babel) => object>();

export function transform(args: Arguments): unknown {
  const { settings, path } = babelTransformers.get(args.filename) as {
    settings: Settings;
    path: string;
  };
  const platform = args.options.platform ?? undefined;
  const plugin = remember(
    plugins,
    JSON.stringify([settings, platform]),
    () => (babel: Babel) =>
      createPlugin(
        babel,
        { values: settings.options, folder: settings.root },
        metroReach(settings, platform),
      ),
  );
  const theirs = createRequire(__filename)(path) as { transform: typeof transform };
  return theirs.transform({ ...args, plugins: [plugin, ...(args.plugins ?? [])] });
}
