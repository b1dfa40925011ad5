// Node's load hooks. We read the file ourselves and pass it down the chain as its source, so that
// whatever else compiles it, before us in the chain or after, does so once we have.
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { jobForFile, textOf } from "../../drivers/file";
import { isWanted } from "../../drivers/job";
import { transform } from "../../drivers/text";
import { textIfAny, withoutBom } from "../../project/disk";
import { SCRIPT, TYPESCRIPT } from "../../project/kinds";
import { UNHOSTED } from "../../reach/inquiry";
import { mayNeedWork } from "../../source/record";
import { isRewritten } from "../../compile/emitted";
import { answerRead, withdraw } from "./reads";
import { FLAGS, nodeHost } from "./resolver";

interface Loaded {
  format?: string | null;
  source?: unknown;
  importAttributes?: { type?: string };
}

type Next<Result> = (url: string, context: object) => Result;

/** Under `require`, the CommonJS loader and then a hook may each ask for a file. */
const loading = new Map<string, string | undefined>();

/** Whatever is loaded meanwhile is a part of the engine. */
let isCompiling = false;

const TS_NODE = Symbol.for("ts-node.register.instance");

/** ts-node checks types, which our output has not kept. So it goes first, and we take what it makes. */
export function isTsNodes(path: string): boolean {
  if (!TYPESCRIPT.test(path)) return false;
  const service = Reflect.get(process, TS_NODE) as { options: Record<string, unknown> } | undefined;
  if (service) return !service.options.transpileOnly && !service.options.swc;
  return FLAGS.some((flag) => /ts-node[\\/](?:esm(?![\\/])|child-loader)/.test(flag));
}

/** The compiled text, unless it needs nothing. */
export function compileText(path: string, code: string, isTsc = false): string | undefined {
  if (isCompiling || !isWanted(path, code) || !mayNeedWork(code) || isRewritten(code))
    return undefined;
  isCompiling = true;
  try {
    const job = jobForFile(path, code, {}, isTsc);
    const { output } = transform(job, { ...UNHOSTED, host: nodeHost });
    return output && textOf(job, output);
  } finally {
    isCompiling = false;
  }
}

/** Node runs a file as JavaScript whatever the case of its extension, and also if it has none. */
const isScript = (path: string): boolean => SCRIPT.test(path.toLowerCase()) || extname(path) === "";

export function compileFile(path: string): string | undefined {
  if (isCompiling || isTsNodes(path)) return undefined;
  if (loading.has(path)) return loading.get(path);
  const code = isScript(path) ? textIfAny(path) : undefined;
  return code === undefined ? undefined : compileText(path, code);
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

/**
 * A file that already has a source has been through these hooks, further up the chain. One that is
 * imported with a type, such as `text`, is data.
 */
const pathOf = (url: string, { source, importAttributes }: Loaded): string | undefined =>
  url.startsWith("file:") && source == null && !importAttributes?.type
    ? fileURLToPath(url)
    : undefined;

function afterTsNode(url: string, loaded: Loaded): Loaded {
  const path = loaded.format === "module" && pathOf(url, {});
  const source =
    path &&
    isTsNodes(path) &&
    compileText(path, Buffer.from(loaded.source as string).toString(), true);
  return source ? { ...loaded, source } : loaded;
}

/** A hook further down the chain, such as Yarn's, may read the file for itself. */
function withSource(url: string, loaded: Loaded, source: string): Loaded {
  const given = loaded.source == null ? source : Buffer.from(loaded.source as string).toString();
  if (given === source) return loaded;
  const path = fileURLToPath(url);
  // Or our own read would be answered with the compiled text.
  withdraw(path);
  return withoutBom(given) === textIfAny(path) ? { ...loaded, source } : loaded;
}

/** For `module.registerHooks`. */
export const loadSync = (url: string, context: Loaded, next: Next<Loaded>): Loaded =>
  whileLoading(pathOf(url, context), (source) =>
    source
      ? withSource(url, next(url, { ...context, source }), source)
      : afterTsNode(url, next(url, context)),
  );

/** For `module.register`. CommonJS that is given a source gets a lesser `require`, so it is left to its own loader. */
export const load = (url: string, context: Loaded, next: Next<Promise<Loaded>>): Promise<Loaded> =>
  whileLoading(context.format === "commonjs" ? undefined : pathOf(url, context), async (source) => {
    if (source === undefined) return afterTsNode(url, await next(url, context));
    const loaded = await next(url, { ...context, source });
    return loaded.format === "commonjs"
      ? next(url, { ...context, source: undefined })
      : withSource(url, loaded, source);
  });
