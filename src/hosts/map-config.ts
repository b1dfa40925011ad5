/** Changes a configuration that is an object, a promise of one, or a function that gives either. */
export function mapConfig<Config extends object>(
  config: Config,
  change: (given: never) => object,
): Config {
  if (config instanceof Promise)
    return config.then((given: object) => mapConfig(given, change)) as Config;
  if (typeof config !== "function") return change(config as never) as Config;
  const make = config as (...args: unknown[]) => object;
  return ((...args: unknown[]) => mapConfig(make(...args), change)) as Config;
}
