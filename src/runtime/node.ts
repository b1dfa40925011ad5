// What Node offers, where the code runs under Node.
import type * as util from "node:util";

export type Inspect = typeof util.inspect;

/** Edge runtimes have a `process` too, but no version of Node, and its functions throw. */
export function nodeProcess(): Partial<NodeJS.Process> | undefined {
  const node: Partial<NodeJS.Process> | undefined = globalThis.process;
  return (node?.versions?.node && node) as NodeJS.Process | undefined;
}

export function nodeUtil(): typeof util | undefined {
  // Since 20.16, Node gives out its modules without an import.
  return nodeProcess()?.getBuiltinModule?.("util");
}

/** Whether to colour what goes to a stream, as Node decides it. Only a terminal has the method. */
export function hasColors(stream: "stdout" | "stderr"): boolean | undefined {
  const node = nodeProcess();
  return /^([123]|true|)$/.test(node?.env?.FORCE_COLOR as string) || node?.[stream]?.hasColors?.();
}
