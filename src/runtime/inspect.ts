// Showing a value under Node.
import type { inspect as nodeInspect } from "node:util";
import type { InspectOptions } from "../project/options";

export type Inspect = typeof nodeInspect;
export type Fields = Record<PropertyKey, unknown>;

declare const LIMITS: InspectOptions;
/** What a character costs of the budget: 0 if the user has raised a limit, so that only objects count. */
declare const WEIGHT: number;

/** Edge runtimes have a `process` too, but no version of Node, and its functions throw. */
export function nodeProcess(): Partial<NodeJS.Process> | undefined {
  const node: Partial<NodeJS.Process> | undefined = globalThis.process;
  return (node?.versions?.node && node) as NodeJS.Process | undefined;
}

/** Node's inspector, reached without an import. Node has offered that since 20.16. */
export function nodeInspector(): Inspect | undefined {
  return nodeProcess()?.getBuiltinModule?.("util").inspect;
}

/** Whether to colour what goes to a stream, as Node decides it. Only a terminal has the method. */
export function hasColors(stream: "stdout" | "stderr"): boolean | undefined {
  const node = nodeProcess();
  return /^([123]|true|)$/.test(node?.env?.FORCE_COLOR as string) || node?.[stream]?.hasColors?.();
}

/**
 * A value as text, as deep as fits in the budget. It never throws, though a value's own inspect
 * method may, and so may a Proxy, or a getter that Node reads.
 */
export function inspectValue(
  inspect: Inspect,
  value: unknown,
  colors?: boolean,
  depth = 8,
): string {
  let left = 6e4;
  let customInspect = true;
  const copies = new Map<Fields, object>();
  const spend = (cost: number): number => {
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- it only ends the walk
    if (depth && (left -= cost) < 0) throw left;
    return depth;
  };
  const stylize = (text: string): string => (spend(WEIGHT && text.length), text);
  const copy = (from: Fields, all = Object.getOwnPropertyDescriptors(from)): object => {
    for (const key in all)
      if (!all[key]?.get) (all[key] as Fields).value = view(from[stylize(key)]);
    return Object.defineProperties(
      Array.isArray(from) ? [] : { __proto__: Object.getPrototypeOf(from) as object },
      all,
    );
  };
  // Node looks past a Proxy, at a target where Svelte keeps only the first state. So it is given
  // copies, each made when it is reached. A ref of Vue's stands for its value.
  const view = ((part: Fields): unknown =>
    part?.__v_isRef === true
      ? view(part.value)
      : !/ (Array|Object)]/.test({}.toString.call(part)) ||
          part[inspect.custom] ||
          (part.length as number) > 1e3
        ? part
        : {
            [inspect.custom]: () => copies.get(part) ?? copies.set(part, copy(part)).get(part),
          }) as (part: unknown) => unknown;
  // Node reads the depth at each object, and without colours it gives each word to `stylize`.
  const show = (depth: unknown, colors?: boolean): string =>
    inspect(
      customInspect ? view(value) : value,
      Object.assign({ depth, colors, stylize, customInspect }, LIMITS as object) as object,
    );
  for (; ; left = 6e4) {
    try {
      const plain = stylize(show({ valueOf: () => spend(9) }));
      const text = colors ? show(depth, colors) : plain;
      return depth < 8 ? text.slice(0, 6e4 / WEIGHT) + " (cut)" : text;
    } catch {
      if (left >= 0 && !customInspect) return "[unprintable]";
      if (left < 0) depth--;
      else customInspect = false;
    }
  }
}
