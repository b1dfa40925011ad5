// How `locate` recognises a logger when a call runs. Asking must not be noticed, so no trap of a Proxy
// and no getter is set off, and whatever cannot be told in that way is taken for no logger.
declare const nodeUtil: typeof import("./node").nodeUtil;

export type Logger = Record<string | symbol, unknown>;
export type Method = (this: unknown, ...args: unknown[]) => unknown;

/** An object and its prototypes. Empty if one of them is a Proxy, or may be: only Node can tell. */
export function plainChain(object: object): Logger[] {
  const types = nodeUtil()?.types;
  const chain: Logger[] = [];
  for (let at: unknown = object; at; at = Object.getPrototypeOf(at)) {
    if (!types || types.isProxy(at)) return [];
    chain.push(at as Logger);
  }
  return chain;
}

/** What `find` gives for an object or a function. It runs once for each, and its answers are kept on it. */
export function once<K extends object, V>(find: (key: K) => V, key: K): V {
  const answers = ((find as { answers?: WeakMap<K, V> }).answers ??= new WeakMap());
  const known = answers.get(key);
  if (known !== undefined || answers.has(key)) return known as V;
  const answer = find(key);
  answers.set(key, answer);
  return answer;
}

/** A logger's method, unless a getter stands in its place. */
export function methodOf(logger: Logger, name: string): Method | undefined {
  const { __lookupGetter__: getterOf } = Object.prototype as Record<string, Method>;
  const method = getterOf?.call(logger, name) ? undefined : logger[name];
  return typeof method === "function" ? (method as Method) : undefined;
}

/** A library's own function is told from a wrapper or a mock by the property names in its text, which a minifier keeps. */
export function textOf(method: unknown): string {
  return typeof method === "function" ? Function.prototype.toString.call(method) : "";
}
