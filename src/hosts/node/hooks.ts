// Node's load hooks. We read the file ourselves and pass it down the chain as its source, so that
// whatever else compiles it, before us in the chain or after, does so once we have.
import { fileURLToPath } from "node:url";
import { jobForFile, textOf } from "../../drivers/file";
import { isWanted } from "../../drivers/job";
import { transform } from "../../drivers/text";
import { textIfAny } from "../../project/disk";
import { SCRIPT } from "../../project/kinds";
import { mayNeedWork } from "../../source/record";
import { answerRead } from "./reads";

interface Loaded {
  format?: string | null;
  source?: unknown;
}

type Next<Result> = (url: string, context: object) => Result;

/** Under `require`, the CommonJS loader and then a hook may each ask for a file. */
const loading = new Map<string, string | undefined>();

/** Whatever is loaded meanwhile is a part of the engine. */
let isCompiling = false;

function compile(path: string, code: string): string | undefined {
  const job = jobForFile(path, code, {});
  const { output } = transform(job);
  return output && textOf(job, output);
}

/** The file's compiled text, unless it needs nothing. */
export function compileFile(path: string): string | undefined {
  if (isCompiling) return undefined;
  if (loading.has(path)) return loading.get(path);
  const code = SCRIPT.test(path) ? textIfAny(path) : undefined;
  if (code === undefined || !isWanted(path, code) || !mayNeedWork(code)) return undefined;
  isCompiling = true;
  try {
    return compile(path, code);
  } finally {
    isCompiling = false;
  }
}

/** Runs `load` with the file's compiled text, or with `undefined` if it has none. */
export function whileLoading<T>(path: string | undefined, load: (source?: string) => T): T {
  const source = path === undefined ? undefined : compileFile(path);
  if (path === undefined || loading.has(path)) return load(source);
  const stopAnswering = source === undefined ? undefined : answerRead(path, source);
  const withdraw = (): void => (loading.delete(path), stopAnswering?.());
  loading.set(path, source);
  let result: T | undefined;
  try {
    return (result = load(source));
  } finally {
    if (result instanceof Promise) result.then(withdraw, withdraw);
    else withdraw();
  }
}

/** A file that already has a source has been through these hooks, further up the chain. */
const pathOf = (url: string, { source }: Loaded): string | undefined =>
  url.startsWith("file:") && source == null ? fileURLToPath(url) : undefined;

/** For `module.registerHooks`. */
export const loadSync = (url: string, context: Loaded, next: Next<Loaded>): Loaded =>
  whileLoading(pathOf(url, context), (source) =>
    next(url, source ? { ...context, source } : context),
  );

/** For `module.register`. CommonJS that is given a source gets a lesser `require`, so it is left to its own loader. */
export const load = (url: string, context: Loaded, next: Next<Promise<Loaded>>): Promise<Loaded> =>
  whileLoading(context.format === "commonjs" ? undefined : pathOf(url, context), async (source) => {
    if (source === undefined) return next(url, context);
    const loaded = await next(url, { ...context, source });
    return loaded.format === "commonjs" ? next(url, { ...context, source: undefined }) : loaded;
  });
